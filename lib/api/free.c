/* SPDX-License-Identifier: MIT */
/* quadpool_free, in the same tiers as quadpool_alloc.
 *
 * Once the block is back, a drain may clear the pool for destruction. So a free that succeeds does
 * not touch the pool after it has unlocked, or cleared its intent. */
#include "api/cached.h"
#include "api/errors.h"
#include "pool/alloc.h"
#include "pool/block.h"

static NEVER_INLINE int vet_and_free(quadpool *pool, const void *address, uint64_t thread)
{
    quadpool *its_pool = pool;
    struct span block;
    const int error = block_vet(&its_pool, address, thread, &block);

    /*@ ghost my_block = &block; my_pool = &its_pool; */
    if (error == 0)
        quadpool_core_free(its_pool, block, cache_user(pool, its_pool, thread));
    /*@ ghost my_block = NULL; */
    return error;
}

static ALWAYS_INLINE int free_under_mutex(quadpool *pool, const void *address, bool plain)
{
    if (address == NULL)
        return 0;

    const uint64_t thread = plain ? NO_THREAD : pool_caller(pool);
    root_lock(plain ? pool : pool->root, pool);
    const int error = plain && core_free_directly(pool, offset_of(pool, address))
                          ? 0
                          : vet_and_free(pool, address, thread);
    root_unlock(plain ? pool : pool->root);
    return error == 0 ? 0 : quadpool_fail_misuse(pool, "quadpool_free", address, error);
}

static NEVER_INLINE int free_locked(quadpool *pool, void *block)
{
    return free_under_mutex(pool, block, false);
}

static NEVER_INLINE int free_plain(quadpool *pool, void *block)
{
    return free_under_mutex(pool, block, true);
}

/* The block is at this offset. So the fast path need not keep its address. */
static NEVER_INLINE int free_locked_at(quadpool *pool, size_t offset)
{
    return free_locked(pool, address_of(pool, offset));
}

static NEVER_INLINE int free_fenced(quadpool *pool, size_t cls, size_t units)
{
    struct seat *const seat = quadpool_this_thread.seat;
    const uint64_t intent = LOAD_RELAXED(seat->intent);

    if (!seat_confirm(seat, intent))
        quadpool_settle(pool, seat);
    else if (entry_node(intent) == IN_RUN)
        finish_rejoin(seat, quadpool_this_thread.cache, units);
    else
        finish_push(seat, quadpool_this_thread.cache, intent, cls, units);
    return 0;
}

static ALWAYS_INLINE int push(quadpool *pool, size_t offset, tag_cell *tag, size_t cls,
                              size_t units)
{
    struct seat *const seat = quadpool_this_thread.seat;
    struct cache *const cache = quadpool_this_thread.cache;
    const size_t node = node_for(cache, cls, units);
    const uint64_t intent = entry_of(offset, 0, node);

    if (UNLIKELY(node == 0))
        return free_locked_at(pool, offset);
    if (UNLIKELY(!announce_free(seat, tag, cls, intent)))
        return free_fenced(pool, cls, units);
    finish_push(seat, cache, intent, cls, units);
    return 0;
}

/* For a pool that scrubs or that a memory checker watches, and for a pointer outside the pool. */
static NEVER_INLINE int free_with_care(quadpool *pool, void *block, size_t offset)
{
    const size_t units = caches_own_live_units(&pool->caches, offset);
    const size_t cls = class_of(units);

    if (cls == NO_CLASS || cls == HUGE_CLASS)
        return free_locked(pool, block);

    struct seat *const seat = quadpool_this_thread.seat;
    const size_t node = node_for(quadpool_this_thread.cache, cls, units);
    if (node == 0)
        return free_locked(pool, block);
    if (pool_has_flag(pool, QUADPOOL_SCRUB))
        quadpool_os_scrub(block, bytes_of(pool, units));
    if (pool->checker.watching)
        quadpool_checker_freed(&pool->root->checker, block, bytes_of(pool, units));

    const uint64_t intent = entry_of(offset, 0, node);
    if (!announce_free(seat, caches_tag_at(&pool->caches, offset), cls, intent))
        return free_fenced(pool, cls, units);
    finish_push(seat, quadpool_this_thread.cache, intent, cls, units);
    return 0;
}

static NEVER_INLINE int rejoin(quadpool *pool, size_t offset, tag_cell *tag, size_t cls,
                               size_t units)
{
    struct seat *const seat = quadpool_this_thread.seat;

    if (UNLIKELY(!announce_free(seat, tag, cls, entry_of(offset, 0, IN_RUN))))
        return free_fenced(pool, cls, units);
    finish_rejoin(seat, quadpool_this_thread.cache, units);
    return 0;
}

static NEVER_INLINE int free_long(quadpool *pool, size_t offset, tag_cell *tag, size_t cls)
{
    const size_t units = long_units(tag);

    ASSUME(!class_is_small(cls));
    if (can_rejoin_run(quadpool_this_thread.cache, offset, units))
        return rejoin(pool, offset, tag, cls, units);
    return push(pool, offset, tag, cls, units);
}

/* In a family, a cache takes only its own pool's blocks, and has no run for a long one to rejoin.
 */
static NEVER_INLINE int free_marked(quadpool *pool, void *block, size_t offset)
{
    tag_cell *const tag = caches_tag_at(&pool->caches, offset);
    const size_t cls = LOAD_RELAXED(*tag);

    if (UNLIKELY(LOAD_RELAXED(pool->account.marks[offset]) != pool->account.mark))
        return free_locked(pool, block);
    if (LIKELY(tag_is_small(cls)))
        return push(pool, offset, tag, cls, cls);
    return tag_is_long(cls) ? push(pool, offset, tag, cls, long_units(tag))
                            : free_locked_at(pool, offset);
}

static ALWAYS_INLINE int free_fast(quadpool *pool, void *block, size_t offset)
{
    if (UNLIKELY(offset >= pool->fast_units))
        return offset < pool->marked_units ? free_marked(pool, block, offset)
                                           : free_with_care(pool, block, offset);

    tag_cell *const tag = caches_tag_at(&pool->caches, offset);
    const size_t cls = LOAD_RELAXED(*tag);
    if (LIKELY(tag_is_small(cls)))
        return push(pool, offset, tag, cls, cls);
    return tag_is_long(cls) ? free_long(pool, offset, tag, cls) : free_locked_at(pool, offset);
}

static NEVER_INLINE int free_second_tier(quadpool *pool, void *block)
{
    if (!find_own_cache(pool))
        return free_locked(pool, block);
    return free_fast(pool, block, offset_of(pool, block));
}

int quadpool_free(quadpool *pool, void *block)
{
    if (UNLIKELY(quadpool_this_thread.serial != pool->usual_serial))
        return pool->plain ? free_plain(pool, block) : free_second_tier(pool, block);
    return free_fast(pool, block, rotate_right(distance_to(pool, block), USUAL_SHIFT));
}
