/* SPDX-License-Identifier: MIT */
/* The calls that look inside a pool. */
#include "api/errors.h"
#include "cache/fast.h"
#include "inspect/check.h"
#include "inspect/report.h"
#include "inspect/stats.h"
#include "pool/block.h"
#include "pool/trim.h"
#include "process/pools.h"

bool quadpool_contains(const quadpool *pool, const void *address)
{
    return pool_contains(pool, address);
}

/* Only under the mutex can a block be found to be a descendant's. */
static NEVER_INLINE size_t usable_size_with_care(const quadpool *pool, size_t offset)
{
    uint32_t units = caches_own_live_units(&pool->caches, offset);

    if (units == 0 && (!caches_exist(&pool->caches) || pool->account.marks != NULL)) {
        /* The mutex is not part of the pool's value. */
        quadpool *const lockable = (quadpool *)(uintptr_t)pool;

        pool_lock(lockable);
        units = block_live_units(pool, offset);
        if (units != 0 && block_pool(lockable, (uint32_t)offset) == NULL)
            units = 0;
        pool_unlock(lockable);
    }
    return bytes_of(pool, units);
}

size_t quadpool_usable_size(const quadpool *pool, const void *block)
{
    const size_t offset = offset_of(pool, block);

    return offset < pool->caches.own_units
               ? bytes_of(pool, caches_live_units(&pool->caches, offset))
               : usable_size_with_care(pool, offset);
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

int quadpool_dump(quadpool *pool, FILE *out)
{
    struct survey survey;

    if (out == NULL)
        return result_of(EINVAL);
    pool_lock(pool);
    quadpool_core_survey(pool, &survey);
    pool_unlock(pool);
    return quadpool_report_write(&survey, out) ? 0 : -1;
}

const char *quadpool_check(quadpool *pool)
{
    pool_lock(pool);

    const char *broken = quadpool_core_check(pool->root);
    if (broken == NULL && !quadpool_pools_are_disjoint(pool->root))
        broken = "disjoint-pools";
    pool_unlock(pool);
    return broken;
}

void quadpool_trim(quadpool *pool)
{
    pool_lock(pool);
    quadpool_core_trim(pool->root);
    pool_unlock(pool);
}

const char *quadpool_version(void)
{
    return QUADPOOL_VERSION;
}
