/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "trace/relay.h"

#include "support/fail.h"
#include "support/threads.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct runner {
    struct relay *relay;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t called;
    bool due; /* guarded by the mutex */
};

struct relay {
    relay_leg *leg; /* NULL once the threads are to end */
    void *argument;
    uint32_t count;
    struct runner *runners;
};

static void call(struct runner *runner)
{
    pthread_mutex_lock(&runner->mutex);
    runner->due = true;
    pthread_mutex_unlock(&runner->mutex);
    pthread_cond_signal(&runner->called);
}

static void await_call(struct runner *runner)
{
    pthread_mutex_lock(&runner->mutex);
    while (!runner->due)
        pthread_cond_wait(&runner->called, &runner->mutex);
    runner->due = false;
    pthread_mutex_unlock(&runner->mutex);
}

static void *run_legs(void *argument)
{
    struct runner *const self = argument;
    const struct relay *const relay = self->relay;

    for (await_call(self); relay->leg != NULL; await_call(self)) {
        const uint32_t next = relay->leg(relay->argument, (uint32_t)(self - relay->runners));
        call(&relay->runners[next != RELAY_DONE ? next : 0]);
    }
    return NULL;
}

struct relay *relay_start(uint32_t thread_count, relay_leg *leg, void *argument)
{
    struct relay *const relay = allocate(1, sizeof *relay);
    *relay =
        (struct relay){leg, argument, thread_count, allocate(thread_count, sizeof(struct runner))};

    for (uint32_t i = 0; i < thread_count; i++) {
        struct runner *const runner = &relay->runners[i];
        runner->relay = relay;
        pthread_mutex_init(&runner->mutex, NULL);
        pthread_cond_init(&runner->called, NULL);

        const int error = i > 0 ? thread_start(&runner->thread, run_legs, runner) : 0;
        if (error != 0)
            fail("cannot start the %" PRIu32 " threads that the trace has at once: %s",
                 thread_count, strerror(error));
    }
    return relay;
}

void relay_run(struct relay *relay)
{
    for (uint32_t next = 0; (next = relay->leg(relay->argument, 0)) != RELAY_DONE;) {
        call(&relay->runners[next]);
        await_call(&relay->runners[0]);
    }
}

void relay_stop(struct relay *relay)
{
    relay->leg = NULL;
    for (uint32_t i = 1; i < relay->count; i++) {
        call(&relay->runners[i]);
        pthread_join(relay->runners[i].thread, NULL);
    }
    /* Only now, since a thread may still have been signalling another. */
    for (uint32_t i = 0; i < relay->count; i++) {
        pthread_cond_destroy(&relay->runners[i].called);
        pthread_mutex_destroy(&relay->runners[i].mutex);
    }
    free(relay->runners);
    free(relay);
}
