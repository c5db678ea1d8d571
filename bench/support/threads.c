/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "support/threads.h"

#include <sched.h>

#define STACK_BYTES ((size_t)256 << 10)

int thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    const int error = pthread_create(thread, &attributes, run, argument);
    pthread_attr_destroy(&attributes);
    return error;
}

void gate_init(struct gate *gate, unsigned expected)
{
    *gate = (struct gate){.expected = expected};
    pthread_mutex_init(&gate->mutex, NULL);
    pthread_cond_init(&gate->complete, NULL);
}

void gate_pass(struct gate *gate)
{
    pthread_mutex_lock(&gate->mutex);
    if (++gate->arrived == gate->expected)
        pthread_cond_broadcast(&gate->complete);
    while (gate->arrived < gate->expected)
        pthread_cond_wait(&gate->complete, &gate->mutex);
    pthread_mutex_unlock(&gate->mutex);

    /* Sleepers leave one by one. If the first set to work, the last would wait for minutes. */
    atomic_fetch_add(&gate->awake, 1);
    while (atomic_load(&gate->awake) < gate->expected)
        sched_yield();
}
