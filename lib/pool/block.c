/* SPDX-License-Identifier: MIT */
#include "pool/block.h"

#include "pool/walk.h"

const char *quadpool_block_diagnose(quadpool *pool, const void *address, int error)
{
    if (error == EPERM)
        return "another thread owns the block";
    if (!pool_contains(pool, address))
        return "the pointer is outside this pool";

    const size_t unit = distance_to(pool, address) / pool->min_block;
    FOR_EACH_BLOCK (block, pool)
        if (unit - block.offset < block.units && address != address_of(pool, block.offset) &&
            block_live_units(pool, block.offset) != 0)
            return "the pointer is inside a live block, not at its start";
    return "the block is already free, or was never allocated";
}

void quadpool_block_announce(quadpool *pool, uint32_t offset, uint32_t units, uint32_t new_units)
{
    struct checker *const checker = &pool->checker;
    char *const block = address_of(pool, offset);

    quadpool_checker_cover(checker, address_of(pool, 0), bytes_of(pool, offset + new_units));
    if (units == 0)
        quadpool_checker_allocated(checker, block, bytes_of(pool, new_units));
    else if (new_units == 0)
        quadpool_checker_freed(checker, block, bytes_of(pool, units));
    else
        quadpool_checker_resized(checker, block, bytes_of(pool, units), bytes_of(pool, new_units));
}
