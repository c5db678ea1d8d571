/* SPDX-License-Identifier: MIT */
#include "pool/block.h"

#include "pool/walk.h"

const char *quadpool_block_diagnose(quadpool *pool, const void *address, int error)
{
    if (error == EPERM)
        return "another thread owns the block";
    if (!pool_contains(pool, address))
        return "the pointer is outside this pool";

    if (block_live_units(pool, offset_of(pool, address)) != 0)
        return "the block is not of this pool or a descendant";

    const size_t unit = distance_to(pool, address) / pool->min_block;
    FOR_EACH_BLOCK (block, pool->root)
        if (unit - block.offset < block.units && address != address_of(pool, block.offset) &&
            block_live_units(pool, block.offset) != 0)
            return "the pointer is inside a live block, not at its start";
    return "the block is already free, or was never allocated";
}

void quadpool_block_set_bounds(quadpool *pool, struct span from, struct span to)
{
    const uint64_t owner = owner_of(pool, from.offset);

    if (to.offset == from.offset) {
        block_set_length(pool, from, to.units);
        return;
    }
    if (caches_exist(&pool->caches)) {
        STORE_RELAXED(*caches_tag_at(&pool->caches, from.offset), TAG_NONE);
        tag_as_live(caches_tag_at(&pool->caches, to.offset), to.units);
    }
    account_mark(&pool->account, to.offset);
    set_owner(pool, from.offset, NO_THREAD);
    set_owner(pool, to.offset, owner);
    if (pool->checker.watching) {
        quadpool_checker_cover(&pool->root->checker, address_of(pool, 0),
                               bytes_of(pool, span_end(to)));
        quadpool_checker_rebounded(&pool->root->checker, address_of(pool, from.offset),
                                   bytes_of(pool, from.units), address_of(pool, to.offset),
                                   bytes_of(pool, to.units));
    }
}

void quadpool_block_announce(quadpool *pool, uint32_t offset, uint32_t units, uint32_t new_units)
{
    struct checker *const checker = &pool->root->checker;
    char *const block = address_of(pool, offset);

    quadpool_checker_cover(checker, address_of(pool, 0), bytes_of(pool, offset + new_units));
    if (units == 0)
        quadpool_checker_allocated(checker, block, bytes_of(pool, new_units));
    else if (new_units == 0)
        quadpool_checker_freed(checker, block, bytes_of(pool, units));
    else
        quadpool_checker_resized(checker, block, bytes_of(pool, units), bytes_of(pool, new_units));
}
