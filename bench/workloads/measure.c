/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "workloads/measure.h"

#include "support/text.h"
#include "workloads/tenants.h"
#include "workloads/workloads.h"

#include <math.h>
#include <unistd.h>

/* A run that takes this much longer than planned is stuck. */
#define PATIENCE_SECONDS 600

static workload_function *const *variants_for(const struct job *job)
{
    switch (job->workload) {
    case WORKLOAD_PAIR:
        return pair_workload;
    case WORKLOAD_PRODUCER_CONSUMER:
        return handoff_workload;
    case WORKLOAD_REPLAY:
        return replay_workload;
    case WORKLOAD_REFUSALS:
        return refusals_workload;
    case WORKLOAD_SHORT_THREADS:
        return short_threads_workload;
    case WORKLOAD_MANY_POOLS:
        return many_pools_workload;
    case WORKLOAD_ROOT_QUERY:
    case WORKLOAD_SUBPOOL_QUERY:
    case WORKLOAD_CROWDED_QUERY:
        return query_workload;
    case WORKLOAD_TICKETS:
        return tickets_workload;
    default:
        return job_is_contention(job) ? waiting_workload : churn_workload;
    }
}

static const struct op *receive_trace(size_t count)
{
    struct op *const ops = job_map(count, sizeof *ops);
    if (!receive_all(STDIN_FILENO, ops, count * sizeof *ops))
        job_abandon(OUTCOME_FAILED, "the trace did not arrive");

    /* Allocators disagree about a size of 0, and such a block could not be touched. */
    for (size_t i = 0; i < count; i++)
        ops[i].size += ops[i].size == 0;
    return ops;
}

static void add_up(const struct crew *crew, double *metrics)
{
    static struct histogram waits;
    double squares = 0;

    for (unsigned i = 0; i < crew->job.threads; i++) {
        const struct worker *const worker = &crew->workers[i];
        metrics[METRIC_OPS] += (double)worker->ops;
        metrics[METRIC_REFUSALS] += (double)worker->refusals;
        metrics[METRIC_TIMEOUTS] += (double)worker->timeouts;
        squares += (double)worker->ops * (double)worker->ops;
        histogram_merge(&waits, &worker->waits);
    }

    const double ops = metrics[METRIC_OPS];
    metrics[METRIC_RATE] = ops * NS_PER_SECOND / fmax((double)(crew->stop_ns - crew->start_ns), 1);
    metrics[METRIC_P50] = histogram_quantile(&waits, 0.5);
    metrics[METRIC_P99] = histogram_quantile(&waits, 0.99);
    metrics[METRIC_P999] = histogram_quantile(&waits, 0.999);
    metrics[METRIC_WORST] = (double)waits.most;
    metrics[METRIC_FAIRNESS] = ops > 0 ? ops * ops / (crew->job.threads * squares) : 0; /* Jain's */
}

static void run(struct crew *crew, double *metrics)
{
    const struct job *const job = &crew->job;

    if (job->ops == 0)
        alarm(PATIENCE_SECONDS + (unsigned)(2 * job->run_ns / QUADPOOL_SEC(1)));
    sizes_fill(&crew->sizes, job->sizes, job->seed);
    crew->trace = receive_trace(job->trace_ops);
    crew->queues = handoff_queues(job->threads);
    crew->work = variants_for(job)[crew->heap.api];

    crew_warm_up(crew);
    if (job_is_contention(job)) {
        const struct heap_counts before = heap_count(&crew->heap);
        crew_time(crew);
        const struct heap_counts after = heap_count(&crew->heap);
        metrics[METRIC_WAITS] = (double)(after.waits - before.waits);
        metrics[METRIC_CONTENDED] = (double)(after.contended - before.contended);
    } else {
        crew_time(crew);
    }
    crew_join(crew);
    add_up(crew, metrics);
}

static bool was_refused(const struct crew *crew)
{
    for (unsigned i = 0; i < crew->job.threads; i++) {
        if (crew->workers[i].refused)
            return true;
    }
    return false;
}

int measure_main(void)
{
    static struct crew crew;
    static struct result result;

    if (!receive_all(STDIN_FILENO, &crew.job, sizeof crew.job))
        fail_usage("%s is for the program's own use", MEASURE_ARGUMENT);

    heap_open(&crew.heap, &crew.job);
    if (job_has_subpools(&crew.job))
        tenants_open(&crew.heap, &crew.job);
    if (crew.job.threads > 0)
        run(&crew, result.metrics);
    if (job_has_subpools(&crew.job))
        tenants_close(&crew.heap, &crew.job);
    heap_close(&crew.heap, &crew.job);

    /* Only now, so that a pool that refused has been checked like any other. */
    if (crew.job.on_budget && was_refused(&crew))
        result.outcome = OUTCOME_REFUSED;
    return send_all(STDIN_FILENO, &result, sizeof result) ? EXIT_SUCCESS : EXIT_FAILURE;
}
