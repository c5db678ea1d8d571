/* SPDX-License-Identifier: MIT */
/* What the calls that allocate, resize and free share of their way to a thread's cache. */
#ifndef QUADPOOL_API_CACHED_H
#define QUADPOOL_API_CACHED_H

#include "cache/fast.h"
#include "pool/pool.h"

/* Whether the thread has a cache in this pool. If so, quadpool_this_thread now names it. */
static ALWAYS_INLINE bool find_own_cache(const quadpool *pool)
{
    if (LIKELY(quadpool_this_thread.serial == pool->serial))
        return true;

    struct seat *const seat = caches_find_seat(&pool->caches, quadpool_this_thread.number);
    if (seat == NULL || LOAD_RELAXED(seat->state) == SEAT_STOPPED)
        return false;
    quadpool_this_thread.serial = pool->serial;
    quadpool_this_thread.alloc_serial = 0;
    quadpool_this_thread.seat = seat;
    quadpool_this_thread.cache = seat->cache;
    return true;
}

/* The same, if the thread may also allocate from it. */
static ALWAYS_INLINE bool find_cache_to_alloc(const quadpool *pool)
{
    if (LIKELY(quadpool_this_thread.alloc_serial == pool->serial))
        return true;
    if (!find_own_cache(pool) || LOAD_RELAXED(quadpool_this_thread.cache->overflowed))
        return false;
    quadpool_this_thread.alloc_serial = pool->serial;
    return true;
}

/* A thread that names a block through an ancestor has no use for a cache in the block's pool. */
static inline uint64_t cache_user(const quadpool *named, const quadpool *its_pool, uint64_t thread)
{
    return named == its_pool ? thread : NO_THREAD;
}

/* Ends a call that has found its seat stopped. Returns the block that it may keep, or NULL. */
void *quadpool_settle(quadpool *pool, struct seat *seat);

/* Carries out an intent to pop from a class or to cut, unless the seat is stopped. Returns the
 * block, or NULL. */
void *quadpool_alloc_fenced(quadpool *pool, size_t cls);

/* A block for this need from the thread's cache, or NULL. */
void *quadpool_alloc_cached(quadpool *pool, struct need need);

#endif
