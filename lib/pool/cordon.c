/* SPDX-License-Identifier: MIT */
#include "pool/cordon.h"

static bool touches_cordon(const quadpool *pool, size_t offset, uint64_t before, uint64_t after)
{
    const struct span cordon = pool->root->trim.cordon;

    return offset < pool->space.units && offset < span_end(cordon) + before &&
           offset + after > cordon.offset;
}

static bool must_wait(quadpool *pool, const struct need *need, size_t growing)
{
    if (!pool_is_cordoned(pool))
        return false;
    if (need == NULL || !queue_is_empty(&pool->root->waiters.queue))
        return true;

    /* A block's cover has a free range no further away, and no ancestor that is longer. */
    const uint64_t reach = need->units + 4 * (uint64_t)(need->stride - 1);
    return touches_cordon(pool, space_locate(&pool->root->space, need), 0, need->units) ||
           touches_cordon(pool, growing, reach, reach);
}

void quadpool_cordon_wait(quadpool *pool, const struct need *need, size_t growing)
{
    pool->root->trim.held_up++;
    while (must_wait(pool, need, growing))
        pool_let_others_in(pool);
    pool->root->trim.held_up--;
}

void quadpool_cordon_await_turn(quadpool *pool)
{
    while (pool_is_cordoned(pool) || pool->root->trim.held_up > 0)
        pool_let_others_in(pool);
}
