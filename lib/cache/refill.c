/* SPDX-License-Identifier: MIT */
#include "cache/refill.h"

#include "cache/depot.h"
#include "cache/flush.h"
#include "cache/inspect.h"
#include "cache/limits.h"
#include "cache/take_back.h"

static ALWAYS_INLINE void flush_if_in_the_way(struct caches *caches, struct cache *cache,
                                              struct limits limits, uint32_t units)
{
    if ((units > SMALL_UNITS && flushes_first(limits, units)) || LOAD_RELAXED(cache->overflowed) ||
        cache->restocked)
        quadpool_cache_flush_all(caches, cache);
}

void quadpool_cache_make_way(struct caches *caches, struct cache *cache, struct span block,
                             uint32_t new_units)
{
    for (enum run_kind kind = SMALL_RUN; kind < RUNS; kind++)
        if (run_span(cache, kind).offset == span_end(block))
            quadpool_cache_flush_run(caches, cache, kind);
    flush_if_in_the_way(caches, cache, cache_limits(caches, cache), new_units);
}

/* ---- Refilling -------------------------------------------------------------------- */

static ALWAYS_INLINE struct room room_in(struct space *space)
{
    space_merge(space);
    return (struct room){space->units, space->free, space_largest_free(space)};
}

static uint32_t spare_nodes_up_to(struct cache *cache, uint32_t most)
{
    uint32_t count = 0;

    for (uint64_t spare = LOAD_RELAXED(cache->spare); spare != 0 && count < most;
         spare = entry_after(cache, spare))
        count++;
    return count;
}

/* Takes a block, and with it more of its length, or a new run, or both. Else NO_BLOCK. */
static ALWAYS_INLINE uint32_t harvest(struct caches *caches, struct cache *cache, uint32_t units,
                                      struct refill_plan plan)
{
    uint32_t offsets[MOST_REFILLED];
    struct harvest crop = {.units = units,
                           .most = 1 + spare_nodes_up_to(cache, plan.blocks),
                           .shortest_hole = plan.shortest_hole,
                           .longest_run = units + plan.run,
                           .offsets = offsets};

    ASSERT(crop.most <= MOST_REFILLED);
    account_harvest(caches->account, &crop);
    run_set(cache, run_for(units), crop.run);
    if (crop.count == 0 && crop.run.units == 0)
        return NO_BLOCK;
    if (crop.count == 0) {
        run_cut(cache, units);
        return crop.run.offset;
    }
    /* The caller's block will be the busiest. Those at the ends may share a line of tags with
     * another thread's, so it gets the middle one. */
    if (caches->running > 1) {
        const uint32_t first = offsets[0];

        offsets[0] = offsets[crop.count / 2];
        offsets[crop.count / 2] = first;
    }
    /* Last first, so that they are used in address order. */
    for (uint32_t i = crop.count - 1; i > 0; i--)
        caches_list_block(caches, cache, (struct span){offsets[i], units});
    return offsets[0];
}

static uint32_t refill_small(struct caches *caches, struct cache *cache, struct limits limits,
                             uint32_t units)
{
    ASSUME(units <= SMALL_UNITS);
    if (!has_spare_node(cache))
        quadpool_cache_find_node(caches, cache, limits);

    const uint32_t passed_on =
        caches->depot_in_use ? quadpool_depot_take(caches, cache, units) : NO_BLOCK;
    if (passed_on != NO_BLOCK)
        return passed_on;

    quadpool_cache_flush_run(caches, cache, SMALL_RUN);
    const struct refill_plan plan =
        plan_small_refill(limits, units, cache->streaks[units], room_in(caches->space));
    cache->streaks[units] = streak_after_refill(cache->streaks[units]);
    return harvest(caches, cache, units, plan);
}

/* A block gets a longer length, or a run behind it, only where memory is plentiful. In a family it
 * gets no run. Lengths in the tags then change only under the mutex, so that a walk can trust them
 * while other pools' caches run. */
static struct span refill_long(struct caches *caches, struct cache *cache, struct limits limits,
                               struct need need)
{
    struct space *const space = caches->space;

    if (need.units > LONG_UNITS || need.units > limits.longs || !space_is_divisible(space))
        return (struct span){account_take(caches->account, &need, NULL), need.units};
    const struct refill_plan plan = plan_long_refill(limits, need.units, is_roomy(room_in(space)));
    if (need.units <= limits.longs / LARGE_PART)
        need.units = length_to_cut(cache, need.units);
    if ((need.units > plan.run && space_allocated(space) > 0) || caches->account->marks != NULL)
        return (struct span){account_take(caches->account, &need, NULL), need.units};
    quadpool_cache_flush_run(caches, cache, LONG_RUN);
    return (struct span){
        harvest(caches, cache, need.units, plan_long_refill(limits, need.units, true)), need.units};
}

static ALWAYS_INLINE struct span refill(struct caches *caches, struct cache *cache,
                                        const struct need *need)
{
    const struct limits limits = cache_limits(caches, cache);

    flush_if_in_the_way(caches, cache, limits, need->units);
    quadpool_cache_limit_long(caches, cache, limits, 0);
    cache->trimmed = false;
    if (need->stride != 1 || need->blank)
        return (struct span){account_take(caches->account, need, NULL), need->units};
    if (need->units <= SMALL_UNITS)
        return (struct span){refill_small(caches, cache, limits, need->units), need->units};
    return refill_long(caches, cache, limits, *need);
}

/* ---- An empty pool ---------------------------------------------------------------- */

static void restock(struct caches *caches, struct cache *cache, size_t cls, uint32_t units)
{
    if (units == 0 || node_for(cache, cls, units) == 0)
        return;

    const struct need need = need_of(units);
    const uint32_t offset = account_take(caches->account, &need, NULL);
    if (offset != NO_BLOCK)
        cache->restocked = caches_list_block(caches, cache, (struct span){offset, units});
}

/* Cached blocks must not decide where the first block of an empty pool lies, so they are flushed.
 * But a program that frees each block before it takes the next would then never warm its cache. So
 * one block of each class that it had is put behind the new one, until the next miss. */
static NEVER_INLINE struct span refill_empty_pool(struct caches *caches, struct cache *cache,
                                                  const struct need *need)
{
    uint16_t lengths[CLASSES];

    for (size_t cls = 0; cls < CLASSES; cls++) {
        const uint64_t head = list_head(cache, cls);

        lengths[cls] = head != 0 ? (uint16_t)listed_units(cls, head) : 0;
    }
    quadpool_cache_flush_all(caches, cache);
    if (account_own_units(caches->account) > 0) { /* in other threads' caches */
        caches->pause = CALLS_PER_RESTART * caches->running;
        quadpool_caches_take_back(caches);
        return (struct span){account_take(caches->account, need, NULL), need->units};
    }

    const struct span block = refill(caches, cache, need);
    for (size_t cls = 0; cls < CLASSES; cls++)
        restock(caches, cache, cls, lengths[cls]);
    return block;
}

/* Threads that take and free a block at a time often make a pool look empty. If that stopped them,
 * they would stop each other for ever. So it has to stay empty for a moment. */
static bool pool_is_empty(const struct caches *caches)
{
    for (unsigned looks = caches->running > 1 ? LOOKS_AT_EMPTY_POOL : 1; looks > 0; looks--)
        if (quadpool_caches_total(caches).units < account_own_units(caches->account))
            return false;
    return true;
}

/* A pool may have been empty since the last miss, and the small blocks taken since then were
 * popped. If so they all have this length. The cache is the only one. */
static bool is_filling_afresh(const struct caches *caches, const struct cache *cache,
                              uint32_t units)
{
    const uint32_t witness = tagged_units(caches_tag_at(caches, LOAD_RELAXED(cache->witness)));

    if (units > SMALL_UNITS || (witness != 0 && witness != units))
        return false;

    const struct tally cached = cache_tally(cache);
    return account_own_units(caches->account) - cached.units ==
           (uint64_t)(account_own_blocks(caches->account) - cached.blocks) * units;
}

struct span quadpool_cache_take(struct caches *caches, struct cache *cache, const struct need *need)
{
    const bool witnessed = witness_is_live(caches, cache);
    const bool empty = !witnessed && pool_is_empty(caches);
    const bool wary = !empty && caches->running == 1 && space_is_divisible(caches->space);
    struct span block;

    STORE_RELAXED(cache->wary, wary);
    if (empty) {
        block = refill_empty_pool(caches, cache, need);
    } else {
        if (wary && is_filling_afresh(caches, cache, need->units))
            quadpool_cache_flush_all(caches, cache);
        block = refill(caches, cache, need);
        if (block.offset == NO_BLOCK) {
            quadpool_cache_flush_all(caches, cache);
            block = (struct span){account_take(caches->account, need, NULL), need->units};
        }
    }
    if (!witnessed && block.offset != NO_BLOCK)
        STORE_RELAXED(cache->witness, block.offset);
    return block;
}
