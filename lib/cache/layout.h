/* SPDX-License-Identifier: MIT */
/* Lays a pool's caches out in its bookkeeping. */
#ifndef QUADPOOL_CACHE_LAYOUT_H
#define QUADPOOL_CACHE_LAYOUT_H

#include "cache/caches.h"

/* A count of 0 asks for the default, which may be none. */
struct cache_plan quadpool_caches_plan(const struct placement *placement, uint32_t units,
                                       size_t capacity, uint32_t count);
/* The memory is zeroed. No request for more than `longest` units is served by the fast path. */
void quadpool_caches_init(struct caches *caches, const struct cache_plan *plan,
                          struct account *account, void *memory, uint32_t longest);

/* The same two for a subpool, which shares its root's tags. Its memory need not be zeroed. */
struct cache_plan quadpool_caches_plan_for_subpool(const struct caches *of_root, uint64_t units,
                                                   size_t capacity);
void quadpool_caches_init_for_subpool(struct caches *caches, const struct cache_plan *plan,
                                      struct account *account, void *memory,
                                      const struct caches *of_root);

/* A cache that has never been used. There is one left. */
struct cache *quadpool_caches_add(struct caches *caches);
/* Makes a cache empty, with no nodes and no room. Nobody may be changing it. */
void quadpool_cache_clear(struct cache *cache);
/* While no cache is in use: the memory of one's nodes, which may now be zeroed. The index after the
 * last that has been used stands for the depot. */
struct part quadpool_caches_drop_nodes(struct caches *caches, uint32_t index);
/* Doubles its nodes. False if it has them all. */
bool quadpool_cache_add_nodes(struct cache *cache);

#endif
