/* SPDX-License-Identifier: MIT */
#include "waitq.h"

void quadpool_waitq_join(struct waitq *queue, struct waiter *waiter, int priority,
                         int64_t timeout_ns)
{
    const int64_t now = quadpool_os_now();
    struct waiter *previous = queue->last;

    while (previous != NULL && previous->priority < priority)
        previous = previous->previous;

    waiter->previous = previous;
    waiter->next = previous != NULL ? previous->next : queue->first;
    waiter->priority = priority;
    waiter->woken = false;
    waiter->since = now;
    waiter->deadline = timeout_ns < NO_DEADLINE - now ? now + timeout_ns : NO_DEADLINE;
    quadpool_os_cond_init(&waiter->cond);

    *(previous != NULL ? &previous->next : &queue->first) = waiter;
    *(waiter->next != NULL ? &waiter->next->previous : &queue->last) = waiter;
    queue->length++;
}

void quadpool_waitq_leave(struct waitq *queue, struct waiter *waiter)
{
    *(waiter->previous != NULL ? &waiter->previous->next : &queue->first) = waiter->next;
    *(waiter->next != NULL ? &waiter->next->previous : &queue->last) = waiter->previous;
    queue->length--;
    queue->woken -= waiter->woken;
    quadpool_os_cond_destroy(&waiter->cond);
}

/* The signal is sent under the mutex, since the condition variable goes when its waiter does. */
void quadpool_waitq_wake(struct waitq *queue, struct waiter *waiter)
{
    if (waiter->woken)
        return;
    waiter->woken = true;
    queue->woken++;
    quadpool_os_signal(&waiter->cond);
}

static bool has_expired(const struct waiter *waiter)
{
    return waiter->deadline != NO_DEADLINE && quadpool_os_now() >= waiter->deadline;
}

bool quadpool_waitq_sleep(struct waitq *queue, struct waiter *waiter, struct os_mutex *mutex,
                          void (*cancelled)(void *waiter))
{
    bool expired = false;

    while (!waiter->woken && !expired) {
        quadpool_os_wait(&waiter->cond, mutex, waiter->deadline, cancelled, waiter);
        expired = has_expired(waiter);
    }
    queue->woken -= waiter->woken;
    waiter->woken = false;
    return !expired;
}

bool quadpool_waitq_is_sound(const struct waitq *queue)
{
    const struct waiter *previous = NULL;
    uint32_t length = 0;
    uint32_t woken = 0;

    for (const struct waiter *waiter = queue->first; waiter != NULL; waiter = waiter->next) {
        if (waiter->previous != previous ||
            (previous != NULL && previous->priority < waiter->priority))
            return false;
        length++;
        woken += waiter->woken;
        previous = waiter;
    }
    return previous == queue->last && length == queue->length && woken == queue->woken;
}
