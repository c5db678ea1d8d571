/* SPDX-License-Identifier: MIT */
#include "inspect/stats.h"

#include "inspect/holdings.h"
#include "pool/family.h"
#include "pool/wait.h"
#include "pool/walk.h"

/* ---- Statistics ------------------------------------------------------------------- */

static uint64_t longest_wait(const quadpool *pool)
{
    const int64_t oldest = quadpool_queue_oldest(&pool->root->waiters.queue, &pool->account);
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
    space_merge(&pool->root->space);

    const struct space *const space = &pool->root->space;
    const struct account *const account = &pool->account;
    const struct tally total = quadpool_family_cached(pool);
    const uint32_t allocated = account_units(account);
    const uint32_t cached = at_most(total.units, allocated);
    const uint32_t blocks = account_blocks(account) - total.blocks;
    *stats = (struct quadpool_stats){
        .capacity = pool == pool->root ? pool->capacity : pool->highest_limit,
        .used = bytes_of(pool, allocated - cached),
        .cached = bytes_of(pool, cached),
        .peak = bytes_of(pool, account->active ? account->peak : space->units - space->least_free),
        .largest_free = bytes_of(pool, space_largest_free(space)),
        .blocks = blocks <= space->units ? blocks : 0,
        .waiting = LOAD_RELAXED(pool->waiting),
        .waits = pool->counters.waits,
        .wait_ns = pool->counters.wait_ns,
        .longest_wait_ns = longest_wait(pool),
        .too_big = pool->counters.too_big,
        .refusals = pool->counters.refusals,
        .timeouts = pool->counters.timeouts,
        .misuses = pool->counters.misuses,
        .contended = pool->counters.contended,
        .limit = account->limit * pool->min_block,
        .waiting_bytes = account->waiting_units * pool->min_block,
        .fragmented = pool->counters.fragmented,
    };
}

void quadpool_core_reset_stats(quadpool *pool)
{
    ASSERT_LOCKED(pool);
    pool->counters = (struct counters){0};
    pool->account.peak = pool->account.units;
    if (pool == pool->root)
        pool->space.least_free = pool->space.free;
}

/* ---- Visiting every block --------------------------------------------------------- */

static struct quadpool_block describe(const quadpool *pool, struct extent extent)
{
    return (struct quadpool_block){.data = address_of(pool, extent.offset),
                                   .size = bytes_of(pool, extent.units),
                                   .live = extent.allocated,
                                   .level = extent.level,
                                   .index = extent.index};
}

static int walk_subpool(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                        void *arg)
{
    FOR_EACH_HOLDING (holding, pool) {
        const struct quadpool_block block = describe(pool, holding.block);
        const int result = visit(&block, arg);

        if (result != 0)
            return result;
    }
    return 0;
}

int quadpool_core_walk(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                       void *arg)
{
    quadpool_core_gather(pool);
    if (pool != pool->root)
        return walk_subpool(pool, visit, arg);
    FOR_EACH_BLOCK (extent, pool) {
        const struct quadpool_block block = describe(pool, extent);
        const int result = visit(&block, arg);

        if (result != 0)
            return result;
    }
    return 0;
}
