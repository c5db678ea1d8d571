/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "workloads/crew.h"

#include "support/os.h"
#include "support/random.h"

#include <errno.h>
#include <string.h>

/* Long enough to hide the cost of asking, and short beside the timed interval. */
#define BATCH 256

static void *run_worker(void *argument)
{
    struct worker *const worker = argument;
    worker->crew->work(worker);
    return NULL;
}

void crew_warm_up(struct crew *crew)
{
    const struct job *const job = &crew->job;

    gate_init(&crew->gate, job->threads + 1);
    atomic_init(&crew->phase, job->ops != 0 ? PHASE_TIMING : PHASE_WARMING);
    crew->workers = job_map(job->threads, sizeof *crew->workers);
    for (unsigned i = 0; i < job->threads; i++) {
        struct worker *const worker = &crew->workers[i];
        worker->crew = crew;
        worker->index = i;
        worker->draw = scramble(scramble(job->seed) + i);
        worker->slots = job_map(job->live, sizeof *worker->slots);

        const int error = thread_start(&worker->thread, run_worker, worker);
        if (error != 0)
            job_abandon(OUTCOME_TOO_LARGE, "thread %u did not start: %s", i + 1, strerror(error));
    }

    gate_pass(&crew->gate);
    if (job->ops == 0)
        os_sleep_ns(job->run_ns / 2);
}

void crew_time(struct crew *crew)
{
    if (crew->job.ops != 0)
        return; /* the one worker reads the clock itself */

    /* Among many busy threads this one may oversleep, so the interval is measured. On a busy
     * machine no worker may have run in it, and then it goes on. */
    crew->start_ns = os_now_ns();
    atomic_store(&crew->phase, PHASE_TIMING);
    do
        os_sleep_ns(crew->job.run_ns);
    while (!atomic_load(&crew->counted));
    crew->stop_ns = os_now_ns();
    atomic_store(&crew->phase, PHASE_STOPPED);
}

void crew_join(struct crew *crew)
{
    for (unsigned i = 0; i < crew->job.threads; i++)
        pthread_join(crew->workers[i].thread, NULL);
}

unsigned crew_begin(struct worker *worker)
{
    struct crew *const crew = worker->crew;

    gate_pass(&crew->gate);
    if (crew->job.ops != 0)
        crew->start_ns = os_now_ns();
    worker->batch_refusals = 0;
    return crew_next(worker, 0);
}

unsigned crew_next(struct worker *worker, unsigned tried)
{
    struct crew *const crew = worker->crew;
    const enum phase phase = crew_phase(crew);

    /* A batch counts if it ends inside the interval. What that adds at the start of the
     * interval, it leaves out at the end. */
    if (phase == PHASE_TIMING && tried > 0) {
        if (!atomic_load_explicit(&crew->counted, memory_order_relaxed))
            atomic_store(&crew->counted, true);
        worker->ops += tried - worker->batch_refusals;
        worker->refusals += worker->batch_refusals;
    }
    worker->batch_refusals = 0;
    if (crew->job.ops == 0)
        return phase == PHASE_STOPPED ? 0 : BATCH;

    const uint64_t left = crew->job.ops - worker->ops - worker->refusals;
    if (left == 0)
        crew->stop_ns = os_now_ns();
    return left < BATCH ? (unsigned)left : BATCH;
}

void crew_note_refusal(struct worker *worker, size_t size)
{
    const struct job *const job = &worker->crew->job;
    const bool allowed = job->on_budget ? errno == ENOMEM || errno == E2BIG
                                        : errno == ENOMEM && job->workload == WORKLOAD_NEARLY_FULL;
    if (!allowed)
        job_abandon(OUTCOME_FAILED, "a request for %zu bytes was refused: %s", size,
                    quadpool_strerror(errno));
    worker->batch_refusals++;
    worker->refused = true;
}
