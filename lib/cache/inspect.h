/* SPDX-License-Identifier: MIT */
/* Counts and checks what the caches hold. The caller holds the pool's mutex. */
#ifndef QUADPOOL_CACHE_INSPECT_H
#define QUADPOOL_CACHE_INSPECT_H

#include "cache/caches.h"

/* Exact unless an owner is in a call. The blocks are those in lists, which the placement counts,
 * less those cut from runs, which it does not; that difference may wrap around. */
struct tally quadpool_caches_total(const struct caches *caches);
/* Whether no other thread can be changing a cache or a tag. */
bool quadpool_caches_are_still(const struct caches *caches);
/* Whether the counts, the calling thread's lists and the depot's are right. */
bool quadpool_caches_are_sound(const struct caches *caches);

#endif
