/* SPDX-License-Identifier: MIT */
/* The calls that look inside a pool. */
#include "pool/inspect.h"

#include "cache/fast.h"
#include "pool/block.h"
#include "pool/check.h"
#include "pool/trim.h"
#include "process/pools.h"

bool quadpool_contains(const quadpool *pool, const void *address)
{
    return pool_contains(pool, address);
}

size_t quadpool_usable_size(const quadpool *pool, const void *block)
{
    const size_t offset = offset_of(pool, block);
    if (caches_exist(&pool->caches))
        return bytes_of(pool, caches_live_units(&pool->caches, offset));

    /* The mutex is not part of the pool's value. */
    quadpool *const lockable = (quadpool *)(uintptr_t)pool;
    pool_lock(lockable);

    const size_t size = bytes_of(pool, block_live_units(pool, offset));
    pool_unlock(lockable);
    return size;
}

void quadpool_get_stats(quadpool *pool, struct quadpool_stats *stats)
{
    pool_lock(pool);
    quadpool_core_get_stats(pool, stats);
    pool_unlock(pool);
}

void quadpool_reset_stats(quadpool *pool)
{
    pool_lock(pool);
    quadpool_core_reset_stats(pool);
    pool_unlock(pool);
}

int quadpool_walk(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                  void *arg)
{
    /* The visitor may reach a cancellation point, such as a write, with the pool locked. */
    const int cancellation = quadpool_os_defer_cancellation();

    pool_lock(pool);

    const int result = quadpool_core_walk(pool, visit, arg);
    pool_unlock(pool);
    quadpool_os_restore_cancellation(cancellation);
    return result;
}

const char *quadpool_check(quadpool *pool)
{
    pool_lock(pool);

    const char *broken = quadpool_core_check(pool);
    if (broken == NULL && !quadpool_pools_are_disjoint(pool))
        broken = "disjoint-pools";
    pool_unlock(pool);
    return broken;
}

void quadpool_trim(quadpool *pool)
{
    pool_lock(pool);
    quadpool_core_trim(pool);
    pool_unlock(pool);
}

const char *quadpool_version(void)
{
    return QUADPOOL_VERSION;
}
