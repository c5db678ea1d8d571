/* SPDX-License-Identifier: MIT */
/* The protocol by which a thread uses its cache without the mutex, and the pool takes it back.
 *
 *   owner                                   taker, with the mutex
 *   1. store its intent, and for a free     1. store STOPPED
 *      then the block's tag
 *   2. load the state                       2. run a barrier in all threads
 *   3. RUNNING: change the cache, and       3. load the intent, and note it as seen
 *      clear the intent                     4. free all that the cache holds, as if
 *      STOPPED: settle under the mutex         the intent had been carried out
 *
 * Either the taker sees the intent or the owner sees STOPPED, so nobody waits for a thread that is
 * preempted. An owner that sees STOPPED has written nothing to the cache. So a stopped cache whose
 * seat has no intent can go to another thread, even though its old owner still points to it. */
#ifndef QUADPOOL_CACHE_SEAT_H
#define QUADPOOL_CACHE_SEAT_H

#include "cache/lists.h"
#include "thread/seat.h"

/* An intent is an entry. To pop a block, it is the list's head, and to cut one, it has the node
 * IN_RUN and the length as its count. To free a block it has no count: the tags have the length. */
#define NO_INTENT UINT64_C(0)

enum { IN_RUN = 1 };

_Static_assert((int)IN_RUN < FIRST_NODE, "no cache has that node");

static inline bool intent_is_to_free(uint64_t intent)
{
    return intent != NO_INTENT && entry_count(intent) == 0;
}

static ALWAYS_INLINE void seat_intend(struct seat *seat, uint64_t intent)
{
    atomic_store_explicit(&seat->intent, intent, memory_order_release);
}

/* Step 2. If it fails, the owner tries seat_confirm. */
static ALWAYS_INLINE bool seat_is_running(const struct seat *seat)
{
    atomic_signal_fence(memory_order_seq_cst);
    return LOAD_RELAXED(seat->state) == SEAT_RUNNING;
}

static ALWAYS_INLINE bool seat_announce(struct seat *seat, uint64_t intent)
{
    seat_intend(seat, intent);
    return seat_is_running(seat);
}

/* The same again, with a fence. If it fails, the owner must settle. */
static ALWAYS_INLINE bool seat_confirm(struct seat *seat, uint64_t intent)
{
    atomic_exchange(&seat->intent, intent);
    return atomic_load(&seat->state) != SEAT_STOPPED;
}

/* In a free, this is the owner's last access to the pool. */
static ALWAYS_INLINE void seat_finish(struct seat *seat)
{
    atomic_store_explicit(&seat->intent, NO_INTENT, memory_order_release);
}

#endif
