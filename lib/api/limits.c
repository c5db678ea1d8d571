/* SPDX-License-Identifier: MIT */
/* The calls that set a limit, and those that make room. */
#include "api/errors.h"
#include "pool/reclaim.h"
#include "tenant/limit.h"

int quadpool_set_limit(quadpool *pool, size_t limit)
{
    if (limit > pool->highest_limit)
        return result_of(EINVAL);
    pool_lock(pool);
    const int error = quadpool_core_set_limit(pool, limit / pool->min_block);
    pool_unlock(pool);
    return result_of(error);
}

void quadpool_set_reclaimer(quadpool *pool, quadpool_reclaimer *reclaimer, void *arg)
{
    const int cancellation = quadpool_os_defer_cancellation();

    pool_lock(pool);
    if (reclaimer != NULL)
        quadpool_core_activate(pool);
    quadpool_reclaim_replace(pool, reclaimer, arg);
    pool_unlock(pool);
    quadpool_os_restore_cancellation(cancellation);
}

/* A mere load would not order the caller's stores before it: see pool/reclaim.h. */
void quadpool_reclaim(quadpool *pool)
{
    if (quadpool_this_thread.reclaiming || atomic_fetch_add(&pool->waiting, 0) == 0)
        return;
    pool_lock(pool);
    quadpool_reclaim_for_all(pool);
    pool_unlock(pool);
}
