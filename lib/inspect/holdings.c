/* SPDX-License-Identifier: MIT */
#include "inspect/holdings.h"

#include "base/costs.h"
#include "pool/block.h"
#include "pool/walk.h"

quadpool *quadpool_holder_of_block(quadpool *top, struct extent block)
{
    const struct queue *const queue = &top->root->waiters.queue;
    const bool held =
        block.allocated && (!caches_exist(&top->caches) ||
                            tagged_units(caches_tag_at(&top->caches, block.offset)) != 0 ||
                            quadpool_queue_next_handed(queue, block.offset).offset == block.offset);

    return held ? block_pool(top, block.offset) : NULL;
}

struct holding quadpool_holding_next(struct holding holding)
{
    holding.pool = NULL;
    while (holding.left > 0 && holding.pool == NULL) {
        COUNT(steps);
        holding.block =
            pool_block_at(holding.top->root, holding.block.offset + holding.block.units);
        if (holding.block.units == 0)
            break;
        holding.pool = quadpool_holder_of_block(holding.top, holding.block);
    }
    holding.left -= holding.pool != NULL;
    return holding;
}

/* The start of some block, with none of the pool's below it. */
static uint32_t start_of_search(quadpool *top)
{
    const uint32_t lowest = top->account.lowest;

    if (top == top->root || lowest == NO_BLOCK)
        return 0;

    const uint32_t free = space_free_from(&top->root->space, lowest);
    return free > 0 || block_live_units(top, lowest) != 0 ? lowest + free : 0;
}

struct holding quadpool_holding_first(quadpool *top)
{
    return quadpool_holding_next((struct holding){
        .top = top, .left = account_blocks(&top->account), .block.offset = start_of_search(top)});
}
