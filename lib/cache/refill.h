/* SPDX-License-Identifier: MIT */
/* What the owner of a running cache does when that cannot serve a request. It holds the mutex. */
#ifndef QUADPOOL_CACHE_REFILL_H
#define QUADPOOL_CACHE_REFILL_H

#include "cache/caches.h"

/* A block for this need, perhaps a little longer. Its offset is NO_BLOCK if the caller has to take
 * all caches back first. */
struct span quadpool_cache_take(struct caches *caches, struct cache *cache,
                                const struct need *need);
/* Flushes what would keep a live block from growing where it is, or send it far. */
void quadpool_cache_make_way(struct caches *caches, struct cache *cache, struct span block,
                             uint32_t new_units);

#endif
