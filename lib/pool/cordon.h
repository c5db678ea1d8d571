/* SPDX-License-Identifier: MIT */
/* The cordon around the free memory that a trim is giving back, with the mutex dropped.
 *
 * That memory stays free in the placement, so a request gets the answer and the block that it would
 * get anyway. But if the block would touch the cordon, the request first waits for that to be
 * lifted. So does the queue as a whole, and any request that might overtake it. */
#ifndef QUADPOOL_POOL_CORDON_H
#define QUADPOOL_POOL_CORDON_H

#include "pool/pool.h"

/* A NULL need stands for any. */
void quadpool_cordon_wait(quadpool *pool, const struct need *need, size_t growing);

/* Precedes any take. It may drop the mutex, and returns when the need can be placed. `growing` is
 * the offset of a block that may grow or slide to that length, or else NO_BLOCK. */
static inline void pool_mind_cordon(quadpool *pool, const struct need *need, size_t growing)
{
    if (UNLIKELY(pool_is_cordoned(pool)))
        quadpool_cordon_wait(pool, need, growing);
}

/* For a set, which cannot tell where its blocks would lie without taking them. */
static inline void pool_await_no_cordon(quadpool *pool)
{
    pool_mind_cordon(pool, NULL, NO_BLOCK);
}

/* For a trim: waits until there is no cordon, and whoever the last one held up has gone ahead. */
void quadpool_cordon_await_turn(quadpool *pool);

#endif
