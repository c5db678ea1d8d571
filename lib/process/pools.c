/* SPDX-License-Identifier: MIT */
#include "process/pools.h"

#include "pool/walk.h"

static uint64_t last_serial;
static quadpool *youngest;

quadpool *quadpool_pools_youngest(void)
{
    return youngest;
}

void quadpool_pools_add(quadpool *pool)
{
    quadpool_os_lock_process();
    pool->serial = ++last_serial;
    pool->usual_serial = pool->min_block == USUAL_MIN_BLOCK ? pool->serial : NO_SERIAL;
    pool->older = youngest;
    if (youngest != NULL)
        youngest->younger = pool;
    youngest = pool;
    quadpool_os_unlock_process();
}

void quadpool_pools_remove(quadpool *pool)
{
    quadpool_os_lock_process();
    if (pool->older != NULL)
        pool->older->younger = pool->younger;
    *(pool->younger != NULL ? &pool->younger->older : &youngest) = pool->older;
    quadpool_os_unlock_process();
}

bool quadpool_pools_cover(const void *address)
{
    quadpool_os_lock_process();

    const quadpool *pool = youngest;
    while (pool != NULL && !pool_contains(pool, address))
        pool = pool->older;
    quadpool_os_unlock_process();
    return pool != NULL;
}

static bool overlaps(const char *start, size_t size, const quadpool *pool)
{
    return pool_contains(pool, start) || -distance_to(pool, start) < size;
}

/* The caller holds the first pool's mutex. */
static bool has_free_block_in(quadpool *pool, const quadpool *other)
{
    FOR_EACH_BLOCK (block, pool)
        if (!block.allocated &&
            overlaps(address_of(pool, block.offset), bytes_of(pool, block.units), other))
            return true;
    return false;
}

bool quadpool_pools_are_disjoint(quadpool *pool)
{
    bool disjoint = true;

    quadpool_os_lock_process();
    for (const quadpool *other = pool->younger; other != NULL && disjoint; other = other->younger) {
        if (overlaps(address_of(pool, 0), pool->capacity, other)) {
            pool_lock(pool);
            disjoint = !has_free_block_in(pool, other);
            pool_unlock(pool);
        }
    }
    quadpool_os_unlock_process();
    return disjoint;
}
