/* SPDX-License-Identifier: MIT */
#include "pool/alloc.h"

#include "cache/assign.h"
#include "cache/limits.h"
#include "cache/refill.h"
#include "cache/take_back.h"
#include "pool/block.h"
#include "pool/cordon.h"
#include "pool/owners.h"
#include "pool/scrub.h"
#include "pool/stepwise.h"
#include "pool/wait.h"

#include <errno.h>

int quadpool_core_refuse(quadpool *pool, int error)
{
    ASSERT_LOCKED(pool);
    pool->counters.too_big += error == E2BIG;
    pool->counters.refusals += error == ENOMEM;
    pool->counters.timeouts += error == ETIMEDOUT;
    return error;
}

static ALWAYS_INLINE struct cache *usable_cache(quadpool *pool, uint64_t thread)
{
    if (!caches_exist(&pool->caches) || thread == NO_THREAD || pool_stays_gathered(pool))
        return NULL;
    return quadpool_cache_enter(&pool->caches, thread);
}

static ALWAYS_INLINE void end_change(quadpool *pool)
{
    if (caches_exist(&pool->caches))
        STORE_RELAXED(pool->caches.allocated, space_allocated(&pool->space));
    pool_changed(pool);
}

/* ---- Allocating ------------------------------------------------------------------- */

static ALWAYS_INLINE uint32_t take_from_placement(quadpool *pool, const struct request *request,
                                                  uint64_t owner)
{
    if (!request_leaves_enough(request, &pool->space))
        return NO_BLOCK;
    return pool_take(pool, &request->need, owner);
}

/* The last try before a request is refused or waits, with all free memory in the placement. */
static NEVER_INLINE uint32_t take_gathered(quadpool *pool, const struct request *request,
                                           uint64_t owner)
{
    const uint32_t offset =
        quadpool_core_gather(pool) ? take_from_placement(pool, request, owner) : NO_BLOCK;

    quadpool_caches_pause(&pool->caches, offset == NO_BLOCK);
    return offset;
}

static uint32_t take_from_cache(quadpool *pool, struct cache *cache, const struct need *need,
                                uint64_t owner)
{
    const struct span block = quadpool_cache_take(&pool->caches, cache, need);

    if (block.offset != NO_BLOCK)
        block_make_live(pool, block, owner);
    return block.offset;
}

/* The offset of a new live block, if there is one without waiting. Else NO_BLOCK. */
static ALWAYS_INLINE uint32_t take(quadpool *pool, const struct request *request, uint64_t owner,
                                   struct cache *cache)
{
    uint32_t offset = NO_BLOCK;

    if (cache != NULL)
        offset = take_from_cache(pool, cache, &request->need, owner);
    else if (pool_make_way(pool, request->priority))
        offset = take_from_placement(pool, request, owner);
    else
        return NO_BLOCK;
    return LIKELY(offset != NO_BLOCK) ? offset : take_gathered(pool, request, owner);
}

int quadpool_core_alloc(quadpool *pool, const struct request *request, uint64_t thread,
                        uint32_t *offset)
{
    ASSERT_LOCKED(pool);
    pool_mind_cordon(pool, &request->need, NO_BLOCK);
    if (pool->closed)
        return ECANCELED;

    *offset =
        take(pool, request, thread, request->keep_free == 0 ? usable_cache(pool, thread) : NULL);
    if (*offset == NO_BLOCK) {
        const int error = request->timeout_ns > 0 ? quadpool_core_wait(pool, request, offset)
                          : request->timeout_ns == QUADPOOL_NOWAIT ? ENOMEM
                                                                   : ETIMEDOUT;

        if (error != 0)
            return quadpool_core_refuse(pool, error);
        block_make_live(pool, (struct span){*offset, request->need.units}, thread);
    }
    /* Even taking a block can end a wait: keep_free may now hold back the head of a fair queue. */
    end_change(pool);
    return 0;
}

/* ---- Resizing --------------------------------------------------------------------- */

static void shrink(quadpool *pool, struct span block, uint32_t new_units, uint64_t thread)
{
    if (pool_has_flag(pool, QUADPOOL_SCRUB))
        quadpool_scrub_unlocked(pool, block.offset, new_units, block.units);
    block_set_length(pool, block, new_units);
    struct cache *const cache = usable_cache(pool, thread);
    const struct span end = {block.offset + new_units, block.units - new_units};
    if (cache == NULL || !quadpool_cache_put_end(&pool->caches, cache, end))
        quadpool_stepwise_resize(pool, block.offset, block.units, new_units);
}

static bool grow_in_place(quadpool *pool, struct span block, uint32_t new_units)
{
    if (!pool_make_way(pool, 0) ||
        !quadpool_stepwise_resize(pool, block.offset, block.units, new_units))
        return false;
    block_set_length(pool, block, new_units);
    return true;
}

/* The block's offset from now on, or NO_BLOCK. */
static uint32_t grow(quadpool *pool, struct span block, uint32_t new_units, uint64_t thread)
{
    struct cache *const cache = usable_cache(pool, thread);

    if (cache != NULL)
        quadpool_cache_make_way(&pool->caches, cache, block, new_units);
    if (grow_in_place(pool, block, new_units))
        return block.offset;

    const struct request request = {.need = need_of(new_units)};
    const uint32_t moved = take(pool, &request, owner_of(pool, block.offset), cache);
    if (moved != NO_BLOCK)
        return moved;
    /* That failure has taken the caches back, and one may have held the block's neighbour. */
    return grow_in_place(pool, block, new_units) ? block.offset : NO_BLOCK;
}

int quadpool_core_resize(quadpool *pool, struct span block, size_t size, uint64_t thread,
                         uint32_t *offset)
{
    if (size > pool->max_block && size > bytes_of(pool, block.units))
        return quadpool_core_refuse(pool, E2BIG);

    const uint32_t new_units = block_units(pool, size);
    *offset = block.offset;
    if (new_units < block.units) {
        shrink(pool, block, new_units, thread);
    } else if (new_units > block.units) {
        if (pool->closed)
            return ECANCELED;
        *offset = grow(pool, block, new_units, thread);
        if (*offset == NO_BLOCK)
            return quadpool_core_refuse(pool, ENOMEM);
    }
    end_change(pool);
    return 0;
}

/* ---- Freeing ---------------------------------------------------------------------- */

void quadpool_core_free(quadpool *pool, struct span block, uint64_t thread)
{
    if (pool_has_flag(pool, QUADPOOL_SCRUB))
        quadpool_scrub_unlocked(pool, block.offset, 0, block.units);
    block_retire(pool, block);

    struct cache *const cache = usable_cache(pool, thread);
    if (cache == NULL || !quadpool_cache_put(&pool->caches, cache, block))
        pool_release(pool, block);
    end_change(pool);
}

uint32_t quadpool_core_settle(quadpool *pool, struct seat *seat)
{
    ASSERT_LOCKED(pool);

    const struct span kept = quadpool_seat_settle(&pool->caches, seat);
    if (kept.offset != NO_BLOCK)
        block_make_live(pool, kept, NO_THREAD);
    pool_changed(pool);
    return kept.offset;
}
