/* SPDX-License-Identifier: MIT */
#include "pool/cordon.h"

/* The wait is for one system call, and is no cancellation point. */
static void let_others_in(quadpool *pool)
{
    pool_unlock(pool);
    quadpool_os_yield();
    pool_lock(pool);
}

static bool touches_cordon(const quadpool *pool, size_t offset, uint32_t units)
{
    const struct span cordon = pool->trim.cordon;

    return offset < (size_t)cordon.offset + cordon.units &&
           (uint64_t)offset + units > cordon.offset;
}

static bool must_wait(quadpool *pool, const struct need *need, size_t growing)
{
    if (!pool_is_cordoned(pool))
        return false;
    return !queue_is_empty(&pool->waiters.queue) || touches_cordon(pool, growing, need->units) ||
           touches_cordon(pool, space_locate(&pool->space, need), need->units);
}

void quadpool_cordon_wait(quadpool *pool, const struct need *need, size_t growing)
{
    pool->trim.held_up++;
    while (must_wait(pool, need, growing))
        let_others_in(pool);
    pool->trim.held_up--;
}

void quadpool_cordon_await_turn(quadpool *pool)
{
    while (pool_is_cordoned(pool) || pool->trim.held_up > 0)
        let_others_in(pool);
}
