/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "workloads/heap.h"

#include "support/os.h"
#include "workloads/peer.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

static void open_pools(struct heap *heap, const struct job *job)
{
    static quadpool *pools[MANY_POOLS];

    if (job->allocator.no_membarrier && !os_forbid_membarrier())
        job_abandon(OUTCOME_ABSENT, "membarrier cannot be forbidden here");

    *heap = (struct heap){.api = API_POOL,
                          .pools = pools,
                          .pool_count = job->workload == WORKLOAD_MANY_POOLS ? MANY_POOLS : 1,
                          .pool_alloc = quadpool_alloc,
                          .pool_realloc = quadpool_realloc,
                          .pool_free = quadpool_free};
    for (size_t i = 0; i < heap->pool_count; i++) {
        pools[i] = quadpool_create(&job->config);
        if (pools[i] == NULL)
            job_abandon(OUTCOME_TOO_LARGE, "%s",
                        errno == EINVAL ? quadpool_config_error(&job->config) : strerror(errno));
    }
    heap->pool = pools[0];
}

static void open_malloc(struct heap *heap, const struct job *job)
{
    static struct budget budget;
    const struct allocator *const allocator = &job->allocator;

    if (allocator->family == FAMILY_PRELOADED)
        peer_check(allocator->library);

    *heap = (struct heap){
        .api = API_MALLOC, .plain_alloc = malloc, .plain_realloc = realloc, .plain_free = free};
    if (allocator->family == FAMILY_BUDGET) {
        budget_init(&budget, job->config.capacity);
        heap->budget = &budget;
    }
}

/* ISO C has no cast from the result of dlsym to a pointer to a function. */
static void look_up(void *library, const char *name, void *function_pointer)
{
    void *const address = dlsym(library, name);
    if (address == NULL)
        job_abandon(OUTCOME_ABSENT, "has no %s", name);
    memcpy(function_pointer, &address, sizeof address);
}

static void open_memkind(struct heap *heap, const struct job *job)
{
    void *const library = dlopen(job->allocator.library, RTLD_NOW);
    if (library == NULL)
        peer_missing(job->allocator.library);

    int (*create_fixed)(void *memory, size_t size, struct memkind **kind) = NULL;
    *heap = (struct heap){.api = API_MEMKIND};
    look_up(library, "memkind_create_fixed", &create_fixed);
    look_up(library, "memkind_malloc", &heap->kind_alloc);
    look_up(library, "memkind_realloc", &heap->kind_realloc);
    look_up(library, "memkind_free", &heap->kind_free);

    const size_t capacity = job->config.capacity;
    const int error = create_fixed(job_map(capacity, 1), capacity, &heap->kind);
    if (error != 0)
        job_abandon(OUTCOME_FAILED, "memkind_create_fixed returned %d", error);
}

void heap_open(struct heap *heap, const struct job *job)
{
    if (job->allocator.family == FAMILY_POOL)
        open_pools(heap, job);
    else if (job->allocator.family == FAMILY_MEMKIND)
        open_memkind(heap, job);
    else
        open_malloc(heap, job);
}

void heap_close(struct heap *heap, const struct job *job)
{
    for (size_t i = 0; i < heap->pool_count; i++) {
        const char *const broken = quadpool_check(heap->pools[i]);
        if (broken != NULL)
            job_abandon(OUTCOME_FAILED, "broken invariant: %s", broken);

        struct quadpool_stats stats;
        quadpool_get_stats(heap->pools[i], &stats);
        if (stats.misuses > 0)
            job_abandon(OUTCOME_FAILED, "the pool rejected a free");
        if (stats.blocks > 0 && job->workload != WORKLOAD_REFUSALS)
            job_abandon(OUTCOME_FAILED, "%zu blocks are live after all were freed", stats.blocks);
        quadpool_destroy(heap->pools[i]);
    }
}

struct heap_counts heap_count(const struct heap *heap)
{
    struct heap_counts counts = {0};
    if (heap->pool != NULL) {
        struct quadpool_stats stats;
        quadpool_get_stats(heap->pool, &stats);
        counts = (struct heap_counts){stats.waits, stats.contended};
    } else if (heap->budget != NULL) {
        pthread_mutex_lock(&heap->budget->mutex);
        counts = (struct heap_counts){heap->budget->waits, heap->budget->contended};
        pthread_mutex_unlock(&heap->budget->mutex);
    }
    return counts;
}
