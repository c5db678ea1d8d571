/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "workloads/budget.h"

#include <errno.h>
#include <quadpool.h>
#include <time.h>

void budget_init(struct budget *budget, size_t capacity)
{
    *budget = (struct budget){.left = capacity};
    pthread_mutex_init(&budget->mutex, NULL);
    pthread_cond_init(&budget->freed, NULL);
}

static void lock(struct budget *budget)
{
    if (pthread_mutex_trylock(&budget->mutex) != 0) {
        pthread_mutex_lock(&budget->mutex);
        budget->contended++;
    }
}

static struct timespec deadline_after(int64_t timeout_ns)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    const int64_t ns = deadline.tv_nsec + timeout_ns;
    deadline.tv_sec += (time_t)(ns / QUADPOOL_SEC(1));
    deadline.tv_nsec = (long)(ns % QUADPOOL_SEC(1));
    return deadline;
}

/* The caller holds the mutex. Returns 0, or the error. */
static int wait_for_room(struct budget *budget, size_t size, int64_t timeout_ns)
{
    if (timeout_ns == QUADPOOL_NOWAIT)
        return ENOMEM;

    budget->waits++;
    if (timeout_ns == QUADPOOL_FOREVER) {
        while (budget->left < size)
            pthread_cond_wait(&budget->freed, &budget->mutex);
        return 0;
    }

    const struct timespec deadline = deadline_after(timeout_ns);
    int error = 0;
    while (budget->left < size && error == 0)
        error = pthread_cond_timedwait(&budget->freed, &budget->mutex, &deadline);
    return budget->left < size ? error : 0;
}

void *budget_alloc(struct budget *budget, size_t size, int64_t timeout_ns)
{
    lock(budget);
    const int error = budget->left < size ? wait_for_room(budget, size, timeout_ns) : 0;
    if (error == 0)
        budget->left -= size;
    pthread_mutex_unlock(&budget->mutex);

    if (error == 0)
        return malloc(size);
    errno = error;
    return NULL;
}

void budget_free(struct budget *budget, void *block, size_t size)
{
    free(block);
    lock(budget);
    budget->left += size;
    pthread_cond_broadcast(&budget->freed);
    pthread_mutex_unlock(&budget->mutex);
}
