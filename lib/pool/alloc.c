/* SPDX-License-Identifier: MIT */
#include "pool/alloc.h"

#include "cache/assign.h"
#include "cache/limits.h"
#include "cache/refill.h"
#include "cache/take_back.h"
#include "pool/block.h"
#include "pool/busy.h"
#include "pool/cordon.h"
#include "pool/owners.h"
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

uint32_t quadpool_core_take(quadpool *pool, const struct request *request, uint64_t owner,
                            struct cache *cache)
{
    return take(pool, request, owner, cache);
}

static ALWAYS_INLINE int try_now(quadpool *pool, const struct request *request, uint64_t thread,
                                 uint32_t *offset)
{
    ASSERT_LOCKED(pool);
    pool_mind_cordon(pool, &request->need, NO_BLOCK);
    if (pool->closed)
        return ECANCELED;
    *offset = take(pool, request, thread,
                   request->keep_free == 0 ? pool_usable_cache(pool, thread) : NULL);
    if (*offset == NO_BLOCK)
        return ENOMEM;
    pool_end_change(pool);
    return 0;
}

int quadpool_core_try(quadpool *pool, const struct request *request, uint64_t thread,
                      uint32_t *offset)
{
    return try_now(pool, request, thread, offset);
}

static int wait_or_refuse(quadpool *pool, const struct request *request, uint32_t *offset)
{
    const int error = request->timeout_ns > 0 ? quadpool_core_wait(pool, request, offset)
                      : request->timeout_ns == QUADPOOL_NOWAIT ? ENOMEM
                                                               : ETIMEDOUT;

    return error != 0 ? quadpool_core_refuse(pool, error) : 0;
}

int quadpool_core_alloc(quadpool *pool, const struct request *request, uint64_t thread,
                        uint32_t *offset)
{
    int error = try_now(pool, request, thread, offset);

    if (LIKELY(error != ENOMEM))
        return error;
    error = wait_or_refuse(pool, request, offset);
    if (error == 0) {
        block_make_live(pool, (struct span){*offset, request->need.units}, thread);
        pool_end_change(pool);
    }
    return error;
}

static bool take_compound(quadpool *pool, const struct request *request)
{
    return pool_make_way(pool, request->priority) && request_leaves_enough(request, &pool->space) &&
           request->compound->rules->take(request->compound);
}

int quadpool_core_obtain(quadpool *pool, const struct request *request)
{
    ASSERT_LOCKED(pool);
    if (pool->closed)
        return ECANCELED;
    if (take_compound(pool, request))
        return 0;

    const bool taken = quadpool_core_gather(pool) && take_compound(pool, request);
    quadpool_caches_pause(&pool->caches, !taken);
    return taken ? 0 : wait_or_refuse(pool, request, &(uint32_t){NO_BLOCK});
}

/* ---- Freeing ---------------------------------------------------------------------- */

void quadpool_core_free(quadpool *pool, struct span block, uint64_t thread)
{
    if (pool_has_flag(pool, QUADPOOL_SCRUB))
        quadpool_scrub_unlocked(pool, block.offset, 0, block.units);
    block_retire(pool, block);

    struct cache *const cache = pool_usable_cache(pool, thread);
    if (cache == NULL || !quadpool_cache_put(&pool->caches, cache, block))
        pool_release(pool, block);
    pool_end_change(pool);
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
