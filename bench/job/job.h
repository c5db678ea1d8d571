/* SPDX-License-Identifier: MIT */
/* One timed run, which gets a process of its own, and what that process answers.
 *
 * The job, then the operations of its trace, go down a socket that is the standard input of
 * the process. The result comes back up it. */
#ifndef BENCH_JOB_H
#define BENCH_JOB_H

#include "job/allocator.h"
#include "job/sizes.h"
#include "support/fail.h"

/* The first argument of a measuring process. It is no part of the command line's contract. */
#define MEASURE_ARGUMENT "--internal-measure"

#define QUEUE_LENGTH 4096 /* blocks between a producer and its consumer */
#define SHORT_THREAD_BLOCKS 16
#define MANY_POOLS 100
#define QUERY_BLOCKS 20
#define FEW_SIBLINGS 10
#define MANY_SIBLINGS 10000
#define CLIENT_BYTES 256 /* at most, for a ticket and what its loop keeps with it */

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
    /* tenants, which also runs small-churn */
    WORKLOAD_PARENT_CHURN,
    WORKLOAD_SUBPOOL_CHURN,
    WORKLOAD_SIBLING_WAITS,
    WORKLOAD_ROOT_QUERY,
    WORKLOAD_SUBPOOL_QUERY,
    WORKLOAD_CROWDED_QUERY,
    /* contention */
    WORKLOAD_NOWAIT,
    WORKLOAD_TIMEOUT,
    WORKLOAD_FOREVER,
    WORKLOAD_TICKETS,
    WORKLOAD_COUNT
};

extern const char *const workload_names[WORKLOAD_COUNT];

struct job {
    struct allocator allocator;
    struct quadpool_config config; /* of a peer, only the capacity */
    bool on_budget;                /* a refusal is an outcome, and not a failure */
    enum workload workload;
    unsigned threads; /* 0 only asks whether the allocator is there */
    uint32_t live;    /* slots for blocks, or tickets, in each thread */
    uint32_t active;  /* the first so many of them churn */
    struct size_range sizes;
    size_t trace_ops;
    uint64_t seed;
    uint64_t ops; /* if not 0, run so many and ignore run_ns */
    int64_t run_ns;
    int64_t timeout_ns;
    int64_t hold_ns;
};

static inline bool job_is_query(const struct job *job)
{
    return job->workload >= WORKLOAD_ROOT_QUERY && job->workload <= WORKLOAD_CROWDED_QUERY;
}

static inline bool job_has_subpools(const struct job *job)
{
    return job->workload >= WORKLOAD_PARENT_CHURN && job->workload <= WORKLOAD_CROWDED_QUERY &&
           job->workload != WORKLOAD_ROOT_QUERY;
}

/* Those that stand beside a query. Each holds a block. */
static inline unsigned job_siblings(const struct job *job)
{
    return job->workload == WORKLOAD_CROWDED_QUERY   ? MANY_SIBLINGS
           : job->workload == WORKLOAD_SUBPOOL_QUERY ? FEW_SIBLINGS
                                                     : 0;
}

static inline bool job_is_contention(const struct job *job)
{
    return job->workload >= WORKLOAD_NOWAIT;
}

enum metric {
    METRIC_RATE, /* operations a second, all threads together */
    METRIC_OPS,
    METRIC_REFUSALS,
    METRIC_TIMEOUTS,
    METRIC_WAITS,
    METRIC_CONTENDED,
    METRIC_P50,
    METRIC_P99,
    METRIC_P999,
    METRIC_WORST,
    METRIC_FAIRNESS,
    METRIC_COUNT
};

enum outcome {
    OUTCOME_MEASURED,
    OUTCOME_ABSENT,
    OUTCOME_TOO_LARGE,
    OUTCOME_REFUSED,
    OUTCOME_FAILED
};

struct result {
    enum outcome outcome;
    char cause[200]; /* of any other outcome; for an absent peer, what its library does */
    double metrics[METRIC_COUNT];
};

/* Each moves all the bytes, or returns false. */
bool send_all(int socket, const void *data, size_t size);
bool receive_all(int socket, void *data, size_t size);

/* In the measuring process: ends it with this outcome, from any thread. */
PRINTF_LIKE(2) _Noreturn void job_abandon(enum outcome outcome, const char *format, ...);

/* In the measuring process: os_map, which abandons the job if it fails. */
__attribute__((returns_nonnull)) void *job_map(size_t count, size_t size);

#endif
