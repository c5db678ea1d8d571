/* SPDX-License-Identifier: MIT */
/* Waiting for memory or for an idle pool, and ending such waits. */
#ifndef QUADPOOL_POOL_WAIT_H
#define QUADPOOL_POOL_WAIT_H

#include "pool/pool.h"

#include <errno.h>

/* Lands every flight, and takes back the caches of a pool and its descendants. Returns whether that
 * may have freed anything. */
bool quadpool_core_gather(quadpool *pool);

/* The same for the pool that keeps this one from so many more units. It is to be repeated while it
 * helps: once that pool's limit allows them, an ancestor's may not. */
bool quadpool_core_gather_holder(quadpool *pool, uint64_t units);

/* These two sleep with the mutex dropped. A thread that is cancelled there never returns to the
 * call that locked, so its cleanup unlocks the pool. */

/* Waits for a grant, and gives the block unless the request is a compound. The request has just
 * failed with all that stood in its way gathered. It need have no time to wait if a reclaimer may
 * help. A ticket, if one is given, waits in place of the thread: EINPROGRESS. Else ECANCELED,
 * E2BIG, or ETIMEDOUT whatever the timeout. */
int quadpool_core_wait(quadpool *pool, const struct request *request, struct waiter *ticket,
                       uint32_t *offset);

/* ETIMEDOUT. */
int quadpool_core_drain(quadpool *pool, int64_t timeout_ns);

/* Counts a request that could not be served, if only the want of one long piece was the cause. It
 * may or may not be in the queue. */
void quadpool_core_count_if_fragmented(quadpool *pool, const struct waiter *waiter);

/* For a ticket that no reclaimer can help, and for one that leaves the queue. */
void quadpool_core_queue_ticket(quadpool *pool, struct waiter *ticket);
void quadpool_core_end_wait(quadpool *pool, const struct waiter *waiter);

static inline int error_of_answer(enum answer answer)
{
    return answer == GRANTED ? 0 : answer == TOO_BIG ? E2BIG : ECANCELED;
}

void quadpool_core_reopen(quadpool *pool);
void quadpool_core_close(quadpool *pool);
void quadpool_core_wake(quadpool *pool);

/* Follows every change that may have given someone their turn. */
static inline void root_changed(quadpool *root)
{
    if (root_has_waiters(root))
        quadpool_core_wake(root);
}

static inline void pool_changed(quadpool *pool)
{
    root_changed(pool->root);
}

/* Lets the waiters that are ahead of a new request have their blocks. False if it must queue. */
static inline bool pool_make_way(quadpool *pool, const struct request *request)
{
    struct waitlist *const list = &pool->root->waiters;

    return queue_is_empty(&list->queue) || quadpool_this_thread.reclaiming ||
           quadpool_turn_make_way(list, &pool->account, request);
}

#endif
