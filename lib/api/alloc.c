/* SPDX-License-Identifier: MIT */
/* The calls that allocate. Each tries the thread's cache, and then takes the mutex.
 *
 * quadpool_alloc comes in tiers. The first is a few dozen instructions with no stack frame, for a
 * pool of the usual min_block that the thread also used last. The second is the same code for any
 * other pool. What they cannot do goes to alloc_any. */
#include "api/cached.h"
#include "api/errors.h"

#include <string.h>

static void *alloc_locked(quadpool *pool, const struct request *request)
{
    const uint64_t thread = pool_caller(pool);
    uint32_t offset = NO_BLOCK;

    pool_lock(pool);

    const int error = quadpool_core_alloc(pool, request, thread, &offset);
    pool_unlock(pool);
    return error == 0 ? address_of(pool, offset) : null_with_errno(error);
}

static NEVER_INLINE void *alloc_uncached(quadpool *pool, uint32_t units, int64_t timeout_ns)
{
    const struct request request = {.need = {.units = units, .stride = 1},
                                    .timeout_ns = timeout_ns};

    return alloc_locked(pool, &request);
}

static NEVER_INLINE void *alloc_any(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (size > pool->max_block)
        return quadpool_fail_too_big(pool);

    const uint32_t units = block_units(pool, size);
    void *const block = alloc_cached(pool, units);
    return block != NULL ? block : alloc_uncached(pool, units, timeout_ns);
}

static ALWAYS_INLINE void *hand_out(quadpool *pool, size_t offset, size_t cls, size_t min_block)
{
    char *const block = (char *)(offset * min_block - pool->minus_memory);

    caches_tag_popped(&pool->caches, offset, cls);
    return block;
}

static NEVER_INLINE void *alloc_stopped(quadpool *pool, size_t size, int64_t timeout_ns,
                                        struct cache *cache, size_t cls, size_t offset)
{
    if (settle(pool, cache, cls))
        return hand_out(pool, offset, cls, pool->min_block);
    return alloc_any(pool, size, timeout_ns);
}

static ALWAYS_INLINE void *alloc_fast(quadpool *pool, size_t size, int64_t timeout_ns,
                                      struct cache *cache, size_t min_block)
{
    const size_t cls = caches_class_for_size(&pool->caches, size);
    const uint32_t top = cache_top(cache, cls);

    if (UNLIKELY(cache_is_empty(cache, cls, top)))
        return alloc_any(pool, size, timeout_ns);

    const size_t offset = cache_newest(cache, cls);
    if (UNLIKELY(!cache_pop(cache, cls, top)))
        return alloc_stopped(pool, size, timeout_ns, cache, cls, offset);
    return hand_out(pool, offset, cls, min_block);
}

static NEVER_INLINE void *alloc_second_tier(quadpool *pool, size_t size, int64_t timeout_ns)
{
    struct cache *const cache = own_cache(pool);

    if (cache == NULL)
        return alloc_any(pool, size, timeout_ns);
    return alloc_fast(pool, size, timeout_ns, cache, pool->min_block);
}

void *quadpool_alloc(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (UNLIKELY(quadpool_this_thread.serial != pool->usual_serial))
        return alloc_second_tier(pool, size, timeout_ns);
    return alloc_fast(pool, size, timeout_ns, quadpool_this_thread.cache, USUAL_MIN_BLOCK);
}

void *quadpool_calloc(quadpool *pool, size_t count, size_t size, int64_t timeout_ns)
{
    size_t total = 0;

    if (__builtin_mul_overflow(count, size, &total))
        return quadpool_fail_too_big(pool);

    void *const block = quadpool_alloc(pool, total, timeout_ns);
    return block != NULL ? memset(block, 0, total) : NULL;
}

/* Finds the offsets at which an address is so aligned. False if the pool has none. */
static bool align_need(const quadpool *pool, size_t alignment, struct need *need)
{
    const size_t stride = alignment >> pool->shift;

    if (stride <= 1)
        return true;

    const size_t phase = (pool->minus_memory >> pool->shift) * pool->odd_inverse & (stride - 1);
    /* Any stride that spans the pool leaves the same single offset. */
    const uint32_t span = UINT32_C(1) << highest_one(2 * (uint64_t)pool->space.units - 1);
    need->stride = stride < span ? (uint32_t)stride : span;
    need->phase = (uint32_t)phase;
    return phase < pool->space.units && pool->space.placement->possible(pool->space.state, need);
}

static bool is_well_formed(const struct quadpool_request *request)
{
    return request != NULL && (request->alignment == 0 || is_power_of_two(request->alignment)) &&
           (request->reserved[0] | request->reserved[1] | request->reserved[2]) == 0;
}

void *quadpool_alloc_with(quadpool *pool, const struct quadpool_request *request)
{
    if (!is_well_formed(request))
        return null_with_errno(EINVAL);
    if (request->size > pool->max_block || request->keep_free > pool->capacity)
        return quadpool_fail_too_big(pool);

    struct request in_units = {.need = {.units = block_units(pool, request->size), .stride = 1},
                               .keep_free = units_of(pool, request->keep_free),
                               .priority = request->priority,
                               .timeout_ns = request->timeout_ns};
    if (in_units.keep_free > pool->space.units - in_units.need.units ||
        !align_need(pool, request->alignment, &in_units.need))
        return quadpool_fail_too_big(pool);

    void *const block =
        request_is_plain(&in_units) ? alloc_cached(pool, in_units.need.units) : NULL;
    return block != NULL ? block : alloc_locked(pool, &in_units);
}

size_t quadpool_good_size(const quadpool *pool, size_t size)
{
    return size > pool->max_block ? size : bytes_of(pool, block_units(pool, size));
}
