/* SPDX-License-Identifier: MIT */
/* The taker's side of the protocol in seat.h, and what an owner does when it finds itself stopped.
 * The caller holds the pool's mutex. */
#ifndef QUADPOOL_CACHE_TAKE_BACK_H
#define QUADPOOL_CACHE_TAKE_BACK_H

#include "cache/caches.h"

/* Stops every cache and frees all that is cached. Returns whether anything may have been. */
bool quadpool_caches_take_back(struct caches *caches);
/* Its first step alone. Returns whether the barrier has to run before the rest. */
bool quadpool_caches_stop_all(struct caches *caches);
/* All of it for the calling thread's own cache, which is running. */
void quadpool_cache_stop(struct caches *caches, struct cache *cache);

/* Ends the call whose intent found the seat stopped. A block on its way in is then free. Returns
 * one on its way out if it is still the owner's, which must make it live; else NO_BLOCK. */
struct span quadpool_seat_settle(struct caches *caches, struct seat *seat);
/* The same for a dead thread, which a fork may have cut off at any point of a call. */
void quadpool_seat_settle_vanished(struct caches *caches, struct seat *seat);

/* Whether any thread is in a call that does not hold the mutex. */
bool quadpool_caches_busy(const struct caches *caches);

#endif
