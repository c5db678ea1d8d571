/* SPDX-License-Identifier: MIT */
#include "pool/scrub.h"

/* It lives on the freeing thread's stack. */
struct scrubbing {
    struct scrubbing *next;
    uint32_t offset;
};

void quadpool_scrub_unlocked(quadpool *pool, uint32_t offset, uint32_t from, uint32_t to)
{
    struct scrubbing scrubbing = {.next = pool->scrubbing, .offset = offset};
    struct scrubbing **link = &pool->scrubbing;

    ASSERT(from < to);
    *link = &scrubbing;
    pool_unlock(pool);
    quadpool_os_scrub(address_of(pool, offset + from), bytes_of(pool, to - from));
    pool_lock(pool);
    while (*link != &scrubbing)
        link = &(*link)->next;
    *link = scrubbing.next;
}

bool quadpool_scrub_is_under_way(const quadpool *pool, uint32_t offset)
{
    for (const struct scrubbing *block = pool->scrubbing; block != NULL; block = block->next)
        if (block->offset == offset)
            return true;
    return false;
}
