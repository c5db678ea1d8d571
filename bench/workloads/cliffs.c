/* SPDX-License-Identifier: MIT */
/* Workloads on which a thread cache cannot earn its keep. */
#include "workloads/workloads.h"

#include <errno.h>
#include <string.h>

/* Churn that turns to the next pool for every operation. Each pool has a share of the slots. */
ALWAYS_INLINE void many_pools(struct worker *worker, enum api api)
{
    struct heap heap = worker->crew->heap;
    const struct sizes *const sizes = &worker->crew->sizes;
    const uint32_t share = worker->crew->job.live / MANY_POOLS;
    uint64_t draw = worker->draw;
    size_t turn = 0;

    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, n)) {
        for (unsigned i = 0; i < n; i++) {
            draw = next_draw(draw);
            turn = turn + 1 < MANY_POOLS ? turn + 1 : 0;
            heap.pool = api == API_POOL ? heap.pools[turn] : NULL;

            void **const slot = &worker->slots[turn * share + draw_below(draw, share)];
            discard(&heap, api, *slot);
            *slot = obtain(worker, &heap, api, sizes_pick(sizes, draw));
        }
    }
    for (turn = 0; turn < MANY_POOLS; turn++) {
        heap.pool = api == API_POOL ? heap.pools[turn] : NULL;
        discard_all(&heap, api, &worker->slots[turn * share], share);
    }
}

DEFINE_WORKLOAD(many_pools_workload, many_pools);

/* Borrows the worker, whose own thread waits meanwhile. */
static void *live_briefly(void *argument)
{
    struct worker *const worker = argument;
    const struct heap *const heap = &worker->crew->heap;

    for (unsigned slot = 0; slot < SHORT_THREAD_BLOCKS; slot++) {
        worker->draw = next_draw(worker->draw);
        const size_t size = sizes_pick(&worker->crew->sizes, worker->draw);
        worker->slots[slot] = obtain(worker, heap, heap->api, size);
    }
    discard_all(heap, heap->api, worker->slots, SHORT_THREAD_BLOCKS);
    return NULL;
}

/* An operation is the whole life of a thread. */
static void short_threads(struct worker *worker)
{
    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, 1)) {
        pthread_t thread;
        const int error = thread_start(&thread, live_briefly, worker);
        if (error != 0)
            job_abandon(OUTCOME_TOO_LARGE, "a thread did not start: %s", strerror(error));
        pthread_join(thread, NULL);
    }
}

workload_variants short_threads_workload = {short_threads, short_threads, short_threads};

/* An operation is a refusal. The blocks that fill the pool stay until it is destroyed. */
static void refusals(struct worker *worker)
{
    const struct heap heap = worker->crew->heap;
    const struct sizes *const sizes = &worker->crew->sizes;
    uint64_t draw = worker->draw;

    do
        draw = next_draw(draw);
    while (heap_alloc(&heap, API_POOL, sizes_pick(sizes, draw)) != NULL);
    while (heap_alloc(&heap, API_POOL, worker->crew->job.sizes.least) != NULL)
        continue;

    unsigned refused = 0;
    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, refused)) {
        refused = 0;
        for (unsigned i = 0; i < n; i++) {
            draw = next_draw(draw);
            refused += heap_alloc(&heap, API_POOL, sizes_pick(sizes, draw)) == NULL;
        }
        if (refused > 0 && errno != ENOMEM)
            job_abandon(OUTCOME_FAILED, "a full pool answered: %s", quadpool_strerror(errno));
    }
}

workload_variants refusals_workload = {[API_POOL] = refusals};
