/* SPDX-License-Identifier: MIT */
/* Where the placement gives no runs, it splits and merges for every block. Small blocks that one
 * thread frees and another allocates then go round through the depot, a cache that no thread owns.
 * The caller holds the pool's mutex, and owns the other cache. */
#ifndef QUADPOOL_CACHE_DEPOT_H
#define QUADPOOL_CACHE_DEPOT_H

#include "cache/caches.h"

/* Takes as many of a cache's small blocks as it has nodes for. If it already holds more than
 * the limit for each running cache, it is flushed first.
 */
void quadpool_depot_put(struct caches *caches, struct cache *cache, uint32_t limit);
/* A block of a small class, or NO_BLOCK. The cache gets more of them. */
uint32_t quadpool_depot_take(struct caches *caches, struct cache *cache, size_t cls);

#endif
