/* SPDX-License-Identifier: MIT */
/* Which thread owns each block of a QUADPOOL_OWNED pool. In other pools, none does. A block may
 * still name a thread that has exited, so an exit need not look for its blocks. */
#ifndef QUADPOOL_POOL_OWNERS_H
#define QUADPOOL_POOL_OWNERS_H

#include "pool/pool.h"

struct owners {
    uint32_t blocks; /* that name a thread */
    uint64_t of[];   /* by offset: a thread, or NO_THREAD */
};

static inline uint64_t owner_of(const quadpool *pool, uint32_t offset)
{
    return pool->owners != NULL ? pool->owners->of[offset] : NO_THREAD;
}

static inline void set_owner(quadpool *pool, uint32_t offset, uint64_t thread)
{
    struct owners *const owners = pool->owners;

    ASSERT_LOCKED(pool);
    ASSERT(offset < pool->space.units);
    if (owners == NULL)
        return;
    owners->blocks -= owners->of[offset] != NO_THREAD;
    owners->blocks += thread != NO_THREAD;
    owners->of[offset] = thread;
}

static inline bool belongs_to_another(const quadpool *pool, uint32_t offset, uint64_t thread)
{
    const uint64_t owner = owner_of(pool, offset);

    return owner != NO_THREAD && owner != thread && quadpool_roster_is_alive(owner);
}

#endif
