/* SPDX-License-Identifier: MIT */
/* Allocating and freeing under the mutex: all that the fast paths cannot do. */
#ifndef QUADPOOL_POOL_ALLOC_H
#define QUADPOOL_POOL_ALLOC_H

#include "cache/assign.h"
#include "pool/busy.h"
#include "pool/family.h"
#include "pool/wait.h"

/* Mostly a plain pool is nothing but its placement, even while some wait. These two then do a call
 * directly. If they fail they have changed nothing, and the call goes on to those below. */
static ALWAYS_INLINE uint32_t core_take_directly(quadpool *pool, uint32_t units)
{
    ASSERT_LOCKED(pool);
    ASSERT(pool->plain);
    if (UNLIKELY(pool->direct_units == 0 || root_is_cordoned(pool) ||
                 (!queue_is_empty(&pool->waiters.queue) && !turn_ignores_takes(&pool->waiters))))
        return NO_BLOCK;

    const struct need need = need_of(units);
    return space_take(&pool->space, &need, NULL);
}

static ALWAYS_INLINE bool core_free_directly(quadpool *pool, size_t offset)
{
    ASSERT_LOCKED(pool);
    ASSERT(pool->plain);
    if (UNLIKELY(offset >= pool->direct_units || pool->waiters.queue.grants > 0 ||
                 block_is_busy(pool, (uint32_t)offset)))
        return false;

    const uint32_t units = space_length(&pool->space, (uint32_t)offset);
    if (UNLIKELY(units == 0))
        return false;
    space_release(&pool->space, (uint32_t)offset, units, NULL);
    root_changed(pool);
    return true;
}

/* The calling thread's cache, running, or NULL. */
static ALWAYS_INLINE struct cache *pool_usable_cache(quadpool *pool, uint64_t thread)
{
    if (!caches_exist(&pool->caches) || thread == NO_THREAD || !pool_may_cache(pool))
        return NULL;

    struct cache *const cache = quadpool_cache_enter(&pool->caches, thread);
    if (UNLIKELY(pool->root != pool) && cache != NULL)
        quadpool_family_warm(pool);
    return cache;
}

/* E2BIG, counted, or ECANCELED for a request that is not even to be tried. */
int quadpool_core_bar(quadpool *pool, const struct request *request);

static ALWAYS_INLINE int pool_admit(quadpool *pool, const struct request *request)
{
    return UNLIKELY(pool->closed || pool->account.active) ? quadpool_core_bar(pool, request) : 0;
}

/* Even taking a block can end a wait: keep_free may now hold back the head of a fair queue. */
static ALWAYS_INLINE void pool_end_change(quadpool *pool)
{
    if (caches_exist(&pool->caches))
        STORE_RELAXED(pool->caches.allocated, account_own_units(&pool->account));
    pool_changed(pool);
}

/* Counts a request that fails, and returns its error. */
int quadpool_core_refuse(quadpool *pool, int error);

/* The offset of a new live block, if there is one without waiting. Else NO_BLOCK. Way has been
 * made for the request. */
uint32_t quadpool_core_take(quadpool *pool, const struct request *request, uint64_t owner,
                            struct cache *cache);
/* As pool_admit; or ENOMEM, uncounted, if the request would have to wait. What holds it back is
 * then gathered. */
int quadpool_core_try(quadpool *pool, const struct request *request, uint64_t thread,
                      uint32_t *offset);
/* May wait. E2BIG, ECANCELED, ENOMEM or ETIMEDOUT. */
int quadpool_core_alloc(quadpool *pool, const struct request *request, uint64_t thread,
                        uint32_t *offset);
/* The same for a compound, which then has what it took. The caller has minded the cordon, and ends
 * the change. */
int quadpool_core_obtain(quadpool *pool, const struct request *request);
/* Frees a vetted block. */
void quadpool_core_free(quadpool *pool, struct span block, uint64_t thread);

/* Ends a call that found its seat stopped. Returns a block that is now live, or NO_BLOCK. */
uint32_t quadpool_core_settle(quadpool *pool, struct seat *seat);

#endif
