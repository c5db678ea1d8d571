/* SPDX-License-Identifier: MIT */
/* quadpool_free, in the same tiers as quadpool_alloc.
 *
 * Once the block is back, a drain may clear the pool for destruction. So a free that succeeds does
 * not touch the pool after its unlock, or after cache_end_push. */
#include "api/cached.h"
#include "api/errors.h"
#include "pool/block.h"

static NEVER_INLINE int free_locked(quadpool *pool, const void *address)
{
    const uint64_t thread = pool_caller(pool);
    struct span block;

    pool_lock(pool);

    const int error = quadpool_block_vet(pool, address, thread, &block);
    if (error == 0)
        quadpool_core_free(pool, block, thread);
    pool_unlock(pool);
    return error == 0 ? 0 : quadpool_fail_misuse(pool, "quadpool_free", address, error);
}

static NEVER_INLINE int free_stopped(quadpool *pool, struct cache *cache, size_t cls)
{
    settle(pool, cache, cls);
    cache_end_push(cache);
    return 0;
}

static ALWAYS_INLINE int push(quadpool *pool, struct cache *cache, size_t cls, uint32_t top,
                              tag_cell *tag, size_t offset)
{
    if (UNLIKELY(!cache_push(cache, cls, top, tag, offset)))
        return free_stopped(pool, cache, cls);
    cache_end_push(cache);
    return 0;
}

static NEVER_INLINE int free_any(quadpool *pool, void *block)
{
    if (block == NULL)
        return 0;

    const size_t offset = offset_of(pool, block);
    const uint32_t cls = caches_live_class(&pool->caches, offset);
    struct cache *const cache = cls != 0 ? own_cache(pool) : NULL;
    if (cache == NULL || cache_is_full(cache, cls, cache_top(cache, cls)))
        return free_locked(pool, block);

    /* After two frees that raced the length may be anything, and must not lead out of the pool. */
    const size_t size = bytes_of(pool, min32(caches_units_at(&pool->caches, offset, cls),
                                             pool->space.units - (uint32_t)offset));
    if (pool_has_flag(pool, QUADPOOL_SCRUB))
        quadpool_os_scrub(block, size);
    if (pool->checker.watching)
        quadpool_checker_freed(&pool->checker, block, size);
    return push(pool, cache, cls, cache_top(cache, cls), caches_tag_at(&pool->caches, offset),
                offset);
}

/* Every tag has a bin, but only that of a live block's class can have room. */
static ALWAYS_INLINE int free_fast(quadpool *pool, void *block, struct cache *cache, size_t offset)
{
    if (UNLIKELY(offset >= pool->fast_units))
        return free_any(pool, block);

    tag_cell *const tag = caches_tag_at(&pool->caches, offset);
    const size_t cls = LOAD_RELAXED(*tag);
    const uint32_t top = cache_top(cache, cls);
    if (UNLIKELY(cache_is_full(cache, cls, top)))
        return free_any(pool, block);
    return push(pool, cache, cls, top, tag, offset);
}

static NEVER_INLINE int free_second_tier(quadpool *pool, void *block)
{
    struct cache *const cache = own_cache(pool);

    if (cache == NULL)
        return free_any(pool, block);
    return free_fast(pool, block, cache, offset_of(pool, block));
}

int quadpool_free(quadpool *pool, void *block)
{
    if (UNLIKELY(quadpool_this_thread.serial != pool->usual_serial))
        return free_second_tier(pool, block);
    return free_fast(pool, block, quadpool_this_thread.cache,
                     rotate_right(distance_to(pool, block), USUAL_SHIFT));
}
