/* SPDX-License-Identifier: MIT */
#include "pool/busy.h"

void quadpool_busy_begin(quadpool *pool, struct busy_block *block, uint32_t offset)
{
    *block = (struct busy_block){.next = pool->busy, .offset = offset};
    pool->busy = block;
}

void quadpool_busy_end(quadpool *pool, const struct busy_block *block)
{
    struct busy_block **link = &pool->busy;

    while (*link != block)
        link = &(*link)->next;
    *link = block->next;
}

bool quadpool_busy_has(const quadpool *pool, uint32_t offset)
{
    for (const struct busy_block *block = pool->busy; block != NULL; block = block->next)
        if (block->offset == offset)
            return true;
    return false;
}

void quadpool_scrub_unlocked(quadpool *pool, uint32_t offset, uint32_t from, uint32_t to)
{
    struct busy_block busy;

    ASSERT(from < to);
    quadpool_busy_begin(pool, &busy, offset);
    pool_unlock(pool);
    quadpool_os_scrub(address_of(pool, offset + from), bytes_of(pool, to - from));
    pool_lock(pool);
    quadpool_busy_end(pool, &busy);
}
