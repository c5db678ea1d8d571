/* SPDX-License-Identifier: MIT */
/* The calls that allocate. Each tries the thread's cache, and then takes the mutex.
 *
 * quadpool_alloc comes in tiers. The first is a few dozen instructions, for a pool of the usual
 * min_block that the thread also used last. The second is the same code for any other pool. What
 * they cannot do goes to alloc_any, or straight to the mutex. A plain pool has a way of its own. */
#include "api/cached.h"
#include "api/locked.h"
#include "api/request.h"

static ALWAYS_INLINE struct request request_for(uint32_t units, int64_t timeout_ns)
{
    return (struct request){.need = need_of(units), .timeout_ns = timeout_ns};
}

static NEVER_INLINE void *alloc_uncached(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (size > pool->max_block)
        return quadpool_fail_too_big(pool);

    const struct request request = request_for(block_units(pool, size), timeout_ns);
    return alloc_locked(pool, &request);
}

static NEVER_INLINE void *alloc_plain(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (UNLIKELY(size > pool->max_block))
        return quadpool_fail_too_big(pool);

    const uint32_t units = block_units(pool, size);
    int error = 0;
    root_lock(pool, pool);
    uint32_t offset = core_take_directly(pool, units);
    if (UNLIKELY(offset == NO_BLOCK)) {
        const struct request request = request_for(units, timeout_ns);

        error = quadpool_core_alloc(pool, &request, NO_THREAD, &offset);
    }
    root_unlock(pool);
    return error == 0 ? address_of(pool, offset) : null_with_errno(error);
}

static NEVER_INLINE void *alloc_any(quadpool *pool, size_t size, int64_t timeout_ns)
{
    void *const block = size <= pool->max_block
                            ? quadpool_alloc_cached(pool, need_of(block_units(pool, size)))
                            : NULL;

    return block != NULL ? block : alloc_uncached(pool, size, timeout_ns);
}

static NEVER_INLINE void *alloc_fenced(quadpool *pool, size_t size, int64_t timeout_ns, size_t cls)
{
    void *const block = quadpool_alloc_fenced(pool, cls);

    return block != NULL ? block : alloc_uncached(pool, size, timeout_ns);
}

static ALWAYS_INLINE void *pop(quadpool *pool, size_t size, int64_t timeout_ns, size_t cls,
                               uint64_t head, size_t min_block)
{
    struct seat *const seat = quadpool_this_thread.seat;
    struct cache *const cache = quadpool_this_thread.cache;

    if (UNLIKELY(!seat_announce(seat, head)))
        return alloc_fenced(pool, size, timeout_ns, cls);
    finish_pop(&pool->caches, seat, cache, head, cls);
    return (char *)(entry_offset(head) * min_block - pool->minus_memory);
}

/* The class that serves every request of this length has no block, or the pool may be empty. */
static NEVER_INLINE void *alloc_long_miss(quadpool *pool, size_t size, int64_t timeout_ns,
                                          size_t unrounded)
{
    struct seat *const seat = quadpool_this_thread.seat;
    struct cache *const cache = quadpool_this_thread.cache;
    const uint32_t units = (uint32_t)unrounded;
    size_t cls = NO_CLASS;

    /* Where the placement rounds, no other class can serve, and there is no run. */
    ASSUME(units > SMALL_UNITS && units <= LONG_UNITS);

    const uint64_t intent =
        pool->space.placement->rounds ? NO_INTENT : plan_alloc(&pool->caches, cache, units, &cls);
    if (intent == NO_INTENT)
        return alloc_uncached(pool, size, timeout_ns);
    if (UNLIKELY(!seat_announce(seat, intent)))
        return alloc_fenced(pool, size, timeout_ns, cls);
    ASSUME(!class_is_small(cls));
    finish_planned(&pool->caches, seat, cache, intent, cls);
    return address_of(pool, entry_offset(intent));
}

static ALWAYS_INLINE void *alloc_long(quadpool *pool, size_t size, int64_t timeout_ns,
                                      size_t unrounded, size_t min_block)
{
    const size_t cls = long_class_for(&pool->caches, unrounded);
    const struct cache *const cache = quadpool_this_thread.cache;
    const uint64_t head = list_head(cache, cls);

    if (head == 0 || UNLIKELY(pool_may_be_empty(&pool->caches, cache)))
        return alloc_long_miss(pool, size, timeout_ns, unrounded);
    return pop(pool, size, timeout_ns, cls, head, min_block);
}

/* NO_CLASS has no list, and never fits the run. */
static ALWAYS_INLINE void *alloc_small(quadpool *pool, size_t size, int64_t timeout_ns,
                                       size_t unrounded, size_t min_block)
{
    struct seat *const seat = quadpool_this_thread.seat;
    struct cache *const cache = quadpool_this_thread.cache;
    const size_t cls = small_class_for(&pool->caches, unrounded);
    const uint64_t head = list_head(cache, cls);

    if (LIKELY(head != 0))
        return pop(pool, size, timeout_ns, cls, head, min_block);

    const uint64_t cut = plan_cut(cache, cls);
    if (UNLIKELY(cut == NO_INTENT))
        return cls != NO_CLASS ? alloc_uncached(pool, size, timeout_ns)
                               : alloc_any(pool, size, timeout_ns);
    if (UNLIKELY(!seat_announce(seat, cut)))
        return alloc_fenced(pool, size, timeout_ns, cls);
    finish_cut(&pool->caches, seat, cache, cut, cls);
    return (char *)(entry_offset(cut) * min_block - pool->minus_memory);
}

static NEVER_INLINE void *alloc_second_tier(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (!find_cache_to_alloc(pool))
        return alloc_uncached(pool, size, timeout_ns);
    if (size > pool->fast_size)
        return alloc_any(pool, size, timeout_ns);

    const size_t unrounded = units_of(pool, size);
    if (unrounded > SMALL_UNITS)
        return alloc_long(pool, size, timeout_ns, unrounded, pool->min_block);
    return alloc_small(pool, size, timeout_ns, unrounded, pool->min_block);
}

void *quadpool_alloc(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (UNLIKELY(quadpool_this_thread.alloc_serial != pool->usual_serial))
        return pool->plain ? alloc_plain(pool, size, timeout_ns)
                           : alloc_second_tier(pool, size, timeout_ns);

    const size_t unrounded = (size + USUAL_MIN_BLOCK - 1) >> USUAL_SHIFT;
    if (LIKELY(size <= (size_t)SMALL_UNITS * USUAL_MIN_BLOCK))
        return alloc_small(pool, size, timeout_ns, unrounded, USUAL_MIN_BLOCK);
    if (LIKELY(size <= pool->fast_size))
        return alloc_long(pool, size, timeout_ns, unrounded, USUAL_MIN_BLOCK);
    return alloc_any(pool, size, timeout_ns);
}

void *quadpool_alloc_with(quadpool *pool, const struct quadpool_request *request)
{
    struct request in_units;

    if (!quadpool_request_is_well_formed(request))
        return null_with_errno(EINVAL);
    if (!request_for_block(pool, request, &in_units))
        return quadpool_fail_too_big(pool);

    void *const block = in_units.keep_free == 0 ? quadpool_alloc_cached(pool, in_units.need) : NULL;
    return block != NULL ? block : alloc_locked(pool, &in_units);
}

size_t quadpool_good_size(const quadpool *pool, size_t size)
{
    return size > pool->max_block ? size : bytes_of(pool, block_units(pool, size));
}
