/* SPDX-License-Identifier: MIT */
#include "pool/alloc.h"

#include "pool/block.h"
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

static struct cache *usable_cache(quadpool *pool, uint64_t thread)
{
    if (!caches_exist(&pool->caches) || thread == NO_THREAD || pool_stays_gathered(pool))
        return NULL;
    return quadpool_cache_enter(&pool->caches, thread);
}

/* ---- Allocating ------------------------------------------------------------------- */

static uint32_t take_from_placement(quadpool *pool, const struct request *request)
{
    if (!request_leaves_enough(request, &pool->space))
        return NO_BLOCK;
    return quadpool_stepwise_take(pool, &request->need);
}

/* Finds a block without waiting. If there is none, its offset is NO_BLOCK. */
static struct span take(quadpool *pool, const struct request *request, uint64_t thread)
{
    struct cache *const cache = request_is_plain(request) ? usable_cache(pool, thread) : NULL;
    struct span block = {NO_BLOCK, request->need.units};

    if (cache != NULL)
        block = quadpool_cache_take(&pool->caches, cache, block.units);
    if (block.offset == NO_BLOCK && pool_make_way(pool, request->priority)) {
        block.offset = take_from_placement(pool, request);
        if (block.offset == NO_BLOCK) {
            quadpool_caches_pause(&pool->caches);
            if (quadpool_core_gather(pool))
                block.offset = take_from_placement(pool, request);
        }
    }
    return block;
}

int quadpool_core_alloc(quadpool *pool, const struct request *request, uint64_t thread,
                        uint32_t *offset)
{
    ASSERT_LOCKED(pool);
    if (pool->closed)
        return ECANCELED;

    struct span block = take(pool, request, thread);
    if (block.offset == NO_BLOCK) {
        const int error = request->timeout_ns > 0 ? quadpool_core_wait(pool, request, &block.offset)
                          : request->timeout_ns == QUADPOOL_NOWAIT ? ENOMEM
                                                                   : ETIMEDOUT;

        if (error != 0)
            return quadpool_core_refuse(pool, error);
    }
    quadpool_block_make_live(pool, block, thread);
    caches_note_length(&pool->caches, block.units);
    /* Even taking a block can end a wait: keep_free may now hold back the head of a fair queue. */
    pool_changed(pool);
    *offset = block.offset;
    return 0;
}

/* ---- Resizing --------------------------------------------------------------------- */

static void shrink(quadpool *pool, struct span block, uint32_t new_units)
{
    if (pool_has_flag(pool, QUADPOOL_SCRUB))
        quadpool_scrub_unlocked(pool, block.offset, new_units, block.units);
    quadpool_block_set_length(pool, block, new_units);
    quadpool_stepwise_resize(pool, block.offset, block.units, new_units);
}

static bool grow_in_place(quadpool *pool, struct span block, uint32_t new_units)
{
    if (!pool_make_way(pool, 0) ||
        !quadpool_stepwise_resize(pool, block.offset, block.units, new_units))
        return false;
    quadpool_block_set_length(pool, block, new_units);
    return true;
}

/* The block's offset from now on, or NO_BLOCK. */
static uint32_t grow(quadpool *pool, struct span block, uint32_t new_units, uint64_t thread)
{
    if (grow_in_place(pool, block, new_units))
        return block.offset;

    const struct request request = {.need = {.units = new_units, .stride = 1}};
    const struct span moved = take(pool, &request, thread);
    if (moved.offset != NO_BLOCK) {
        quadpool_block_make_live(pool, moved, owner_of(pool, block.offset));
        caches_note_length(&pool->caches, moved.units);
        return moved.offset;
    }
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
        shrink(pool, block, new_units);
    } else if (new_units > block.units) {
        if (pool->closed)
            return ECANCELED;
        *offset = grow(pool, block, new_units, thread);
        if (*offset == NO_BLOCK)
            return quadpool_core_refuse(pool, ENOMEM);
    }
    pool_changed(pool);
    return 0;
}

/* ---- Freeing ---------------------------------------------------------------------- */

void quadpool_core_free(quadpool *pool, struct span block, uint64_t thread)
{
    if (pool_has_flag(pool, QUADPOOL_SCRUB))
        quadpool_scrub_unlocked(pool, block.offset, 0, block.units);
    quadpool_block_retire(pool, block);

    struct cache *const cache = usable_cache(pool, thread);
    if (cache == NULL || !quadpool_cache_put(&pool->caches, cache, block.offset, block.units))
        quadpool_stepwise_release(pool, block.offset, block.units);
    pool_changed(pool);
}

bool quadpool_core_settle(quadpool *pool, struct cache *cache, size_t cls)
{
    ASSERT_LOCKED(pool);

    const bool kept = quadpool_cache_settle(&pool->caches, cache, cls);
    pool_changed(pool);
    return kept;
}
