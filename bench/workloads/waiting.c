/* SPDX-License-Identifier: MIT */
/* Contention: each thread asks for one block, holds it for a moment and frees it. No thread
 * waits while it holds a block, so there is no deadlock. */
#include "config.h"

#include "workloads/waiting.h"

#include "support/os.h"
#include "workloads/workloads.h"

#include <errno.h>
#include <sched.h>

void waiting_hold(void *block, int64_t hold_ns)
{
    *(volatile char *)block = 1;
    if (hold_ns == 0) {
        sched_yield();
        return;
    }
    const int64_t end = os_now_ns() + hold_ns;
    while (os_now_ns() < end)
        continue;
}

void waiting_note(struct worker *worker, int64_t waited_ns, enum phase before, enum phase after)
{
    /* Any wait that overlaps the interval counts, or a request that starved would not. */
    if (before != PHASE_STOPPED && after != PHASE_WARMING)
        histogram_add(&worker->waits, (uint64_t)waited_ns);
}

/* Each timeout mode has one way to fail, or none. */
static void note_failure(struct worker *worker, int error, bool timed)
{
    const enum workload mode = worker->crew->job.workload;
    if (mode == WORKLOAD_NOWAIT && error == ENOMEM) {
        worker->refusals += timed;
        sched_yield();
    } else if (mode == WORKLOAD_TIMEOUT && error == ETIMEDOUT) {
        worker->timeouts += timed;
    } else {
        job_abandon(OUTCOME_FAILED, "a request failed: %s", quadpool_strerror(error));
    }
}

/* Returns whether the request was granted. */
static bool request(struct worker *worker, size_t size)
{
    const struct crew *const crew = worker->crew;
    const struct heap *const heap = &crew->heap;
    const int64_t timeout_ns = crew->job.timeout_ns;

    const enum phase before = crew_phase(crew);
    const int64_t start = os_now_ns();
    void *const block = heap->budget != NULL ? budget_alloc(heap->budget, size, timeout_ns)
                                             : quadpool_alloc(heap->pool, size, timeout_ns);
    const int error = errno;
    const int64_t waited = os_now_ns() - start;
    const enum phase after = crew_phase(crew);

    waiting_note(worker, waited, before, after);
    if (block == NULL) {
        note_failure(worker, error, after == PHASE_TIMING);
        return false;
    }

    waiting_hold(block, crew->job.hold_ns);
    if (heap->budget != NULL)
        budget_free(heap->budget, block, size);
    else
        quadpool_free(heap->pool, block);
    return true;
}

static void waiting(struct worker *worker)
{
    bool granted = true;
    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, granted)) {
        /* A failed request is made again, or a large one could be dodged for a small one. */
        if (granted)
            worker->draw = next_draw(worker->draw);
        granted = request(worker, sizes_pick(&worker->crew->sizes, worker->draw));
    }
}

workload_variants waiting_workload = {[API_POOL] = waiting, [API_MALLOC] = waiting};
