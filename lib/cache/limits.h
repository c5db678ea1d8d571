/* SPDX-License-Identifier: MIT */
/* Keeps a running cache within the policy's limits. Only its owner calls, with the mutex held. */
#ifndef QUADPOOL_CACHE_LIMITS_H
#define QUADPOOL_CACHE_LIMITS_H

#include "cache/caches.h"
#include "cache/policy.h"

/* For cache_limits, where the account is active. */
struct limits quadpool_cache_limits_under_account(const struct caches *caches);

/* Brings the pool's total up to date, and returns what the cache may now keep. Other threads' long
 * blocks count as they last reported them, and all small ones as live. */
static ALWAYS_INLINE struct limits cache_limits(struct caches *caches, struct cache *cache)
{
    const struct space *const space = caches->space;
    const uint32_t allocated = space_allocated(space);

    caches->reported += long_listed(cache) - cache->reported;
    cache->reported = long_listed(cache);
    if (UNLIKELY(caches->account->active))
        return quadpool_cache_limits_under_account(caches);
    return limits_for((struct load){.units = space->units,
                                    .free = space->free + min32(allocated, caches->reported),
                                    .live = allocated - min32(allocated, caches->reported),
                                    .caches = caches->running});
}

/* Sets the limit of the long lists, with room for so many more units. Returns whether they were
 * flushed. */
bool quadpool_cache_limit_long(struct caches *caches, struct cache *cache, struct limits limits,
                               uint32_t units);
/* Makes sure of a spare node. Returns whether it flushed. */
bool quadpool_cache_find_node(struct caches *caches, struct cache *cache, struct limits limits);

/* Takes a block that is no longer live. False if it is not to be cached. */
bool quadpool_cache_put(struct caches *caches, struct cache *cache, struct span block);
/* The same for the end of a block that has just been tagged as shorter. */
bool quadpool_cache_put_end(struct caches *caches, struct cache *cache, struct span end);

#endif
