/* SPDX-License-Identifier: MIT */
/* Allocating and freeing under the mutex: all that the fast paths cannot do. */
#ifndef QUADPOOL_POOL_ALLOC_H
#define QUADPOOL_POOL_ALLOC_H

#include "cache/assign.h"
#include "pool/busy.h"
#include "pool/wait.h"

/* Mostly a plain pool is nothing but its placement, even while some wait. These two then do a call
 * directly. If they fail they have changed nothing, and the call goes on to those below. */
static ALWAYS_INLINE uint32_t core_take_directly(quadpool *pool, uint32_t units)
{
    ASSERT_LOCKED(pool);
    ASSERT(pool->plain);
    if (UNLIKELY(pool->closed || pool_is_cordoned(pool) ||
                 (!queue_is_empty(&pool->waiters.queue) && !turn_ignores_takes(&pool->waiters))))
        return NO_BLOCK;

    const struct need need = need_of(units);
    return space_take(&pool->space, &need, NULL);
}

static ALWAYS_INLINE bool core_free_directly(quadpool *pool, size_t offset)
{
    ASSERT_LOCKED(pool);
    ASSERT(pool->plain);
    if (UNLIKELY(offset >= pool->space.units || pool->waiters.queue.grants > 0 ||
                 block_is_busy(pool, (uint32_t)offset)))
        return false;

    const uint32_t units = space_length(&pool->space, (uint32_t)offset);
    if (UNLIKELY(units == 0))
        return false;
    space_release(&pool->space, (uint32_t)offset, units, NULL);
    pool_changed(pool);
    return true;
}

/* The calling thread's cache, running, or NULL. */
static ALWAYS_INLINE struct cache *pool_usable_cache(quadpool *pool, uint64_t thread)
{
    if (!caches_exist(&pool->caches) || thread == NO_THREAD || pool_stays_gathered(pool))
        return NULL;
    return quadpool_cache_enter(&pool->caches, thread);
}

/* Even taking a block can end a wait: keep_free may now hold back the head of a fair queue. */
static ALWAYS_INLINE void pool_end_change(quadpool *pool)
{
    if (caches_exist(&pool->caches))
        STORE_RELAXED(pool->caches.allocated, space_allocated(&pool->space));
    pool_changed(pool);
}

/* Counts a request that fails, and returns its error. */
int quadpool_core_refuse(quadpool *pool, int error);

/* The offset of a new live block, if there is one without waiting. Else NO_BLOCK. */
uint32_t quadpool_core_take(quadpool *pool, const struct request *request, uint64_t owner,
                            struct cache *cache);
/* ECANCELED; or ENOMEM, uncounted, if the request would have to wait. The pool is then gathered. */
int quadpool_core_try(quadpool *pool, const struct request *request, uint64_t thread,
                      uint32_t *offset);
/* May wait. ECANCELED, ENOMEM or ETIMEDOUT. */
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
