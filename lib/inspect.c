/* SPDX-License-Identifier: MIT */
/* The calls that look inside a pool. */
#include "pool.h"

#include <errno.h>

bool quadpool_contains(const quadpool *pool, const void *address)
{
    return (uintptr_t)address + pool->minus_memory < pool->capacity;
}

/* ---- Statistics ------------------------------------------------------------------- */

static uint64_t longest_wait(const quadpool *pool)
{
    const int64_t now = quadpool_os_now();
    uint64_t longest = pool->counters.longest_wait_ns;

    for (const struct waiter *waiter = pool->waiters.first; waiter != NULL; waiter = waiter->next)
        if ((uint64_t)(now - waiter->since) > longest)
            longest = (uint64_t)(now - waiter->since);
    return longest;
}

/* A block that moves between caches while they are counted can be seen twice. */
static uint32_t at_most(uint64_t counted, uint32_t limit)
{
    return counted < limit ? (uint32_t)counted : limit;
}

void quadpool_get_stats(quadpool *pool, struct quadpool_stats *stats)
{
    pool_lock(pool);

    const struct space *const space = &pool->space;
    const struct cache_total total = quadpool_caches_total(&pool->caches);
    const uint32_t allocated = space->units - space->free;
    const uint32_t cached = at_most(total.units, allocated);
    *stats = (struct quadpool_stats){
        .capacity = pool->capacity,
        .used = bytes_of(pool, allocated - cached),
        .cached = bytes_of(pool, cached),
        .peak = bytes_of(pool, space->units - space->least_free),
        .largest_free = bytes_of(pool, space_largest_free(space)),
        .blocks = space->blocks - at_most(total.blocks, space->blocks),
        .waiting = pool->waiters.length,
        .waits = pool->counters.waits,
        .wait_ns = pool->counters.wait_ns,
        .longest_wait_ns = longest_wait(pool),
        .too_big = pool->counters.too_big,
        .refusals = pool->counters.refusals,
        .timeouts = pool->counters.timeouts,
        .misuses = pool->counters.misuses,
        .contended = pool->counters.contended,
    };
    pool_unlock(pool);
}

void quadpool_reset_stats(quadpool *pool)
{
    pool_lock(pool);
    pool->counters = (struct counters){0};
    pool->space.least_free = pool->space.free;
    pool_unlock(pool);
}

/* ---- Visiting every block --------------------------------------------------------- */

int quadpool_walk(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                  void *arg)
{
    /* The visitor may reach a cancellation point, such as a write, with the pool locked. */
    const int cancellation = quadpool_os_defer_cancellation();
    int result = 0;

    pool_lock(pool);
    quadpool_gather(pool);
    for (uint32_t offset = 0; offset < pool->space.units && result == 0;) {
        const struct extent extent = space_block_at(&pool->space, offset);
        const struct quadpool_block block = {.data = address_of(pool, offset),
                                             .size = bytes_of(pool, extent.units),
                                             .live = extent.allocated,
                                             .level = extent.level,
                                             .index = pool->is_buddy ? offset / extent.units : 0};

        result = visit(&block, arg);
        offset += extent.units;
    }
    pool_unlock(pool);
    quadpool_os_restore_cancellation(cancellation);
    return result;
}

/* Free buddy blocks may touch, and a page may span several. */
static void discard_free_runs(const quadpool *pool)
{
    uint32_t run = 0;

    for (uint32_t offset = 0; offset < pool->space.units;) {
        const struct extent block = space_block_at(&pool->space, offset);

        if (block.allocated && run < offset)
            quadpool_os_discard(address_of(pool, run), bytes_of(pool, offset - run));
        offset += block.units;
        if (block.allocated)
            run = offset;
    }
    quadpool_os_discard(address_of(pool, run), bytes_of(pool, pool->space.units - run));
}

void quadpool_trim(quadpool *pool)
{
    pool_lock(pool);
    quadpool_gather(pool);
    if (pool->mapped_memory)
        discard_free_runs(pool);
    pool_unlock(pool);
}

/* ---- Words ------------------------------------------------------------------------ */

const char *quadpool_strerror(int error)
{
    switch (error) {
    case 0:
        return "no error";
    case E2BIG:
        return "even the empty pool could not serve the request";
    case ECANCELED:
        return "the pool is closed";
    case ENOMEM:
        return "not enough free memory";
    case ETIMEDOUT:
        return "the timeout ran out";
    case EINVAL:
        return "not a live block of this pool, or an invalid request or configuration";
    case EPERM:
        return "another thread owns the block";
    default:
        return "not an error that a pool reports";
    }
}

const char *quadpool_version(void)
{
    return QUADPOOL_VERSION;
}
