/* SPDX-License-Identifier: MIT */
#include "cache/layout.h"

#include "cache/policy.h"

#include <string.h>

_Static_assert(FIRST_NODE + LARGE_PART * MOST_NODES <= UINT16_MAX,
               "a node's number, and a list's length, fit 16 bits");

static size_t cache_size(uint32_t nodes)
{
    return (size_t)round_up((FIRST_NODE + (size_t)nodes) * sizeof(uint64_t), CACHE_LINE);
}

/* All but the tags, which come last. */
static struct cache_plan plan_caches(uint32_t count, uint32_t units, bool depot)
{
    struct cache_plan plan = {.count = count, .seats = SEATS_PER_CACHE, .units = units};

    while (plan.seats < least_seats(units, plan.count))
        plan.seats *= 2;
    plan.depot_nodes = depot ? nodes_of_depot(units) : 0;
    plan.sitters_at = (uint64_t)plan.seats * sizeof(struct seat);
    plan.table_at = plan.sitters_at + (uint64_t)plan.seats * sizeof(uint64_t);
    plan.caches_at = round_up(plan.table_at + plan.count * sizeof(struct cache *), CACHE_LINE);
    plan.depot_at = plan.caches_at;
    for (uint32_t index = 0; index < plan.count; index++)
        plan.depot_at += cache_size(nodes_of_cache(units, index));
    plan.size = plan.tags_at = plan.depot_at + (depot ? cache_size(plan.depot_nodes) : 0);
    return plan;
}

struct cache_plan quadpool_caches_plan(const struct placement *placement, uint32_t units,
                                       size_t capacity, uint32_t count)
{
    if (count == 0 && default_cache_count(capacity) == 0)
        return (struct cache_plan){0};

    struct cache_plan plan = plan_caches(count != 0 ? count : default_cache_count(capacity), units,
                                         placement->harvest == NULL);
    plan.asked_for = count != 0;
    /* A free that races with another may read digits past the last unit. */
    plan.size += (uint64_t)units + HUGE_DIGITS;
    return plan;
}

struct cache_plan quadpool_caches_plan_for_subpool(const struct caches *of_root, uint64_t units,
                                                   size_t capacity)
{
    const struct cache_plan *const model = &of_root->plan;

    if (!caches_exist(of_root))
        return (struct cache_plan){0};
    return plan_caches(
        model->asked_for ? model->count : subpool_cache_count(capacity, model->count),
        (uint32_t)min64(units, min32(model->units, MOST_SUBPOOL_UNITS)), model->depot_nodes > 0);
}

static void find_parts(struct caches *caches, const struct cache_plan *plan,
                       struct account *account, char *start)
{
    caches->plan = *plan;
    caches->space = account->space;
    caches->account = account;
    caches->seats = (void *)start;
    caches->sitters = (void *)(start + plan->sitters_at);
    caches->table = (void *)(start + plan->table_at);
    caches->unused = start + plan->caches_at;
    if (plan->depot_nodes > 0) {
        caches->depot = memset(start + plan->depot_at, 0, sizeof(struct cache));
        caches->depot->most_nodes = plan->depot_nodes;
    }
}

/* A subpool that makes only a few calls never starts a cache. */
void quadpool_caches_init_for_subpool(struct caches *caches, const struct cache_plan *plan,
                                      struct account *account, void *memory,
                                      const struct caches *of_root)
{
    find_parts(caches, plan, account, memory);
    memset((char *)memory + plan->sitters_at, 0, (size_t)(plan->table_at - plan->sitters_at));
    memcpy(caches->serving_class, of_root->serving_class, sizeof caches->serving_class);
    caches->tags = of_root->tags;
    caches->pause = min32(CALLS_PER_RESTART, plan->units / 2);
}

void quadpool_caches_init(struct caches *caches, const struct cache_plan *plan,
                          struct account *account, void *memory, uint32_t longest)
{
    const struct space *const space = account->space;

    find_parts(caches, plan, account, memory);
    caches->tags = (void *)((char *)memory + plan->tags_at);
    caches->own_units = account->marks == NULL ? space->units : 0;
    for (uint32_t units = 0; units <= min32(longest, SMALL_UNITS); units++) {
        const uint32_t rounded = space_round(space, max32(units, 1));

        if (rounded <= min32(longest, SMALL_UNITS))
            caches->serving_class[units] = (uint8_t)rounded;
    }
    for (uint32_t units = SMALL_UNITS; units <= LONG_UNITS;) {
        const uint32_t next = long_class_start_from(units + 1);

        caches->serving_class[long_class_of(units)] = (uint8_t)class_of(space_round(space, next));
        units = next;
    }
}

struct cache *quadpool_caches_add(struct caches *caches)
{
    ASSERT(caches->used < caches->plan.count);

    struct cache *const cache = memset(caches->unused, 0, sizeof *cache);
    cache->most_nodes = nodes_of_cache(caches->plan.units, caches->used);
    caches->unused += cache_size(cache->most_nodes);
    caches->table[caches->used++] = cache;
    return cache;
}

void quadpool_cache_clear(struct cache *cache)
{
    for (size_t cls = 0; cls < CLASSES; cls++)
        STORE_RELAXED(cache->heads[cls], 0);
    run_set(cache, SMALL_RUN, (struct span){0});
    run_set(cache, LONG_RUN, (struct span){0});
    STORE_RELAXED(cache->overflowed, false);
    cache->restocked = cache->trimmed = false;
    STORE_RELAXED(cache->spare, 0);
    set_long_counts(cache, 0, 0);
    STORE_RELAXED(cache->long_limit, 0);
    STORE_RELAXED(cache->wary, false);
    cache->nodes = 0;
    memset(cache->streaks, 0, sizeof cache->streaks);
}

/* A stopped cache is cleared when it is next started, and until then nobody relies on its nodes. */
struct part quadpool_caches_drop_nodes(struct caches *caches, uint32_t index)
{
    struct cache *const cache = index < caches->used ? caches_at(caches, index) : caches->depot;

    ASSERT(!caches_in_use(caches));
    if (cache == NULL || cache->nodes == 0)
        return (struct part){0};
    cache->nodes = 0;
    if (cache == caches->depot)
        quadpool_cache_clear(cache);
    return (struct part){(uint64_t *)(void *)cache + FIRST_NODE,
                         cache->most_nodes * sizeof(uint64_t)};
}

bool quadpool_cache_add_nodes(struct cache *cache)
{
    const uint32_t added =
        min32(max32(cache->nodes, FIRST_NODES), cache->most_nodes - cache->nodes);
    const size_t first = FIRST_NODE + (size_t)cache->nodes;

    for (size_t node = first + added; node-- > first;) {
        STORE_RELAXED(*cache_node(cache, node), LOAD_RELAXED(cache->spare));
        STORE_RELAXED(cache->spare, node);
    }
    cache->nodes += added;
    return added > 0;
}
