/* SPDX-License-Identifier: MIT */
/* Who waits, and in what order. The caller holds the pool's mutex.
 *
 * Requests with one pool, one alignment and one keep_free form a class, and compounds form classes
 * of their own. A class is a tree in order of turn, in which each subtree knows its least need. So
 * the first request that can fit is found without a look at those that cannot. */
#ifndef QUADPOOL_WAIT_QUEUE_H
#define QUADPOOL_WAIT_QUEUE_H

#include "wait/waiter.h"

/* Zeroed memory is an empty queue. */
struct queue {
    struct waiter *classes;
    /* Threads that have been granted their requests, and have yet to run. */
    struct tree_node *handed; /* by offset; compounds last */

    uint32_t length;        /* unanswered requests, and threads that have yet to run */
    uint32_t woken, grants; /* of those threads */
    uint32_t compounds;     /* that are unanswered */
    /* No request fits unless a free block is as long as the first, and as much as the second is
     * free. Both mean nothing while there is no class. */
    uint32_t least_piece, least_free;
    uint64_t arrivals;
    struct account *stalled; /* see stall.h */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_CLASS(root, queue)                                                                \
    for (struct waiter *root = (queue)->classes; root != NULL; root = root->head.next)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline bool queue_is_empty(const struct queue *queue)
{
    return queue->length == 0;
}

static inline void queue_clear_stalls(struct queue *queue)
{
    for (; queue->stalled != NULL; queue->stalled = queue->stalled->standing.next_stalled)
        queue->stalled->standing.stalled = false;
}

/* The caller has set the request, account, wake and is_thread. */
void quadpool_queue_join(struct queue *queue, struct waiter *waiter);

/* Another waiter with the same request takes the place of an unanswered one, which leaves. */
void quadpool_queue_replace(struct queue *queue, struct waiter *waiter, struct waiter *heir);
/* For a thread, however it was answered, and for a ticket that has not been. */
void quadpool_queue_leave(struct queue *queue, struct waiter *waiter);

/* Gives a waiter its answer, or changes a thread's grant to a dismissal. A ticket leaves with that.
 * The waiter is then to be woken, unless it is the caller. */
void quadpool_queue_answer(struct queue *queue, struct waiter *waiter, enum answer answer);
void quadpool_queue_wake(struct queue *queue, struct waiter *waiter);

/* The first of a class to come after another, or at all, whose needs are within both bounds. */
struct waiter *quadpool_queue_search(struct waiter *root, const struct waiter *after,
                                     uint32_t piece, uint32_t total);
static inline struct waiter *queue_next_of_class(struct waiter *root, const struct waiter *after)
{
    return quadpool_queue_search(root, after, UINT32_MAX, UINT32_MAX);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_OF_CLASS(member, root)                                                            \
    for (const struct waiter *member = queue_next_of_class(root, NULL); member != NULL;            \
         member = queue_next_of_class(root, member))
/* NOLINTEND(bugprone-macro-parentheses) */

/* The first of a class whose pool is to have at most so many units for it, keep_free included. */
static inline struct waiter *queue_first_within(struct waiter *root, uint64_t units)
{
    const uint32_t keep_free = root->request.keep_free;

    return units >= keep_free
               ? quadpool_queue_search(root, NULL, UINT32_MAX,
                                       (uint32_t)min64(units - keep_free, UINT32_MAX))
               : NULL;
}

/* The first of a class that is in others' way in a fair pool. One that keep_free holds back is
 * not. */
static inline struct waiter *queue_first_to_contend(struct waiter *root)
{
    return queue_first_within(root, root->request.keep_free > 0 ? account_room(root->account)
                                                                : UINT32_MAX);
}

/* The thread with a grant that follows another, or the first. */
struct waiter *quadpool_queue_next_granted(const struct queue *queue, const struct waiter *after);

/* The lowest block from an offset on that is allocated to a thread, but not live until that runs.
 * Else one at NO_BLOCK. */
struct span quadpool_queue_next_handed(const struct queue *queue, uint32_t from);
/* When the longest wait in a pool or its descendants began; INT64_MAX if there is none. */
int64_t quadpool_queue_oldest(const struct queue *queue, const struct account *top);

bool quadpool_queue_is_sound(const struct queue *queue);

#endif
