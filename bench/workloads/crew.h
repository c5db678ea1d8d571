/* SPDX-License-Identifier: MIT */
/* The threads of a timed run. They prepare, warm up, are timed over one common interval, and
 * clean up. A workload has this shape:
 *
 *     prepare;
 *     for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, n))
 *         do n operations;
 *     clean up;
 */
#ifndef BENCH_CREW_H
#define BENCH_CREW_H

#include "support/histogram.h"
#include "support/threads.h"
#include "trace/trace.h"
#include "workloads/heap.h"

#include <stdalign.h>

#define CACHE_LINE 128

enum phase { PHASE_WARMING, PHASE_TIMING, PHASE_STOPPED };

struct worker;
typedef void workload_function(struct worker *worker);

/* While the threads run, only the phase changes, and counted once. */
struct crew {
    struct job job;
    struct heap heap;
    struct sizes sizes;
    const struct op *trace;
    struct queue *queues; /* one for every two workers */
    workload_function *work;
    struct worker *workers;
    struct gate gate;
    _Atomic enum phase phase;
    atomic_bool counted; /* some operation has ended inside the interval */
    int64_t start_ns;
    int64_t stop_ns;
};

struct worker {
    alignas(CACHE_LINE) struct crew *crew;
    pthread_t thread;
    unsigned index;
    uint64_t draw; /* the first of its random numbers */
    void **slots;  /* job.live of them */
    unsigned batch_refusals;
    bool refused; /* at any time, timed or not */

    /* Of the timed interval. */
    uint64_t ops;
    uint64_t refusals;
    uint64_t timeouts;
    struct histogram waits;
};

/* The steps of the main thread, in order. */
void crew_warm_up(struct crew *crew);
void crew_time(struct crew *crew);
void crew_join(struct crew *crew);

/* These return how many operations to do before asking again, or 0 to stop. crew_next counts
 * those that were tried since the last call, less the worker's batch_refusals. */
unsigned crew_begin(struct worker *worker);
unsigned crew_next(struct worker *worker, unsigned tried);

/* Counts a refusal in a pool that is nearly full or on a budget. Anywhere else, abandons the job.
 */
__attribute__((cold)) void crew_note_refusal(struct worker *worker, size_t size);

static inline enum phase crew_phase(const struct crew *crew)
{
    return atomic_load_explicit(&crew->phase, memory_order_relaxed);
}

#endif
