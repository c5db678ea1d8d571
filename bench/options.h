/* SPDX-License-Identifier: MIT */
/* The command line. */
#ifndef BENCH_OPTIONS_H
#define BENCH_OPTIONS_H

#include "allocator.h"
#include "report.h"

#define MAX_THREADS 1024
#define MAX_THREAD_COUNTS 32

/* The order matters: option_values.c names ranges of commands. */
enum command {
    COMMAND_OVERVIEW,
    COMMAND_THROUGHPUT,
    COMMAND_CONTENTION,
    COMMAND_FRAGMENTATION,
    COMMAND_CLIFFS,
    COMMAND_REPLAY,
    COMMAND_SIZE,
    COMMAND_RECORD,
    COMMAND_COUNT
};

/* The order matters: each command runs a range of these, and workload_names follows it. */
enum workload {
    /* throughput; the summary covers the first four, and cliffs also runs nearly-full */
    WORKLOAD_PAIR,
    WORKLOAD_SMALL_CHURN,
    WORKLOAD_LARGE_CHURN,
    WORKLOAD_PRODUCER_CONSUMER,
    WORKLOAD_NEARLY_FULL,
    WORKLOAD_REPLAY,
    /* cliffs */
    WORKLOAD_REFUSALS,
    WORKLOAD_SHORT_THREADS,
    WORKLOAD_FEW_CACHES,
    WORKLOAD_MANY_POOLS,
    WORKLOAD_LIVE_BLOCKS,
    WORKLOAD_NO_MEMBARRIER,
    /* contention */
    WORKLOAD_NOWAIT,
    WORKLOAD_TIMEOUT,
    WORKLOAD_FOREVER,
    WORKLOAD_COUNT
};

extern const char *const workload_names[WORKLOAD_COUNT];

#define BIT(n) (1U << (n))

struct size_range {
    uint32_t least;
    uint32_t most;
};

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

    unsigned workloads;                  /* a BIT for each */
    unsigned threads[MAX_THREAD_COUNTS]; /* ascending */
    size_t thread_counts;
    struct size_range sizes;
    struct size_range large_sizes;
    uint32_t live; /* 0: as the workload has it */
    double run_ns;
    uint64_t ops; /* if not 0, run so many and ignore run_ns */
    unsigned repeat;
    uint64_t seed;
    double timeout_ns;
    double hold_ns; /* 0: yield instead */
    double margin_percent;
    const char *output; /* of --output, --map or --plot */
};

/* Exits after --help, --version or a mistake. */
void options_parse(struct options *options, int argc, char **argv);

/* Gives every choice that is still open the default of options->command. */
void options_complete(struct options *options);

#endif
