/* SPDX-License-Identifier: MIT */
/* Which thread owns each block of a QUADPOOL_OWNED pool. In other pools, none does. */
#ifndef QUADPOOL_POOL_OWNERS_H
#define QUADPOOL_POOL_OWNERS_H

#include "pool/pool.h"

enum { OWNER_BUCKETS = 64 };

struct owners {
    uint32_t blocks[OWNER_BUCKETS]; /* owned by the threads of each hash */
    uint64_t of[];                  /* by offset: a thread, or NO_THREAD */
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
    owners->blocks[owners->of[offset] % OWNER_BUCKETS] -= owners->of[offset] != NO_THREAD;
    owners->blocks[thread % OWNER_BUCKETS] += thread != NO_THREAD;
    owners->of[offset] = thread;
}

static inline bool belongs_to_another(const quadpool *pool, uint32_t offset, uint64_t thread)
{
    const uint64_t owner = owner_of(pool, offset);

    return owner != NO_THREAD && owner != thread && !quadpool_thread_has_vanished(owner);
}

void quadpool_owners_disown_all(quadpool *pool, uint64_t thread);
/* Whether the counts add up to so many blocks. */
bool quadpool_owners_agree(const quadpool *pool, uint32_t owned_blocks);

#endif
