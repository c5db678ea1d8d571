/* SPDX-License-Identifier: MIT */
/* Who waits, in what order, and on which condition variable. The caller holds the pool's mutex. */
#ifndef QUADPOOL_WAIT_QUEUE_H
#define QUADPOOL_WAIT_QUEUE_H

#include "os/os.h"
#include "wait/request.h"

/* A blocked thread. It lives on that thread's stack. A drain's request has only a timeout. */
struct waiter {
    struct waiter *next, *previous;
    struct request request;
    uint32_t handed; /* the block that it has been given, or NO_BLOCK */
    bool dismissed;  /* by quadpool_close */
    bool woken;      /* signalled, and has not run since */
    int64_t since, deadline;
    struct os_cond cond;
};

/* Highest priority first, then in order of arrival. */
struct queue {
    struct waiter *first, *last;
    uint32_t length;
    uint32_t woken;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_WAITER(each, queue)                                                               \
    for (struct waiter *each = (queue)->first; each != NULL; each = each->next)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline bool queue_is_empty(const struct queue *queue)
{
    return queue->first == NULL;
}

static inline bool waiter_is_answered(const struct waiter *waiter)
{
    return waiter->handed != NO_BLOCK || waiter->dismissed;
}

/* The request's timeout is positive, and covers the whole stay in the queue. */
void quadpool_queue_join(struct queue *queue, struct waiter *waiter, const struct request *request);
void quadpool_queue_leave(struct queue *queue, struct waiter *waiter);

void quadpool_queue_wake(struct queue *queue, struct waiter *waiter);
/* Drops the mutex and sleeps until woken, or returns false at the deadline. A cancellation point:
 * see quadpool_os_wait. */
bool quadpool_queue_sleep(struct queue *queue, struct waiter *waiter, struct os_mutex *mutex,
                          void (*cancelled)(void *arg), void *arg);

/* Whether the block has been handed to a waiter that has yet to run. */
bool quadpool_queue_holds(const struct queue *queue, uint32_t offset);
bool quadpool_queue_is_sound(const struct queue *queue);

#endif
