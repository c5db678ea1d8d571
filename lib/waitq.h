/* SPDX-License-Identifier: MIT */
/* Who waits, in what order, and on which condition variable. The caller holds the pool's mutex. */
#ifndef QUADPOOL_WAITQ_H
#define QUADPOOL_WAITQ_H

#include "os.h"

/* Lives on the waiting thread's stack, and is queued for as long as that thread is blocked. */
struct waiter {
    struct waiter *next, *previous;
    int priority;
    bool woken; /* signalled, and has not run since */
    int64_t since, deadline;
    struct os_cond cond;
};

/* Highest priority first, then in order of arrival. */
struct waitq {
    struct waiter *first, *last;
    uint32_t length;
    uint32_t woken;
};

/* The timeout is positive, and covers the whole stay in the queue. */
void quadpool_waitq_join(struct waitq *queue, struct waiter *waiter, int priority,
                         int64_t timeout_ns);
void quadpool_waitq_leave(struct waitq *queue, struct waiter *waiter);

void quadpool_waitq_wake(struct waitq *queue, struct waiter *waiter);
/* Sleeps until woken, or returns false at the deadline. A cancellation point. */
bool quadpool_waitq_sleep(struct waitq *queue, struct waiter *waiter, struct os_mutex *mutex,
                          void (*cancelled)(void *waiter));

bool quadpool_waitq_is_sound(const struct waitq *queue);

#endif
