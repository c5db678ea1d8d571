/* SPDX-License-Identifier: MIT */
#include "api/cached.h"

#include "pool/alloc.h"

void *quadpool_settle(quadpool *pool, struct seat *seat)
{
    thread_forget_cache();
    pool_lock(pool);

    const uint32_t offset = quadpool_core_settle(pool, seat);
    void *const block = offset != NO_BLOCK ? address_of(pool, offset) : NULL;
    pool_unlock(pool);
    return block;
}

static ALWAYS_INLINE void *finish_alloc(quadpool *pool, size_t cls, uint64_t intent)
{
    struct seat *const seat = quadpool_this_thread.seat;
    struct cache *const cache = quadpool_this_thread.cache;
    const bool cut = entry_node(intent) == IN_RUN;
    const uint32_t units = cut ? entry_count(intent) : listed_units(cls, intent);
    char *const block = address_of(pool, entry_offset(intent));

    if (UNLIKELY(pool->checker.watching))
        quadpool_checker_allocated(&pool->root->checker, block, bytes_of(pool, units));
    finish_planned(&pool->caches, seat, cache, intent, cls);
    return block;
}

void *quadpool_alloc_fenced(quadpool *pool, size_t cls)
{
    struct seat *const seat = quadpool_this_thread.seat;
    const uint64_t intent = LOAD_RELAXED(seat->intent);

    return seat_confirm(seat, intent) ? finish_alloc(pool, cls, intent)
                                      : quadpool_settle(pool, seat);
}

void *quadpool_alloc_cached(quadpool *pool, struct need need)
{
    if (need.units > LONG_UNITS || !find_cache_to_alloc(pool))
        return NULL;

    size_t cls = NO_CLASS;
    const uint64_t intent = plan_alloc(&pool->caches, quadpool_this_thread.cache, need.units, &cls);
    if (intent == NO_INTENT || ((entry_offset(intent) - need.phase) & (need.stride - 1)) != 0)
        return NULL;
    if (UNLIKELY(!seat_announce(quadpool_this_thread.seat, intent)))
        return quadpool_alloc_fenced(pool, cls);
    return finish_alloc(pool, cls, intent);
}
