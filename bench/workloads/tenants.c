/* SPDX-License-Identifier: MIT */
/* Churn in a subpool is the usual workload, on another pool. A query is one of its own. */
#include "workloads/tenants.h"

#include "workloads/workloads.h"

#include <errno.h>

static quadpool *siblings[MANY_SIBLINGS];
static quadpool *stuck;
static struct quadpool_ticket ticket;

static quadpool *create(const struct quadpool_config *config)
{
    quadpool *const pool = quadpool_create(config);

    if (pool == NULL)
        job_abandon(OUTCOME_TOO_LARGE, "a pool was not made: %s", quadpool_strerror(errno));
    return pool;
}

static void take_or_abandon(quadpool *pool, size_t size)
{
    if (quadpool_alloc(pool, size, QUADPOOL_NOWAIT) == NULL)
        job_abandon(OUTCOME_FAILED, "a request for %zu bytes was refused: %s", size,
                    quadpool_strerror(errno));
}

/* It has one block, which fills its limit, and a ticket for another. */
static void get_stuck(quadpool *root, size_t size)
{
    stuck = create(
        &(struct quadpool_config){.parent = root, .capacity = quadpool_good_size(root, size)});
    take_or_abandon(stuck, size);
    if (quadpool_submit(stuck, &(struct quadpool_request){.size = size}, &ticket) != NULL ||
        errno != EINPROGRESS)
        job_abandon(OUTCOME_FAILED, "a subpool at its limit did not wait");
}

void tenants_open(struct heap *heap, const struct job *job)
{
    const struct quadpool_config config = {.parent = heap->pool, .capacity = job->config.capacity};

    for (unsigned i = 0; i < job_siblings(job); i++) {
        siblings[i] = create(&config);
        take_or_abandon(siblings[i], job->sizes.least);
    }
    if (job->workload == WORKLOAD_SIBLING_WAITS)
        get_stuck(heap->pool, job->sizes.most);
    if (job->workload == WORKLOAD_SUBPOOL_CHURN || job->workload == WORKLOAD_SIBLING_WAITS)
        heap->pool = create(&config);
}

/* The churning subpool stays, so that the root's statistics show what it has left. */
void tenants_close(struct heap *heap, const struct job *job)
{
    if (stuck != NULL && (quadpool_collect(stuck, &ticket) != NULL || errno != EINPROGRESS))
        job_abandon(OUTCOME_FAILED, "the sibling did not wait to the end");
    quadpool_destroy(stuck);
    for (unsigned i = 0; i < job_siblings(job); i++)
        quadpool_destroy(siblings[i]);
    heap->pool = heap->pools[0];
}

/* An operation is the whole life of a pool. Its blocks are not touched, which would cost a new root
 * page faults that are none of the library's doing. */
static void query(struct worker *worker)
{
    const struct crew *const crew = worker->crew;
    const struct quadpool_config config =
        job_has_subpools(&crew->job)
            ? (struct quadpool_config){.parent = crew->heap.pool,
                                       .capacity = crew->job.config.capacity}
            : crew->job.config;

    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, 1)) {
        quadpool *const pool = create(&config);

        for (unsigned i = 0; i < QUERY_BLOCKS; i++) {
            worker->draw = next_draw(worker->draw);
            take_or_abandon(pool, sizes_pick(&crew->sizes, worker->draw));
        }
        quadpool_destroy(pool);
    }
}

workload_variants query_workload = {[API_POOL] = query};
