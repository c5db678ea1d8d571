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
#include "pool/reclaim.h"
#include "pool/stepwise.h"
#include "pool/wait.h"

#include <errno.h>

int quadpool_core_refuse(quadpool *pool, int error)
{
    ASSERT_LOCKED(pool);
    /*@ COUNTING; */
    FOR_EACH_LEVEL (level, pool) {
        level->counters.too_big += error == E2BIG;
        level->counters.refusals += error == ENOMEM;
        level->counters.timeouts += error == ETIMEDOUT;
    }
    return error;
}

int quadpool_core_bar(quadpool *pool, const struct request *request)
{
    if (request_is_over(request, quadpool_account_ceiling(&pool->account)))
        return quadpool_core_refuse(pool, E2BIG);
    return pool->closed ? ECANCELED : 0;
}

/* ---- Allocating ------------------------------------------------------------------- */

static ALWAYS_INLINE uint32_t take_from_placement(quadpool *pool, const struct request *request,
                                                  uint64_t owner)
{
    if (request->keep_free != 0 && !request_is_allowed(request, &pool->account))
        return NO_BLOCK;
    return pool_take(pool, &request->need, owner);
}

/* The last try before a request is refused or waits, with all free memory in the placement. */
static NEVER_INLINE uint32_t take_gathered(quadpool *pool, const struct request *request,
                                           uint64_t owner)
{
    uint32_t offset = NO_BLOCK;

    /*@ ghost int tries = 1; */
    /*@ GATHERING; */
    while (offset == NO_BLOCK && quadpool_core_gather_holder(pool, request_demand(request))) {
        offset = take_from_placement(pool, request, owner);
        /*@ ghost tries--; */
    }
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
    const uint32_t offset = cache != NULL ? take_from_cache(pool, cache, &request->need, owner)
                                          : take_from_placement(pool, request, owner);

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
    pool_mind_copies(pool, request->need.units);
    pool_mind_cordon(pool, &request->need, NO_BLOCK);
    const int error = pool_admit(pool, request);
    if (error != 0)
        return error;
    if (!pool_make_way(pool, request))
        return ENOMEM;
    if (UNLIKELY(pool->account.marks != NULL))
        quadpool_family_clear_if_empty(pool);
    *offset = take(pool, request, thread,
                   request->keep_free == 0 ? pool_usable_cache(pool, thread) : NULL);
    if (*offset == NO_BLOCK)
        return ENOMEM;
    if (UNLIKELY(pool->account.marks != NULL))
        pool->root->kin.witness = *offset;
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
    int error = ETIMEDOUT;

    if (request->timeout_ns > 0 || pool_may_reclaim(pool)) {
        error = quadpool_core_wait(pool, request, NULL, offset);
    } else {
        const struct waiter newcomer = waiter_to_be(&pool->account, request);

        quadpool_core_count_if_fragmented(pool, &newcomer);
    }
    if (error == ETIMEDOUT && request->timeout_ns == QUADPOOL_NOWAIT)
        error = ENOMEM;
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
    return request_is_allowed(request, &pool->account) &&
           request->compound->rules->take(request->compound);
}

static bool take_compound_gathered(quadpool *pool, const struct request *request)
{
    bool taken = false;

    while (!taken && quadpool_core_gather_holder(pool, request_demand(request)))
        taken = take_compound(pool, request);
    quadpool_caches_pause(&pool->caches, !taken);
    return taken;
}

int quadpool_core_obtain(quadpool *pool, const struct request *request)
{
    const int error = pool_admit(pool, request);

    ASSERT_LOCKED(pool);
    if (error != 0)
        return error;
    if (pool_make_way(pool, request) &&
        (take_compound(pool, request) || take_compound_gathered(pool, request)))
        return 0;
    return wait_or_refuse(pool, request, &(uint32_t){NO_BLOCK});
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
