/* SPDX-License-Identifier: MIT */
#include "wait/queue.h"

void quadpool_queue_join(struct queue *queue, struct waiter *waiter, const struct request *request)
{
    const int64_t now = quadpool_os_now();
    const int64_t timeout_ns = request->timeout_ns;
    struct waiter *previous = queue->last;

    ASSERT(timeout_ns > 0);
    while (previous != NULL && previous->request.priority < request->priority)
        previous = previous->previous;

    waiter->previous = previous;
    waiter->next = previous != NULL ? previous->next : queue->first;
    waiter->request = *request;
    waiter->handed = NO_BLOCK;
    waiter->dismissed = false;
    waiter->woken = false;
    waiter->since = now;
    waiter->deadline = timeout_ns < NO_DEADLINE - now ? now + timeout_ns : NO_DEADLINE;
    quadpool_os_cond_init(&waiter->cond);

    *(previous != NULL ? &previous->next : &queue->first) = waiter;
    *(waiter->next != NULL ? &waiter->next->previous : &queue->last) = waiter;
    queue->length++;
}

void quadpool_queue_leave(struct queue *queue, struct waiter *waiter)
{
    ASSERT(queue->length > 0 && queue->woken >= waiter->woken);
    *(waiter->previous != NULL ? &waiter->previous->next : &queue->first) = waiter->next;
    *(waiter->next != NULL ? &waiter->next->previous : &queue->last) = waiter->previous;
    queue->length--;
    queue->woken -= waiter->woken;
    quadpool_os_cond_destroy(&waiter->cond);
}

/* The signal is sent under the mutex, since the condition variable goes when its waiter does. */
void quadpool_queue_wake(struct queue *queue, struct waiter *waiter)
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

bool quadpool_queue_sleep(struct queue *queue, struct waiter *waiter, struct os_mutex *mutex,
                          void (*cancelled)(void *arg), void *arg)
{
    bool expired = false;

    while (!waiter->woken && !expired) {
        quadpool_os_wait(&waiter->cond, mutex, waiter->deadline, cancelled, arg);
        expired = has_expired(waiter);
    }
    queue->woken -= waiter->woken;
    waiter->woken = false;
    return !expired;
}

/* Such a waiter has been woken, so the search ends with the last of those. */
bool quadpool_queue_holds(const struct queue *queue, uint32_t offset)
{
    const struct waiter *waiter = queue->first;

    for (uint32_t left = queue->woken; left > 0; waiter = waiter->next) {
        if (waiter->handed == offset)
            return true;
        left -= waiter->woken;
    }
    return false;
}

bool quadpool_queue_is_sound(const struct queue *queue)
{
    const struct waiter *previous = NULL;
    uint32_t length = 0;
    uint32_t woken = 0;

    FOR_EACH_WAITER (waiter, queue) {
        if (waiter->previous != previous ||
            (previous != NULL && previous->request.priority < waiter->request.priority))
            return false;
        length++;
        woken += waiter->woken;
        previous = waiter;
    }
    return previous == queue->last && length == queue->length && woken == queue->woken;
}
