/* SPDX-License-Identifier: MIT */
/* Which thread has which seat and which cache. The caller holds the pool's mutex. */
#ifndef QUADPOOL_CACHE_ASSIGN_H
#define QUADPOOL_CACHE_ASSIGN_H

#include "cache/caches.h"

/* The calling thread's cache, running. NULL during a pause, or if none can be had. */
struct cache *quadpool_cache_enter(struct caches *caches, uint64_t thread);
/* For a thread that is exiting. */
void quadpool_cache_leave(struct caches *caches, uint64_t thread);
/* In a forked child, whose parent had just taken everything back. */
void quadpool_caches_forget_others(struct caches *caches, uint64_t thread);

/* After a shortage: keeps the next calls uncached, so that the pool does not pay for many barriers.
 * The pause is longer if even the take-back did not help. */
void quadpool_caches_pause(struct caches *caches, bool refused);

#endif
