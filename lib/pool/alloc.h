/* SPDX-License-Identifier: MIT */
/* Allocating, resizing and freeing under the mutex: all that the fast paths cannot do. */
#ifndef QUADPOOL_POOL_ALLOC_H
#define QUADPOOL_POOL_ALLOC_H

#include "pool/pool.h"

/* A plain pool in which nobody waits is nothing but its placement. These two then do a call
 * directly. If they fail they have changed nothing, and the call goes on to those below. */
static ALWAYS_INLINE uint32_t core_take_directly(quadpool *pool, uint32_t units)
{
    ASSERT_LOCKED(pool);
    ASSERT(pool->plain);
    if (UNLIKELY(pool_stays_gathered(pool)))
        return NO_BLOCK;
    const struct need need = need_of(units);
    return space_take(&pool->space, &need, NULL);
}

static ALWAYS_INLINE bool core_free_directly(quadpool *pool, size_t offset)
{
    ASSERT_LOCKED(pool);
    ASSERT(pool->plain);
    if (UNLIKELY(offset >= pool->space.units || pool_has_waiters(pool)))
        return false;

    const uint32_t units = space_length(&pool->space, (uint32_t)offset);
    if (LIKELY(units != 0))
        space_release(&pool->space, (uint32_t)offset, units, NULL);
    return units != 0;
}

/* Counts a request that fails, and returns its error. */
int quadpool_core_refuse(quadpool *pool, int error);

/* May wait. ECANCELED, ENOMEM or ETIMEDOUT. */
int quadpool_core_alloc(quadpool *pool, const struct request *request, uint64_t thread,
                        uint32_t *offset);
/* Resizes a vetted block in place, or makes another live. The caller must then copy the contents
 * and free the old one. E2BIG, ECANCELED or ENOMEM. */
int quadpool_core_resize(quadpool *pool, struct span block, size_t size, uint64_t thread,
                         uint32_t *offset);
/* Frees a vetted block. */
void quadpool_core_free(quadpool *pool, struct span block, uint64_t thread);

/* Ends a call that found its seat stopped. Returns a block that is now live, or NO_BLOCK. */
uint32_t quadpool_core_settle(quadpool *pool, struct seat *seat);

#endif
