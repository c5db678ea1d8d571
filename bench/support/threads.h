/* SPDX-License-Identifier: MIT */
/* Starts threads by the thousand, and lets them begin together. */
#ifndef BENCH_THREADS_H
#define BENCH_THREADS_H

#include <pthread.h>
#include <stdatomic.h>

/* As pthread_create, with a small stack. */
int thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

/* A barrier for one use. macOS has no pthread_barrier_t. */
struct gate {
    pthread_mutex_t mutex;
    pthread_cond_t complete;
    unsigned expected;
    unsigned arrived;
    atomic_uint awake;
};

void gate_init(struct gate *gate, unsigned expected);

/* Returns once every expected thread has arrived, and is awake again. */
void gate_pass(struct gate *gate);

#endif
