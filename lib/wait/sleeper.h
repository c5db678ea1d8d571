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

/* The request's timeout is positive, and covers the whole stay in the queue. */
void quadpool_sleeper_join(struct queue *queue, struct sleeper *sleeper,
                           const struct request *request);
void quadpool_sleeper_leave(struct queue *queue, struct sleeper *sleeper);

/* Drops the mutex and sleeps until woken, or returns false at the deadline. A cancellation point:
 * see quadpool_os_wait. */
bool quadpool_sleeper_sleep(struct queue *queue, struct sleeper *sleeper, struct os_mutex *mutex,
                            void (*cancelled)(void *arg), void *arg);

#endif
