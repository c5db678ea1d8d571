/* SPDX-License-Identifier: MIT */
/* Closing, draining and destroying a pool. */
#include "api/errors.h"
#include "api/subpool.h"
#include "cache/take_back.h"
#include "pool/block.h"
#include "pool/family.h"
#include "pool/wait.h"
#include "pool/walk.h"
#include "process/pools.h"
#include "tenant/subpool.h"

void quadpool_close(quadpool *pool)
{
    pool_lock(pool);
    quadpool_core_close(pool);
    pool_unlock(pool);
}

void quadpool_reopen(quadpool *pool)
{
    pool_lock(pool);
    quadpool_core_reopen(pool);
    pool_unlock(pool);
}

int quadpool_drain(quadpool *pool, int64_t timeout_ns)
{
    pool_lock(pool);

    const int error = quadpool_core_drain(pool, timeout_ns);
    pool_unlock(pool);
    return result_of(error);
}

/* A successful drain has seen the end of these frees and drains, but they have yet to return. */
static bool has_last_calls(quadpool *pool)
{
    bool busy = false;

    pool_lock(pool);
    FOR_EACH_MEMBER (member, pool)
        busy |= member->lingering > 0 || quadpool_caches_busy(&member->caches);
    pool_unlock(pool);
    return busy;
}

static void destroy_subpool(quadpool *pool)
{
    quadpool *const root = pool->root;

    pool_lock(root);
    quadpool *const children = quadpool_core_absorb_descendants(pool);
    pool_unlock(root);
    quadpool_subpools_unseat(children);
    quadpool_subpools_deallocate(children);

    pool_lock(root);
    quadpool_core_remove_subpool(pool);
    pool_unlock(root);
    quadpool_pools_unseat(pool);
    quadpool_subpool_deallocate(pool);
}

/* Nobody else can reach the pool any more. */
static void end_live_blocks(quadpool *pool)
{
    pool_lock(pool);
    FOR_EACH_BLOCK (block, pool) {
        if (block_live_units(pool, block.offset) == 0)
            continue;
        if (pool_has_flag(pool, QUADPOOL_SCRUB))
            quadpool_os_scrub(address_of(pool, block.offset), bytes_of(pool, block.units));
        if (pool->checker.memcheck)
            quadpool_block_announce(pool, block.offset, block.units, 0);
    }
    pool_unlock(pool);
}

/* A fork may reach the subpools until their root has left the set of pools. */
static void destroy_root(quadpool *pool)
{
    quadpool_subpools_unseat(pool->kin.first_child);
    quadpool_pools_remove(pool);
    quadpool_subpools_deallocate(pool->kin.first_child);
    if (pool_has_flag(pool, QUADPOOL_SCRUB) || pool->checker.memcheck)
        end_live_blocks(pool);
    quadpool_checker_detach(&pool->checker, address_of(pool, 0));
    quadpool_os_mutex_destroy(&pool->mutex);
    if (pool->mapped_memory)
        quadpool_os_unmap(address_of(pool, 0), pool->capacity);
    if (pool->mapped_bookkeeping != 0)
        quadpool_os_unmap(pool, pool->mapped_bookkeeping);
}

void quadpool_destroy(quadpool *pool)
{
    if (pool == NULL)
        return;
    while (has_last_calls(pool))
        quadpool_os_yield();
    if (pool == pool->root)
        destroy_root(pool);
    else
        destroy_subpool(pool);
}
