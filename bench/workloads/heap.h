/* SPDX-License-Identifier: MIT */
/* The allocator under test, in the measuring process.
 *
 * Every allocator is reached in the same way: by one indirect call to its own entry point in
 * its shared library. So none pays for a wrapper, and the compiler can drop no call. */
#ifndef BENCH_HEAP_H
#define BENCH_HEAP_H

#include "job/job.h"
#include "workloads/budget.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* The shape of the calls. Each timed loop is compiled once for each. */
enum api { API_POOL, API_MALLOC, API_MEMKIND, API_COUNT };

struct memkind;

struct heap {
    enum api api;

    quadpool **pools;
    size_t pool_count;
    quadpool *pool; /* the one in use */
    void *(*pool_alloc)(quadpool *pool, size_t size, int64_t timeout_ns);
    void *(*pool_realloc)(quadpool *pool, void *block, size_t size);
    int (*pool_free)(quadpool *pool, void *block);

    void *(*plain_alloc)(size_t size);
    void *(*plain_realloc)(void *block, size_t size);
    void (*plain_free)(void *block);
    struct budget *budget;

    struct memkind *kind;
    void *(*kind_alloc)(struct memkind *kind, size_t size);
    void *(*kind_realloc)(struct memkind *kind, void *block, size_t size);
    void (*kind_free)(struct memkind *kind, void *block);
};

/* Abandons the job if the allocator is absent, or its memory cannot be had. */
void heap_open(struct heap *heap, const struct job *job);

/* The threads are gone. Abandons the job if a pool is not as it must be. */
void heap_close(struct heap *heap, const struct job *job);

struct heap_counts {
    uint64_t waits;
    uint64_t contended;
};

struct heap_counts heap_count(const struct heap *heap);

ALWAYS_INLINE void *heap_alloc(const struct heap *heap, enum api api, size_t size)
{
    if (api == API_POOL)
        return heap->pool_alloc(heap->pool, size, QUADPOOL_NOWAIT);
    return api == API_MALLOC ? heap->plain_alloc(size) : heap->kind_alloc(heap->kind, size);
}

ALWAYS_INLINE void *heap_realloc(const struct heap *heap, enum api api, void *block, size_t size)
{
    if (api == API_POOL)
        return heap->pool_realloc(heap->pool, block, size);
    return api == API_MALLOC ? heap->plain_realloc(block, size)
                             : heap->kind_realloc(heap->kind, block, size);
}

/* A free that a pool rejects shows in its statistics, which heap_close reads. */
ALWAYS_INLINE void heap_free(const struct heap *heap, enum api api, void *block)
{
    if (api == API_POOL)
        heap->pool_free(heap->pool, block);
    else if (api == API_MALLOC)
        heap->plain_free(block);
    else
        heap->kind_free(heap->kind, block);
}

#endif
