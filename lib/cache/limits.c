/* SPDX-License-Identifier: MIT */
#include "cache/limits.h"

#include "cache/depot.h"
#include "cache/flush.h"
#include "cache/layout.h"

/* The slack is the least that any limit leaves, among the caches that run under it. */
struct limits quadpool_cache_limits_under_account(const struct caches *caches)
{
    const uint32_t own = account_own_units(caches->account);
    const uint32_t listed = min32(own, caches->reported);
    struct load load = {.units = caches->space->units, .live = own - listed};
    uint64_t slack = UINT32_MAX;
    uint64_t covered = 0;

    for (const struct account *level = caches->account; level != NULL; level = level->parent) {
        const uint32_t units = max32((uint32_t)min64(level->limit, caches->space->units), 1);
        const uint64_t free = excess(level->limit, account_charged(level)) + listed;
        const struct load its_load = {units, (uint32_t)min64(free, units), 0,
                                      level->running_caches};

        load.units = min32(load.units, units);
        slack = min64(slack, covered + limits_for(its_load).slack);
        covered += guaranteed_slack(account_unused_guarantee(level), level->running_caches);
    }
    load.caches = caches->running;
    return limits_with_slack(load, (uint32_t)slack);
}

/* In a roomy pool one overflow may be chance, and part of the lists is enough to give up. */
bool quadpool_cache_limit_long(struct caches *caches, struct cache *cache, struct limits limits,
                               uint32_t units)
{
    bool flushed = false;

    ASSERT(units <= limits.longs);
    if (long_listed(cache) + units > limits.longs) {
        if (limits.longs < limits.slack && !cache->trimmed)
            quadpool_cache_trim_long(caches, cache, trimmed_limit(limits.longs - units));
        flushed =
            long_listed(cache) + units > limits.longs || long_listed(cache) < limits.longs / 2;
        if (flushed)
            quadpool_cache_flush_long(caches, cache);
        cache->trimmed = true;
    }
    set_long_counts(cache, limits.longs - long_listed(cache), long_blocks(cache));
    STORE_RELAXED(cache->long_limit, limits.longs);
    return flushed;
}

/* The fast paths do not count small blocks. It is their nodes that are rationed. */
bool quadpool_cache_find_node(struct caches *caches, struct cache *cache, struct limits limits)
{
    if (has_spare_node(cache) ||
        (small_listed(cache).units < limits.small && quadpool_cache_add_nodes(cache)))
        return false;
    if (caches->depot != NULL && caches->running > 1)
        quadpool_depot_put(caches, cache, limits.small);
    quadpool_cache_flush_small(caches, cache);
    if (long_blocks(cache) > cache->nodes / 2)
        quadpool_cache_flush_long(caches, cache);
    return true;
}

bool quadpool_cache_put(struct caches *caches, struct cache *cache, struct span block)
{
    const struct limits limits = cache_limits(caches, cache);
    const uint32_t long_units = block.units > SMALL_UNITS ? block.units : 0;

    if (long_units > min32(limits.longs, LONG_UNITS))
        return false;

    const bool long_flushed = quadpool_cache_limit_long(caches, cache, limits, long_units);
    if (quadpool_cache_find_node(caches, cache, limits) || long_flushed) {
        STORE_RELAXED(cache->overflowed, true);
        thread_forget_cache();
    }
    return caches_list_block(caches, cache, block);
}

/* A long end goes to the placement, where it may merge with what follows. */
bool quadpool_cache_put_end(struct caches *caches, struct cache *cache, struct span end)
{
    if (end.units > SMALL_UNITS || !space_is_divisible(caches->space) ||
        !caches_list_block(caches, cache, end))
        return false;
    account_count_blocks(caches->account, 1);
    account_mark(caches->account, end.offset);
    return true;
}
