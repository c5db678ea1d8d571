/* SPDX-License-Identifier: MIT */
/* What `quadpool-bench run` tells the processes of a program, and what they answer. */
#ifndef BENCH_PRELOAD_TALLY_H
#define BENCH_PRELOAD_TALLY_H

#include "preload/session.h"

#include <quadpool.h>

#define TALLY_VARIABLE "QUADPOOL_RUNNER_TALLY"

struct tally {
    struct census census;
    struct quadpool_config config;

    atomic_int error;   /* why a process could not make its pool */
    atomic_size_t peak; /* of the bytes in live blocks, in any one process */
    alignas(8) _Atomic uint64_t refusals;
    _Atomic uint64_t misuses;

    struct {
        size_t size;
        size_t alignment;
        char program[CENSUS_NAME_ROOM];
        char dump[16384]; /* the last byte stays zero */
    } first_refusal;
};

_Static_assert(sizeof(struct tally) <= SESSION_BYTES, "only so much of the file is mapped");

#endif
