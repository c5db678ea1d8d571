/* SPDX-License-Identifier: MIT */
/* Calling the program to make room. A pool with a reclaimer has an active account.
 *
 * A request is counted in `waiting` before its thread calls a reclaimer, and quadpool_reclaim looks
 * there after more has become evictable. Each access is a read-modify-write, so one of the two
 * follows the other: either the reclaimer finds what is evictable, or the request is found. */
#ifndef QUADPOOL_POOL_RECLAIM_H
#define QUADPOOL_POOL_RECLAIM_H

#include "pool/pool.h"
#include "wait/sleeper.h"

/* Whether the calling thread's request is to join the queue for a reclaimer's sake. */
static inline bool pool_may_reclaim(quadpool *pool)
{
    /*@ ONE_LEVEL(level); */
    FOR_EACH_LEVEL (level, pool)
        if (level->reclaimer.function != NULL)
            return !quadpool_this_thread.reclaiming;
    return false;
}

/* Makes room for the caller's own request, which has just joined the queue, until it is answered or
 * that is of no use. */
void quadpool_reclaim_for(quadpool *pool, struct sleeper *sleeper);

/* Makes room for as long as the pool holds any request back. */
void quadpool_reclaim_for_all(quadpool *pool);

/* Waits for the calls of the old one. The caller has turned cancellation off. */
void quadpool_reclaim_replace(quadpool *pool, quadpool_reclaimer *function, void *arg);

#endif
