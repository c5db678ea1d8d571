/* SPDX-License-Identifier: MIT */
/* A blocked thread: the waiter whose wake signals a condition variable. It lives on that thread's
 * stack. The caller holds the pool's mutex. */
#ifndef QUADPOOL_WAIT_SLEEPER_H
#define QUADPOOL_WAIT_SLEEPER_H

#include "os/os.h"
#include "wait/queue.h"

struct sleeper {
    struct waiter waiter;
    int64_t deadline;
    struct os_cond cond;
};

/* The request's timeout covers the whole stay in the queue. */
void quadpool_sleeper_join(struct queue *queue, struct sleeper *sleeper,
                           const struct request *request, struct account *account);
void quadpool_sleeper_leave(struct queue *queue, struct sleeper *sleeper);

/* Leaves, unanswered, and a ticket with the same request has its place. */
void quadpool_sleeper_give_way(struct queue *queue, struct sleeper *sleeper, struct waiter *ticket);

/* What is left of its timeout; QUADPOOL_FOREVER stays that, and one that has run out is 0. */
int64_t quadpool_sleeper_time_left(const struct sleeper *sleeper);

/* Drops the mutex and sleeps until woken, or returns false at the deadline. A cancellation point:
 * see quadpool_os_wait. */
bool quadpool_sleeper_sleep(struct queue *queue, struct sleeper *sleeper, struct os_mutex *mutex,
                            void (*cancelled)(void *arg), void *arg);

#endif
