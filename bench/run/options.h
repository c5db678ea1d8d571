/* SPDX-License-Identifier: MIT */
/* What the user has asked for. */
#ifndef BENCH_OPTIONS_H
#define BENCH_OPTIONS_H

#include "job/job.h"
#include "report/print.h"

#define MAX_THREADS 1024
#define MAX_THREAD_COUNTS 32
#define MAX_BUDGETS 32

/* The order matters: cli/values.c names ranges of commands. */
enum command {
    COMMAND_OVERVIEW,
    COMMAND_THROUGHPUT,
    COMMAND_CONTENTION,
    COMMAND_FRAGMENTATION,
    COMMAND_TENANTS,
    COMMAND_CLIFFS,
    COMMAND_REPLAY,
    COMMAND_SIZE,
    COMMAND_RECORD,
    COMMAND_RUN,
    COMMAND_COUNT
};

#define BIT(n) (1U << (n))

struct options {
    enum command command;
    enum format format;
    bool brief;      /* for the overview: shorter runs, and no summary */
    char **operands; /* ends with NULL */
    size_t operand_count;

    struct allocators allocators;
    struct allocator shared_flags; /* only its flags count: they go to every pool */
    unsigned placements;           /* a BIT for each that is wanted */
    size_t capacity;               /* 0, here and in the next three, leaves the choice open */
    size_t min_block;
    size_t max_block;
    size_t caches;
    double budgets[MAX_BUDGETS]; /* ascending; capacity and bookkeeping over peak live bytes */
    size_t budget_count;

    unsigned workloads;                  /* a BIT for each */
    unsigned threads[MAX_THREAD_COUNTS]; /* ascending */
    size_t thread_counts;
    struct size_range sizes;
    struct size_range large_sizes;
    uint32_t live;    /* 0: as the workload has it */
    uint32_t tickets; /* in each thread */
    double run_ns;
    uint64_t ops; /* if not 0, run so many and ignore run_ns */
    unsigned repeat;
    uint64_t seed;
    double timeout_ns;
    double hold_ns; /* 0: yield instead */
    double margin_percent;
    unsigned passes;    /* of each trace in one pool, for size */
    const char *output; /* of --output, --map or --plot */
};

#endif
