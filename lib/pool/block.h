/* SPDX-License-Identifier: MIT */
/* Whether a block is live, and one function for each change of that under the mutex. Each keeps
 * the block's tag, its owner and the memory checker in step. */
#ifndef QUADPOOL_POOL_BLOCK_H
#define QUADPOOL_POOL_BLOCK_H

#include "pool/busy.h"
#include "pool/family.h"
#include "pool/owners.h"

#include <errno.h>

/* The length of the live block at a result of offset_of, else 0. In a family, it may be of any
 * pool. */
static ALWAYS_INLINE uint32_t block_live_units(const quadpool *pool, size_t offset)
{
    const uint32_t start = (uint32_t)offset;

    ASSERT_LOCKED(pool);
    if (offset >= pool->space.units || block_is_busy(pool->root, start))
        return 0;
    if (caches_exist(&pool->caches))
        return tagged_units(caches_tag_at(&pool->caches, start));
    /* A block that has been handed to a waiter is allocated, but nobody holds it yet. */
    if (pool->root->waiters.queue.grants > 0 &&
        quadpool_queue_next_handed(&pool->root->waiters.queue, start).offset == start)
        return 0;
    return space_length(&pool->space, start);
}

/* The pool of a live block, if it may be named through this one. Else NULL. */
static ALWAYS_INLINE quadpool *block_pool(quadpool *pool, uint32_t offset)
{
    return UNLIKELY(pool->account.marks != NULL) ? quadpool_family_owner(pool, offset) : pool;
}

/* Finds the live block at an address, if the thread may change it, and replaces the pool by the
 * block's own. Else EINVAL or EPERM. */
static ALWAYS_INLINE int block_vet(quadpool **pool, const void *address, uint64_t thread,
                                   struct span *block)
{
    const size_t offset = offset_of(*pool, address);

    *block = (struct span){(uint32_t)offset, block_live_units(*pool, offset)};

    quadpool *const its_pool = block->units != 0 ? block_pool(*pool, block->offset) : NULL;
    if (LIKELY(its_pool != NULL && !belongs_to_another(its_pool, block->offset, thread))) {
        *pool = its_pool;
        return 0;
    }
    FOR_EACH_LEVEL (level, *pool)
        level->counters.misuses++;
    return its_pool == NULL ? EINVAL : EPERM;
}

/* A sentence on why that failed. It may visit every block. */
const char *quadpool_block_diagnose(quadpool *pool, const void *address, int error);

/* ---- Changes of state ------------------------------------------------------------- */

/* Tells the memory checker. A length of 0 stands for a block that is not live. */
void quadpool_block_announce(quadpool *pool, uint32_t offset, uint32_t units, uint32_t new_units);

/* The block has been taken from the placement or from a cache. */
static ALWAYS_INLINE void block_make_live(quadpool *pool, struct span block, uint64_t owner)
{
    ASSERT(owner_of(pool, block.offset) == NO_THREAD);
    if (caches_exist(&pool->caches))
        tag_as_live(caches_tag_at(&pool->caches, block.offset), block.units);
    set_owner(pool, block.offset, owner);
    if (UNLIKELY(pool->checker.watching))
        quadpool_block_announce(pool, block.offset, 0, block.units);
}

/* The block is about to go back to one of those. */
static ALWAYS_INLINE void block_retire(quadpool *pool, struct span block)
{
    if (UNLIKELY(pool->checker.watching))
        quadpool_block_announce(pool, block.offset, block.units, 0);
    if (caches_exist(&pool->caches))
        STORE_RELAXED(*caches_tag_at(&pool->caches, block.offset), TAG_NONE);
    set_owner(pool, block.offset, NO_THREAD);
}

/* The block has other bounds in the placement, which overlap its old ones. It keeps its owner. */
void quadpool_block_set_bounds(quadpool *pool, struct span from, struct span to);

/* The block has grown in the placement, or is about to shrink there. */
static inline void block_set_length(quadpool *pool, struct span block, uint32_t new_units)
{
    ASSERT_LOCKED(pool);
    if (caches_exist(&pool->caches))
        tag_as_live(caches_tag_at(&pool->caches, block.offset), new_units);
    if (UNLIKELY(pool->checker.watching))
        quadpool_block_announce(pool, block.offset, block.units, new_units);
}

#endif
