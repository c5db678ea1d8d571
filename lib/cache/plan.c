/* SPDX-License-Identifier: MIT */
/* Sizes a pool's caches, and lays them out in its bookkeeping. */
#include "cache/cache.h"

enum {
    CAPACITY_PER_CACHE = 256 * 1024, /* at least, by default; a smaller pool gets none */
    MOST_CACHES = 1024,              /* by default */
    CAPACITY_PER_DEPTH = 256 * 1024, /* bins are as deep as this allows, */
    CAPACITY_PER_CACHE_BYTE = 12,    /* and this, if there are many caches */
    CAPACITY_PER_BLOCK = 128,        /* a longer block is not cached */
    LEAST_DEPTH = 16,
    MOST_DEPTH = 256,      /* keeps every position within 16 bits */
    FULL_DEPTH_UNITS = 16, /* bins for longer blocks are shallower, down to a quarter */
    CACHES_PER_DEPOT_BIN = 4,
    MOST_DEPOT_BINS = 32,
    LEAST_BUCKETS = 16
};

_Static_assert(sizeof(struct cache) / sizeof(uint32_t) + (size_t)MOST_CLASSES * MOST_DEPTH <=
                   UINT16_MAX,
               "a position fits 16 bits");

/* Eight times the square root of the capacity in MiB, so that larger pools get deeper caches as
 * well as more. */
static uint32_t default_count(size_t capacity)
{
    const size_t most = capacity / CAPACITY_PER_CACHE;
    uint32_t count = 0;

    while (count < most && count < MOST_CACHES && (uint64_t)count * count * 16384 < capacity)
        count++;
    return count == 1 ? 2 : count;
}

uint32_t quadpool_cache_depth(const struct cache_plan *plan, uint32_t cls)
{
    const uint32_t units = class_units(cls);

    if (units == 0 || plan->placement->round(units) != units)
        return 0;
    /* Where the placement rounds, a few classes serve all sizes. */
    if (plan->placement->round(units + 1) != units + 1)
        return plan->depth;
    return max32(plan->depth * FULL_DEPTH_UNITS / max32(units, FULL_DEPTH_UNITS), plan->depth / 4);
}

/* A depot holds as much as this many bins. */
static uint32_t depot_bins(const struct cache_plan *plan)
{
    return min32((plan->count + CACHES_PER_DEPOT_BIN - 1) / CACHES_PER_DEPOT_BIN, MOST_DEPOT_BINS);
}

static uint64_t caches_size(const struct cache_plan *plan)
{
    return sizeof(struct cache) + (uint64_t)plan->count * plan->stride;
}

static void set_depth(struct cache_plan *plan, uint32_t depth)
{
    uint32_t slots = 0;

    plan->depth = depth;
    for (uint32_t cls = 0; cls < plan->classes; cls++)
        slots += quadpool_cache_depth(plan, cls);
    plan->stride = (uint32_t)round_up(sizeof(struct cache) + slots * sizeof(uint32_t), CACHE_LINE);
    plan->depot_slots = slots * depot_bins(plan);
    plan->size = caches_size(plan) + plan->classes * sizeof(struct depot) +
                 plan->depot_slots * sizeof(uint32_t);
}

struct cache_plan quadpool_cache_plan(const struct placement *placement, uint32_t units,
                                      uint32_t longest, size_t capacity, uint32_t count)
{
    struct cache_plan plan = {.placement = placement, .buckets = LEAST_BUCKETS};

    plan.count = count != 0 ? count : default_count(capacity);
    if (plan.count == 0)
        return (struct cache_plan){0};
    while (plan.buckets < 2 * plan.count)
        plan.buckets *= 2;

    longest = min32(longest, max32(units / CAPACITY_PER_BLOCK, LEAST_SHARE));
    plan.classes = min32(class_above(longest) + 1, MOST_CLASSES);

    set_depth(&plan, MOST_DEPTH);
    while (plan.depth > LEAST_DEPTH && (plan.depth > capacity / CAPACITY_PER_DEPTH ||
                                        plan.size > capacity / CAPACITY_PER_CACHE_BYTE))
        set_depth(&plan, plan.depth / 2);
    plan.table_at = round_up(plan.size, CACHE_LINE);
    plan.tags_at = plan.table_at + plan.buckets * sizeof(struct cache *);
    plan.size = plan.tags_at + units;
    return plan;
}

/* The caches themselves are set up when a thread first needs each. */
void quadpool_caches_init(struct caches *caches, const struct cache_plan *plan, struct space *space,
                          void *memory)
{
    struct cache *_Atomic *const table = (void *)((char *)memory + plan->table_at);
    uint32_t position = 0;

    caches->plan = *plan;
    caches->space = space;
    caches->tags = (void *)((char *)memory + plan->tags_at);
    caches->table = table;
    caches->nobody = memory;
    caches->vacant = caches->nobody;
    caches->depots = (void *)((char *)memory + caches_size(plan));
    caches->depot_slots = (void *)&caches->depots[plan->classes];
    caches->running = quadpool_os_has_barrier() ? CACHE_RUNNING : CACHE_FENCED;

    STORE_RELAXED(caches->nobody->owner, VACANT);
    for (uint32_t bucket = 0; bucket < plan->buckets; bucket++)
        STORE_RELAXED(table[bucket], caches->nobody);
    for (uint32_t cls = 0; cls < plan->classes; cls++) {
        const uint32_t limit = position + quadpool_cache_depth(plan, cls) * depot_bins(plan);

        caches->depots[cls] = (struct depot){.bottom = position, .top = position, .limit = limit};
        position = limit;
    }
}

static uint32_t class_for(const struct caches *caches, size_t size, size_t min_block)
{
    const size_t units = size == 0 ? 1 : (size - 1) / min_block + 1;

    return class_above(space_round(caches->space, (uint32_t)units));
}

void quadpool_caches_index_sizes(struct caches *caches, size_t min_block, size_t max_block)
{
    for (size_t least = 0; least <= 1 << COARSE_LOG;) {
        const bool fine = least <= 1 << FINE_LOG;
        const size_t most =
            fine ? least : (size_t)round_up(least, 1U << (highest_one(least) - STEP_LOG));

        if (most > max_block)
            return;

        const uint32_t cls = class_for(caches, most, min_block);
        if (cls < caches->plan.classes && cls == class_for(caches, least, min_block))
            caches->class_of[fine ? most : coarse_row(most)] = (uint8_t)cls;
        least = most + 1;
    }
}
