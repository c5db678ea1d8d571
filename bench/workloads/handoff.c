/* SPDX-License-Identifier: MIT */
/* Producer to consumer: of every two threads, one only allocates and the other only frees.
 * A thread left over takes turns at both ends of a queue of its own. */
#include "config.h"

#include "workloads/workloads.h"

#include <sched.h>

struct queue {
    alignas(CACHE_LINE) atomic_uint produced;
    atomic_bool closed;
    alignas(CACHE_LINE) atomic_uint consumed;
    alignas(CACHE_LINE) void *blocks[QUEUE_LENGTH];
};

struct queue *handoff_queues(unsigned threads)
{
    return job_map((threads + 1) / 2, sizeof(struct queue));
}

/* These move up to most blocks, and return how many. Both ends publish a batch at a time, so
 * that the queue costs little beside the allocator. */
ALWAYS_INLINE unsigned produce(struct worker *worker, enum api api, struct queue *queue,
                               unsigned most)
{
    const struct heap heap = worker->crew->heap;
    const struct sizes *const sizes = &worker->crew->sizes;
    const unsigned first = atomic_load_explicit(&queue->produced, memory_order_relaxed);
    const unsigned room =
        QUEUE_LENGTH - (first - atomic_load_explicit(&queue->consumed, memory_order_acquire));
    const unsigned count = room < most ? room : most;
    uint64_t draw = worker->draw;

    for (unsigned i = first; i != first + count; i++) {
        draw = next_draw(draw);
        queue->blocks[i % QUEUE_LENGTH] = obtain(worker, &heap, api, sizes_pick(sizes, draw));
    }
    if (api == API_POOL && (worker->crew->job.config.flags & QUADPOOL_OWNED)) {
        for (unsigned i = first; i != first + count; i++)
            quadpool_disown(heap.pool, queue->blocks[i % QUEUE_LENGTH]);
    }
    worker->draw = draw;
    atomic_store_explicit(&queue->produced, first + count, memory_order_release);
    return count;
}

ALWAYS_INLINE unsigned consume(struct worker *worker, enum api api, struct queue *queue,
                               unsigned most)
{
    const struct heap heap = worker->crew->heap;
    const unsigned first = atomic_load_explicit(&queue->consumed, memory_order_relaxed);
    const unsigned ready = atomic_load_explicit(&queue->produced, memory_order_acquire) - first;
    const unsigned count = ready < most ? ready : most;

    for (unsigned i = first; i != first + count; i++)
        discard(&heap, api, queue->blocks[i % QUEUE_LENGTH]);
    atomic_store_explicit(&queue->consumed, first + count, memory_order_release);
    return count;
}

/* An operation is counted where it ends, at the consumer. */
ALWAYS_INLINE void handoff(struct worker *worker, enum api api)
{
    struct queue *const queue = &worker->crew->queues[worker->index / 2];
    const bool producer = worker->index % 2 == 0;
    const bool alone = producer && worker->index + 1 == worker->crew->job.threads;
    bool producing = producer;
    unsigned freed = 0;

    for (unsigned n = crew_begin(worker); n > 0; n = crew_next(worker, freed)) {
        const unsigned moved =
            producing ? produce(worker, api, queue, n) : consume(worker, api, queue, n);
        freed = producing ? 0 : moved;
        if (moved == 0 && alone)
            producing = !producing;
        else if (moved == 0)
            sched_yield();
    }

    if (producer)
        atomic_store(&queue->closed, true);
    if (!producer || alone) {
        while (!atomic_load(&queue->closed))
            sched_yield();
        consume(worker, api, queue, QUEUE_LENGTH);
    }
}

DEFINE_WORKLOAD(handoff_workload, handoff);
