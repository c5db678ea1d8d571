/* SPDX-License-Identifier: MIT */
/* The timed loops, and the steps that they share. */
#ifndef BENCH_WORKLOADS_H
#define BENCH_WORKLOADS_H

#include "support/random.h"
#include "workloads/crew.h"

/* Each is compiled once for every enum api, so that no loop has to ask whom it calls. */
typedef workload_function *const workload_variants[API_COUNT];

extern workload_variants pair_workload;
extern workload_variants churn_workload;
extern workload_variants many_pools_workload;
extern workload_variants short_threads_workload;
extern workload_variants refusals_workload;
extern workload_variants query_workload;
extern workload_variants handoff_workload;
extern workload_variants replay_workload;
extern workload_variants waiting_workload;
extern workload_variants tickets_workload;

#define DEFINE_VARIANT(loop, suffix, api)                                                          \
    static void loop##suffix(struct worker *worker)                                                \
    {                                                                                              \
        loop(worker, api);                                                                         \
    }

#define DEFINE_WORKLOAD(name, loop)                                                                \
    DEFINE_VARIANT(loop, _on_pool, API_POOL)                                                       \
    DEFINE_VARIANT(loop, _on_malloc, API_MALLOC)                                                   \
    DEFINE_VARIANT(loop, _on_memkind, API_MEMKIND)                                                 \
    workload_variants name = {loop##_on_pool, loop##_on_malloc, loop##_on_memkind}

/* The queues that handoff_workload needs. */
struct queue *handoff_queues(unsigned threads);

/* As a program would, a workload writes to a new block, and reads it before the free. */
ALWAYS_INLINE void *use_new(struct worker *worker, void *block, size_t size)
{
    if (block != NULL)
        *(volatile char *)block = 1;
    else
        crew_note_refusal(worker, size);
    return block;
}

ALWAYS_INLINE void *obtain(struct worker *worker, const struct heap *heap, enum api api,
                           size_t size)
{
    return use_new(worker, heap_alloc(heap, api, size), size);
}

ALWAYS_INLINE void discard(const struct heap *heap, enum api api, void *block)
{
    if (block != NULL) {
        (void)*(volatile char *)block;
        heap_free(heap, api, block);
    }
}

ALWAYS_INLINE void discard_all(const struct heap *heap, enum api api, void **slots, size_t count)
{
    for (size_t slot = 0; slot < count; slot++) {
        discard(heap, api, slots[slot]);
        slots[slot] = NULL;
    }
}

#endif
