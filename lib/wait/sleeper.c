/* SPDX-License-Identifier: MIT */
#include "wait/sleeper.h"

/* The signal is sent under the mutex, since the condition variable goes when its thread does. */
static void signal_sleeper(struct waiter *waiter)
{
    quadpool_os_signal(&CONTAINER_OF(waiter, struct sleeper, waiter)->cond);
}

void quadpool_sleeper_join(struct queue *queue, struct sleeper *sleeper,
                           const struct request *request)
{
    struct waiter *const waiter = &sleeper->waiter;
    const int64_t timeout_ns = request->timeout_ns;

    ASSERT(timeout_ns > 0);
    waiter->request = *request;
    waiter->wake = signal_sleeper;
    waiter->is_thread = true;
    quadpool_queue_join(queue, waiter);
    sleeper->deadline =
        timeout_ns < NO_DEADLINE - waiter->since ? waiter->since + timeout_ns : NO_DEADLINE;
    quadpool_os_cond_init(&sleeper->cond);
}

void quadpool_sleeper_leave(struct queue *queue, struct sleeper *sleeper)
{
    quadpool_queue_leave(queue, &sleeper->waiter);
    quadpool_os_cond_destroy(&sleeper->cond);
}

static bool has_expired(const struct sleeper *sleeper)
{
    return sleeper->deadline != NO_DEADLINE && quadpool_os_now() >= sleeper->deadline;
}

bool quadpool_sleeper_sleep(struct queue *queue, struct sleeper *sleeper, struct os_mutex *mutex,
                            void (*cancelled)(void *arg), void *arg)
{
    struct waiter *const waiter = &sleeper->waiter;
    bool expired = false;

    while (!waiter->woken && !expired) {
        quadpool_os_wait(&sleeper->cond, mutex, sleeper->deadline, cancelled, arg);
        expired = has_expired(sleeper);
    }
    queue->woken -= waiter->woken;
    waiter->woken = false;
    return !expired;
}
