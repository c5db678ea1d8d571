/* SPDX-License-Identifier: MIT */
#include "pool/block.h"

#include "pool/owners.h"
#include "pool/scrub.h"

#include <errno.h>

uint32_t quadpool_block_live_units(const quadpool *pool, size_t offset)
{
    ASSERT_LOCKED(pool);
    if (offset >= pool->space.units)
        return 0;

    /* A block that has been handed to a waiter is allocated, but nobody holds it yet. */
    const uint32_t start = (uint32_t)offset;
    if (caches_exist(&pool->caches) ? !caches_tagged_live(&pool->caches, start)
                                    : quadpool_queue_holds(&pool->waiters.queue, start))
        return 0;
    if (pool->scrubbing != NULL && quadpool_scrub_is_under_way(pool, start))
        return 0;
    return space_length(&pool->space, start);
}

/* ---- Misuse ----------------------------------------------------------------------- */

int quadpool_block_vet(quadpool *pool, const void *address, uint64_t thread, struct span *block)
{
    const size_t offset = offset_of(pool, address);

    *block = (struct span){(uint32_t)offset, quadpool_block_live_units(pool, offset)};
    if (block->units != 0 && !belongs_to_another(pool, block->offset, thread))
        return 0;
    pool->counters.misuses++;
    return block->units == 0 ? EINVAL : EPERM;
}

const char *quadpool_block_diagnose(const quadpool *pool, const void *address, int error)
{
    if (error == EPERM)
        return "another thread owns the block";
    if (!pool_contains(pool, address))
        return "the pointer is outside this pool";

    const size_t unit = distance_to(pool, address) / pool->min_block;
    FOR_EACH_BLOCK (block, &pool->space)
        if (unit - block.offset < block.units && quadpool_block_live_units(pool, block.offset) != 0)
            return "the pointer is inside a live block, not at its start";
    return "the block is already free, or was never allocated";
}

/* ---- Changes of state ------------------------------------------------------------- */

static void cover(quadpool *pool, uint32_t end)
{
    quadpool_checker_cover(&pool->checker, address_of(pool, 0), bytes_of(pool, end));
}

void quadpool_block_make_live(quadpool *pool, struct span block, uint64_t owner)
{
    ASSERT(owner_of(pool, block.offset) == NO_THREAD);
    caches_tag(&pool->caches, block.offset, block.units);
    set_owner(pool, block.offset, owner);
    if (pool->checker.watching) {
        cover(pool, block.offset + block.units);
        quadpool_checker_allocated(&pool->checker, address_of(pool, block.offset),
                                   bytes_of(pool, block.units));
    }
}

void quadpool_block_retire(quadpool *pool, struct span block)
{
    if (pool->checker.watching)
        quadpool_checker_freed(&pool->checker, address_of(pool, block.offset),
                               bytes_of(pool, block.units));
    caches_untag(&pool->caches, block.offset);
    set_owner(pool, block.offset, NO_THREAD);
}

void quadpool_block_set_length(quadpool *pool, struct span block, uint32_t new_units)
{
    ASSERT_LOCKED(pool);
    caches_tag(&pool->caches, block.offset, new_units);
    if (pool->checker.watching) {
        cover(pool, block.offset + new_units);
        quadpool_checker_resized(&pool->checker, address_of(pool, block.offset),
                                 bytes_of(pool, block.units), bytes_of(pool, new_units));
    }
}
