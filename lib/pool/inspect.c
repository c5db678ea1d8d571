/* SPDX-License-Identifier: MIT */
#include "pool/inspect.h"

#include "cache/inspect.h"
#include "pool/wait.h"
#include "pool/walk.h"

/* ---- Statistics ------------------------------------------------------------------- */

static uint64_t longest_wait(const quadpool *pool)
{
    const int64_t oldest = quadpool_queue_oldest(&pool->waiters.queue);
    const uint64_t under_way = oldest != INT64_MAX ? (uint64_t)(quadpool_os_now() - oldest) : 0;

    return under_way > pool->counters.longest_wait_ns ? under_way : pool->counters.longest_wait_ns;
}

/* A block that moves between caches while they are counted can be seen twice. */
static uint32_t at_most(uint64_t counted, uint32_t limit)
{
    return counted < limit ? (uint32_t)counted : limit;
}

void quadpool_core_get_stats(quadpool *pool, struct quadpool_stats *stats)
{
    ASSERT_LOCKED(pool);
    space_merge(&pool->space);

    const struct space *const space = &pool->space;
    const struct tally total = quadpool_caches_total(&pool->caches);
    const uint32_t allocated = space_allocated(space);
    const uint32_t cached = at_most(total.units, allocated);
    const uint32_t blocks = space->blocks - total.blocks;
    *stats = (struct quadpool_stats){
        .capacity = pool->capacity,
        .used = bytes_of(pool, allocated - cached),
        .cached = bytes_of(pool, cached),
        .peak = bytes_of(pool, space->units - space->least_free),
        .largest_free = bytes_of(pool, space_largest_free(space)),
        .blocks = blocks <= space->units ? blocks : 0,
        .waiting = pool->waiters.queue.length,
        .waits = pool->counters.waits,
        .wait_ns = pool->counters.wait_ns,
        .longest_wait_ns = longest_wait(pool),
        .too_big = pool->counters.too_big,
        .refusals = pool->counters.refusals,
        .timeouts = pool->counters.timeouts,
        .misuses = pool->counters.misuses,
        .contended = pool->counters.contended,
        .limit = pool->capacity,
        .waiting_bytes = pool->waiters.queue.units * pool->min_block,
    };
}

void quadpool_core_reset_stats(quadpool *pool)
{
    ASSERT_LOCKED(pool);
    pool->counters = (struct counters){0};
    pool->space.least_free = pool->space.free;
}

/* ---- Visiting every block --------------------------------------------------------- */

int quadpool_core_walk(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                       void *arg)
{
    quadpool_core_gather(pool);
    FOR_EACH_BLOCK (extent, pool) {
        const struct quadpool_block block = {.data = address_of(pool, extent.offset),
                                             .size = bytes_of(pool, extent.units),
                                             .live = extent.allocated,
                                             .level = extent.level,
                                             .index = extent.index};
        const int result = visit(&block, arg);

        if (result != 0)
            return result;
    }
    return 0;
}
