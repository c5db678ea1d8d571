/* SPDX-License-Identifier: MIT */
#include "pool/owners.h"

#include "pool/walk.h"

void quadpool_owners_disown_all(quadpool *pool, uint64_t thread)
{
    if (pool->owners == NULL)
        return;
    FOR_EACH_BLOCK (block, pool) {
        /* The counts spare most exiting threads, which own nothing, a visit to every block. */
        if (pool->owners->blocks[thread % OWNER_BUCKETS] == 0)
            break;
        if (owner_of(pool, block.offset) == thread)
            set_owner(pool, block.offset, NO_THREAD);
    }
}

bool quadpool_owners_agree(const quadpool *pool, uint32_t owned_blocks)
{
    for (unsigned bucket = 0; pool->owners != NULL && bucket < OWNER_BUCKETS; bucket++)
        owned_blocks -= pool->owners->blocks[bucket];
    return owned_blocks == 0;
}
