/* SPDX-License-Identifier: MIT */
/* Waiting for memory or for an idle pool, and ending such waits. */
#ifndef QUADPOOL_POOL_WAIT_H
#define QUADPOOL_POOL_WAIT_H

#include "pool/pool.h"

/* Lands every flight and takes the caches back. Returns whether that may have freed anything. */
bool quadpool_core_gather(quadpool *pool);

/* These two sleep with the mutex dropped. A thread that is cancelled there never returns to the
 * call that locked, so its cleanup unlocks the pool. */

/* Waits for a grant, and gives the block unless the request is a compound. The pool has just been
 * gathered. ECANCELED or ETIMEDOUT. */
int quadpool_core_wait(quadpool *pool, const struct request *request, uint32_t *offset);
/* ETIMEDOUT. */
int quadpool_core_drain(quadpool *pool, int64_t timeout_ns);

/* Adds a wait that is ending to the statistics. */
void quadpool_core_count_wait(quadpool *pool, const struct waiter *waiter);

void quadpool_core_close(quadpool *pool);
void quadpool_core_wake(quadpool *pool);

/* Follows every change that may have given someone their turn. */
static inline void pool_changed(quadpool *pool)
{
    if (pool_has_waiters(pool))
        quadpool_core_wake(pool);
}

/* Lets the waiters that are ahead of a new request have their blocks. False if it must queue. */
static inline bool pool_make_way(quadpool *pool, int priority)
{
    return queue_is_empty(&pool->waiters.queue) || quadpool_turn_make_way(&pool->waiters, priority);
}

#endif
