/* SPDX-License-Identifier: MIT */
/* The one way to visit every block of a root, allocated or free, in address order. */
#ifndef QUADPOOL_POOL_WALK_H
#define QUADPOOL_POOL_WALK_H

#include "pool/pool.h"

/* Blocks that have been handed to waiters have no tags yet, but their lengths are known. */
static inline uint32_t cut_at_handed_blocks(const quadpool *pool, struct extent range)
{
    const struct span handed = quadpool_queue_next_handed(&pool->waiters.queue, range.offset);

    return handed.offset == range.offset ? handed.units
                                         : min32(range.units, handed.offset - range.offset);
}

/* The first block of a range that the placement knows only as allocated. What is cached, or on its
 * way into or out of a cache, passes for one block as far as the next that is live. */
static inline uint32_t first_block_in(const quadpool *pool, struct extent range)
{
    const tag_cell *const tags = caches_tag_at(&pool->caches, range.offset);
    uint32_t units = tagged_units(tags);

    /* A length that an owner is rewriting may be anything. */
    if (units != 0)
        return min32(units, range.units);
    range.units = cut_at_handed_blocks(pool, range);
    /* Whoever sees that a tag has changed must also see the intent that came before. */
    do
        units++;
    while (units < range.units &&
           !tag_is_live(atomic_load_explicit(&tags[units], memory_order_acquire)));
    return units;
}

/* The block that starts at an offset: 0, or the end of another. Past the last, it has no units. */
static inline struct extent pool_block_at(quadpool *pool, uint32_t offset)
{
    struct space *const space = &pool->space;
    struct extent block = {0};

    ASSERT_LOCKED(pool);
    space_merge(space);
    if (offset < space->units)
        block = space->placement->block_at(space->state, offset);
    block.offset = offset;
    if (block.allocated && caches_exist(&pool->caches) && space_is_divisible(space))
        block.units = first_block_in(pool, block);
    return block;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_BLOCK(block, pool)                                                                \
    for (struct extent block = pool_block_at(pool, 0); block.units != 0;                           \
         block = pool_block_at(pool, block.offset + block.units))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
