/* SPDX-License-Identifier: MIT */
/* Which thread makes which operations of a trace. */
#ifndef BENCH_TURNS_H
#define BENCH_TURNS_H

#include <stddef.h>
#include <stdint.h>

/* Operations in a row by one thread. */
struct turn {
    size_t end; /* the index of the first operation after them */
    uint32_t thread;
};

/* All zero is an empty list. */
struct turns {
    struct turn *each;
    size_t count;
    uint32_t thread_count;
};

/* Gives the next operation to a thread. Threads are numbered from 0 as they appear. */
void turns_add(struct turns *turns, uint32_t thread);

/* A trace does not say when a thread ends, so the first few are taken to last throughout. Each
 * later one gets the number of one that has had its last turn, if there is such a one. */
void turns_reuse_threads(struct turns *turns);

#endif
