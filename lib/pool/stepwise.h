/* SPDX-License-Identifier: MIT */
/* The core's way to the placement. In a QUADPOOL_STEPWISE pool, these calls drop the mutex after
 * each split or merge. Each returns when its last step is done. */
#ifndef QUADPOOL_POOL_STEPWISE_H
#define QUADPOOL_POOL_STEPWISE_H

#include "pool/block.h"

/* For the two below. */
uint32_t quadpool_stepwise_take(quadpool *pool, const struct need *need, uint64_t owner);
void quadpool_stepwise_release(quadpool *pool, uint32_t offset, uint32_t units);

/* The offset of a new live block, or NO_BLOCK. A call that fails has not dropped the mutex. */
static ALWAYS_INLINE uint32_t pool_take(quadpool *pool, const struct need *need, uint64_t owner)
{
    if (UNLIKELY(pool_has_flag(pool, QUADPOOL_STEPWISE)))
        return quadpool_stepwise_take(pool, need, owner);

    const uint32_t offset = account_take(&pool->account, need, NULL);
    if (offset != NO_BLOCK)
        block_make_live(pool, (struct span){offset, need->units}, owner);
    return offset;
}

static ALWAYS_INLINE void pool_release(quadpool *pool, struct span block)
{
    if (UNLIKELY(pool_has_flag(pool, QUADPOOL_STEPWISE)))
        quadpool_stepwise_release(pool, block.offset, block.units);
    else
        account_release(&pool->account, block, NULL);
}

void quadpool_stepwise_shrink(quadpool *pool, uint32_t offset, uint32_t units, uint32_t new_units);

/* The rest are for a root. */

/* Takes all the remaining steps of every call in flight, on their callers' behalf. Returns whether
 * there were any. */
bool quadpool_stepwise_land_all(quadpool *pool);
/* Whether any call has steps left. */
bool quadpool_stepwise_in_flight(const quadpool *pool);
/* In a forked child, whose parent had just landed them all. */
void quadpool_stepwise_forget_all(quadpool *pool);
/* NULL, or the name of an invariant of the placement that is broken. */
const char *quadpool_stepwise_check(const quadpool *pool);

#endif
