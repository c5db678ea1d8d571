/* SPDX-License-Identifier: MIT */
/* Giving cached blocks back to the placement. The caller holds the pool's mutex. */
#ifndef QUADPOOL_CACHE_FLUSH_H
#define QUADPOOL_CACHE_FLUSH_H

#include "cache/caches.h"

/* These are for the depot, or for the owner of a running cache. */
void quadpool_cache_flush_small(struct caches *caches, struct cache *cache);
void quadpool_cache_flush_long(struct caches *caches, struct cache *cache);
/* Flushes one long list after another, in turn, until at most so many units are left in them. */
void quadpool_cache_trim_long(struct caches *caches, struct cache *cache, uint32_t units);
void quadpool_cache_flush_run(struct caches *caches, struct cache *cache, enum run_kind kind);

/* And the depot too. */
void quadpool_cache_flush_all(struct caches *caches, struct cache *cache);

static inline void caches_flush_depot(struct caches *caches)
{
    if (caches->depot_in_use) {
        quadpool_cache_flush_small(caches, caches->depot);
        caches->depot_in_use = false;
    }
}

/* Frees what a stopped cache holds, as if the intent had been carried out. The owner may be doing
 * just that, so this writes nothing to the cache. */
void quadpool_cache_flush_stopped(struct caches *caches, struct cache *cache, uint64_t intent);

/* Frees a block that is not live, and is in no list and no run. It may have no units. */
void quadpool_caches_release(struct caches *caches, struct span block);

#endif
