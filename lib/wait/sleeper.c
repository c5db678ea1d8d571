/* SPDX-License-Identifier: MIT */
#include "wait/sleeper.h"

/* The signal is sent under the mutex, since the condition variable goes when its thread does. */
static void signal_sleeper(struct waiter *waiter)
{
    quadpool_os_signal(&CONTAINER_OF(waiter, struct sleeper, waiter)->cond);
}

void quadpool_sleeper_join(struct queue *queue, struct sleeper *sleeper,
                           const struct request *request, struct account *account)
{
    struct waiter *const waiter = &sleeper->waiter;
    const int64_t timeout_ns = request->timeout_ns;

    waiter->request = *request;
    waiter->account = account;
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

void quadpool_sleeper_give_way(struct queue *queue, struct sleeper *sleeper, struct waiter *ticket)
{
    quadpool_queue_replace(queue, &sleeper->waiter, ticket);
    quadpool_os_cond_destroy(&sleeper->cond);
}

int64_t quadpool_sleeper_time_left(const struct sleeper *sleeper)
{
    if (sleeper->deadline == NO_DEADLINE)
        return sleeper->waiter.request.timeout_ns;

    const int64_t now = quadpool_os_now();
    return now < sleeper->deadline ? sleeper->deadline - now : 0;
}

bool quadpool_sleeper_sleep(struct queue *queue, struct sleeper *sleeper, struct os_mutex *mutex,
                            void (*cancelled)(void *arg), void *arg)
{
    struct waiter *const waiter = &sleeper->waiter;
    bool expired = false;

    /*@ SLEEPING; */
    while (!waiter->woken && !expired) {
        quadpool_os_wait(&sleeper->cond, mutex, sleeper->deadline, cancelled, arg);
        expired = quadpool_sleeper_time_left(sleeper) == 0;
    }
    queue->woken -= waiter->woken;
    waiter->woken = false;
    return !expired;
}
