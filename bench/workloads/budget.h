/* SPDX-License-Identifier: MIT */
/* What people write by hand: malloc behind a count of bytes, a mutex and a broadcast. */
#ifndef BENCH_BUDGET_H
#define BENCH_BUDGET_H

#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

struct budget {
    pthread_mutex_t mutex;
    pthread_cond_t freed;
    size_t left;
    uint64_t waits;     /* requests that had to wait */
    uint64_t contended; /* times a thread found the mutex taken */
};

void budget_init(struct budget *budget, size_t capacity);

/* Takes the timeouts of quadpool_alloc, and fails as it does. */
void *budget_alloc(struct budget *budget, size_t size, int64_t timeout_ns);
void budget_free(struct budget *budget, void *block, size_t size);

#endif
