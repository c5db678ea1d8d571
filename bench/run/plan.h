/* SPDX-License-Identifier: MIT */
/* Turns a workload into a job, with a pool that is sized to it. */
#ifndef BENCH_PLAN_H
#define BENCH_PLAN_H

#include "run/options.h"
#include "trace/trace.h"

/* What all the allocators that are compared must do. */
struct work {
    enum workload workload;
    unsigned threads;
    const struct trace *trace; /* replay only */
    double budget;             /* replay only: of the pools, or 0 for ample room */
    uint32_t live;             /* live-blocks only: so many, of which active churn */
    uint32_t active;
};

/* Returns the bytes of memory that the job may need. A pool that cannot be made within
 * its budget gets a capacity of 0. */
double plan_job(struct job *job, const struct options *options, const struct work *work,
                const struct allocator *allocator);

#endif
