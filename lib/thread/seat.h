/* SPDX-License-Identifier: MIT */
/* A thread's place in a pool, which it keeps until it exits, with or without a cache.
 * cache/seat.h has the protocol that is spoken there. */
#ifndef QUADPOOL_THREAD_SEAT_H
#define QUADPOOL_THREAD_SEAT_H

#include "base/atomics.h"
#include "base/compiler.h"

#include <stdint.h>

enum seat_state {
    SEAT_STOPPED,
    SEAT_RUNNING,
    SEAT_FENCED /* running where there is no barrier, so the owner pays for a fence */
};

struct seat {
    _Alignas(CACHE_LINE) _Atomic uint64_t intent;
    _Atomic uint32_t state;

    /* Changed with the pool's mutex held. The owner reads `cache` without, and nobody else writes
     * it. */
    uint64_t seen;
    struct cache *cache; /* the last that it had, which may since have gone to another seat */

    /* Guarded by the process mutex: the pool, and the thread's list of all its seats. */
    struct caches *caches;
    struct seat *next, **link;
};

_Static_assert(sizeof(struct seat) == CACHE_LINE, "a seat has a line to itself");

#endif
