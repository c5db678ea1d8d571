/* SPDX-License-Identifier: MIT */
/* What the calls that allocate, resize and free share of their way to a thread's cache. */
#ifndef QUADPOOL_API_CACHED_H
#define QUADPOOL_API_CACHED_H

#include "cache/fast.h"
#include "pool/alloc.h"

/* The thread's cache in this pool, if it has one. */
static ALWAYS_INLINE struct cache *own_cache(const quadpool *pool)
{
    if (quadpool_this_thread.serial != pool->serial) {
        struct cache *const cache = caches_exist(&pool->caches)
                                        ? cache_find(&pool->caches, quadpool_this_thread.number)
                                        : NULL;

        if (cache == NULL)
            return NULL;
        quadpool_this_thread.serial = pool->serial;
        quadpool_this_thread.cache = cache;
    }
    return quadpool_this_thread.cache;
}

/* Ends a push or a pop that found its cache stopped. Returns whether a popped block was kept. */
static inline bool settle(quadpool *pool, struct cache *cache, size_t cls)
{
    pool_lock(pool);

    const bool kept = quadpool_core_settle(pool, cache, cls);
    pool_unlock(pool);
    return kept;
}

/* A block of at least this length from the thread's cache, or NULL. */
static ALWAYS_INLINE void *alloc_cached(quadpool *pool, uint32_t units)
{
    struct cache *const cache = own_cache(pool);
    const uint32_t cls = cache != NULL ? cache_class_at_hand(&pool->caches, cache, units) : 0;

    if (cls == 0)
        return NULL;

    const uint32_t offset = cache_newest(cache, cls);
    if (!cache_pop(cache, cls, cache_top(cache, cls)) && !settle(pool, cache, cls))
        return NULL;
    if (pool->checker.watching)
        quadpool_checker_allocated(&pool->checker, address_of(pool, offset),
                                   bytes_of(pool, caches_units_at(&pool->caches, offset, cls)));
    caches_tag_popped(&pool->caches, offset, cls);
    return address_of(pool, offset);
}

#endif
