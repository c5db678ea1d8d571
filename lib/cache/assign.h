/* SPDX-License-Identifier: MIT */
/* Which thread has which seat and which cache. The caller holds the pool's mutex. */
#ifndef QUADPOOL_CACHE_ASSIGN_H
#define QUADPOOL_CACHE_ASSIGN_H

#include "cache/caches.h"

/* The calling thread's cache, running. NULL during a pause, or if none can be had. */
struct cache *quadpool_cache_enter(struct caches *caches, uint64_t thread);
/* Gives up the seat of a dead thread. Unless that is the caller, it has been stopped by a fork. */
void quadpool_cache_leave(struct seat *seat);
/* For a pool that nobody else can reach any more. The caller holds only the process mutex. */
void quadpool_caches_unseat_all(struct caches *caches);

/* After a shortage: keeps the next calls uncached, so that the pool does not pay for many barriers.
 * The pause is longer if even the take-back did not help. */
void quadpool_caches_pause(struct caches *caches, bool refused);

/* For the caches of a family's pool, which another thread's call has stopped. */
void quadpool_caches_pause_after_barrier(struct caches *caches);

#endif
