/* SPDX-License-Identifier: MIT */
#include "run/plan.h"

#include "run/geometry.h"
#include "support/os.h"
#include "support/text.h"

#include <math.h>

/* A roomy pool is so many times its live blocks, or on a small machine at least so many. */
#define AMPLE_ROOM 4.0
#define LEAST_ROOM 1.5
#define SHARE_OF_LIMIT 0.9 /* ample room stops short of the largest pool that could be made */

#define ROOMY_FLOOR (64 * MIB)
#define CACHES_AT_FLOOR 64 /* the threads that such a pool gives a cache by default */
#define SMALL_POOL (16 * MIB)
#define MOST_MIN_BLOCKS 0x1p31 /* the library's limit for one pool */
#define LEAST_ROOTS 512        /* of a buddy, unless its requests need larger ones */
#define NEARLY_FULL 0.9
#define THREADS_PER_BLOCK 4 /* or tickets, under contention */
#define THREADS_PER_CACHE 4 /* in few-caches */
#define BLOCKS_PER_POOL 32  /* in many-pools */

/* memkind takes address space in large pieces for each thread, and touches little of it. */
#define MEMKIND_SPACE_PER_THREAD (32 * MIB)

/* In bytes as the allocator rounds them. */
struct demand {
    double live; /* in all threads together */
    double largest;
};

static uint32_t slots_for(const struct options *options, const struct work *work)
{
    const uint32_t asked = options->live;
    switch (work->workload) {
    case WORKLOAD_SMALL_CHURN:
    case WORKLOAD_FEW_CACHES:
    case WORKLOAD_PARENT_CHURN:
    case WORKLOAD_SUBPOOL_CHURN:
    case WORKLOAD_SIBLING_WAITS:
        return asked != 0 ? asked : 4096;
    case WORKLOAD_LARGE_CHURN:
        return asked != 0 ? asked : 256;
    case WORKLOAD_NEARLY_FULL:
        return asked != 0 ? asked : 16384; /* enough that their sum stays near its mean */
    case WORKLOAD_PRODUCER_CONSUMER:
        return QUEUE_LENGTH;
    case WORKLOAD_REPLAY:
        return work->trace->slot_count;
    case WORKLOAD_SHORT_THREADS:
        return SHORT_THREAD_BLOCKS;
    case WORKLOAD_ROOT_QUERY:
    case WORKLOAD_SUBPOOL_QUERY:
    case WORKLOAD_CROWDED_QUERY:
        return QUERY_BLOCKS;
    case WORKLOAD_MANY_POOLS:
        return MANY_POOLS * BLOCKS_PER_POOL;
    case WORKLOAD_LIVE_BLOCKS:
        return work->live;
    case WORKLOAD_TICKETS:
        return options->tickets;
    default:
        return 1;
    }
}

static struct demand demand_of(const struct job *job, const struct options *options,
                               const struct trace *trace)
{
    const struct allocator *const allocator = &job->allocator;
    if (trace != NULL)
        return (struct demand){job->threads * geometry_peak(options, allocator, trace),
                               geometry_block(options, allocator, (double)trace->largest_request)};

    struct sizes sizes;
    double sum = 0;
    sizes_fill(&sizes, job->sizes, job->seed);
    for (unsigned i = 0; i < SIZE_CHOICES; i++)
        sum += geometry_block(options, allocator, sizes.choices[i]);
    /* The three kinds of query get pools of one size. */
    const double blocks =
        (double)job->live * job->threads + (job_is_query(job) ? MANY_SIBLINGS : 0);
    return (struct demand){sum / SIZE_CHOICES * blocks,
                           geometry_block(options, allocator, job->sizes.most)};
}

static double roomy_capacity(const struct job *job, const struct options *options,
                             struct demand demand)
{
    const double limit =
        fmin(os_usable_memory(), MOST_MIN_BLOCKS * geometry_block(options, &job->allocator, 1));
    const double base = demand.live + job->threads * demand.largest;
    return fmax(fmax(LEAST_ROOM * base, ROOMY_FLOOR),
                fmin(AMPLE_ROOM * base, limit * SHARE_OF_LIMIT));
}

static double capacity_for(const struct job *job, const struct options *options,
                           struct demand demand)
{
    if (job_is_contention(job)) {
        /* Rounded down, so that a buddy never holds more blocks than the budget does. */
        const double grain = job->allocator.placement == QUADPOOL_BUDDY ? demand.largest : 1;
        return fmax(floor(demand.live / THREADS_PER_BLOCK / grain) * grain, demand.largest);
    }

    switch (job->workload) {
    case WORKLOAD_NEARLY_FULL:
        return fmax(demand.live / NEARLY_FULL, demand.largest);
    case WORKLOAD_REFUSALS:
        return fmax(SMALL_POOL, demand.largest);
    case WORKLOAD_MANY_POOLS:
        return fmax(SMALL_POOL, AMPLE_ROOM * (demand.live / MANY_POOLS + demand.largest));
    default:
        return roomy_capacity(job, options, demand);
    }
}

/* This and the next two fill in job->config, and return the bytes that the job may need. */
static double plan_pool(struct job *job, const struct options *options, struct demand demand)
{
    /* Roots no larger than the requests would spare a buddy most of its splits and merges. */
    const double capacity = capacity_for(job, options, demand);
    const double root = fmax(demand.largest, fmin(capacity / LEAST_ROOTS, MIB));
    job->config = geometry_config(options, &job->allocator, capacity, root);

    if (job_has_subpools(job))
        job->config.flags |= QUADPOOL_PARENT;
    if (job->config.caches == 0 && job->workload == WORKLOAD_FEW_CACHES)
        job->config.caches = (job->threads + THREADS_PER_CACHE - 1) / THREADS_PER_CACHE;
    else if (job->config.caches == 0 && job->threads > CACHES_AT_FLOOR && capacity >= ROOMY_FLOOR)
        job->config.caches = job->threads;

    if (job->workload == WORKLOAD_TICKETS)
        return fmin(capacity, demand.live) + (double)CLIENT_BYTES * job->live * job->threads;

    /* Only what is used gets touched, however large a pool the options ask for. */
    return job->workload == WORKLOAD_REFUSALS ? capacity : fmin(capacity, AMPLE_ROOM * demand.live);
}

static double plan_budget(struct job *job, const struct options *options, const struct work *work,
                          struct demand demand)
{
    const double bytes = work->budget * work->threads * (double)work->trace->peak_bytes;
    job->config = geometry_within(options, &job->allocator, bytes, demand.largest);
    job->on_budget = true;
    return fmin(bytes, AMPLE_ROOM * demand.live);
}

static double plan_peer(struct job *job, const struct options *options, struct demand demand)
{
    if (job->allocator.family == FAMILY_BUDGET) {
        const double capacity = capacity_for(job, options, demand);
        job->config.capacity = options->capacity != 0 ? options->capacity : (size_t)capacity;
    } else if (job->allocator.family == FAMILY_MEMKIND) {
        const double space =
            roomy_capacity(job, options, demand) + job->threads * MEMKIND_SPACE_PER_THREAD;
        job->config.capacity = (size_t)(ceil(fmin(space, (double)(SIZE_MAX / 2 + 1)) / MIB) * MIB);
    }
    return LEAST_ROOM * demand.live;
}

double plan_job(struct job *job, const struct options *options, const struct work *work,
                const struct allocator *allocator)
{
    const enum workload workload = work->workload;
    const uint32_t live = slots_for(options, work);

    *job = (struct job){
        .allocator = *allocator,
        .workload = workload,
        .threads = work->threads,
        .live = live,
        .active = work->active != 0 ? work->active : live,
        .sizes = workload == WORKLOAD_LARGE_CHURN ? options->large_sizes : options->sizes,
        .trace_ops = work->trace != NULL ? work->trace->op_count : 0,
        .seed = options->seed,
        .ops = options->ops,
        .run_ns = (int64_t)options->run_ns,
        .timeout_ns = workload == WORKLOAD_FOREVER   ? QUADPOOL_FOREVER
                      : workload == WORKLOAD_TIMEOUT ? (int64_t)options->timeout_ns
                                                     : QUADPOOL_NOWAIT,
        .hold_ns = (int64_t)options->hold_ns,
    };

    const struct demand demand = demand_of(job, options, work->trace);
    if (job_is_contention(job) && options->capacity != 0 &&
        (double)options->capacity < demand.largest)
        fail_usage("--capacity: %s needs %s for the largest of --sizes", allocator->name,
                   bytes_label(demand.largest).text);
    if (allocator->family != FAMILY_POOL)
        return plan_peer(job, options, demand);
    return work->budget != 0 && work->trace != NULL ? plan_budget(job, options, work, demand)
                                                    : plan_pool(job, options, demand);
}
