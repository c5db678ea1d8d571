/* SPDX-License-Identifier: MIT */
#include "process/pools.h"

#include "base/costs.h"
#include "cache/assign.h"
#include "pool/walk.h"
#include "process/gate.h"

static uint64_t last_serial;
static quadpool *youngest;
static struct tree_node *by_address;

/* ---- The tree --------------------------------------------------------------------- */

static const quadpool *pool_of(const struct tree_node *node)
{
    return CONTAINER_OF(node, const quadpool, node);
}

static uintptr_t start_of(const quadpool *pool)
{
    return -pool->minus_memory;
}

static uintptr_t end_of(const quadpool *pool)
{
    return start_of(pool) + pool->capacity;
}

static bool starts_earlier(const struct tree_node *a, const struct tree_node *b)
{
    if (start_of(pool_of(a)) != start_of(pool_of(b)))
        return start_of(pool_of(a)) < start_of(pool_of(b));
    return pool_of(a)->serial < pool_of(b)->serial;
}

static void find_furthest(struct tree_node *node)
{
    quadpool *const pool = CONTAINER_OF(node, quadpool, node);

    pool->furthest = pool;
    for (unsigned side = 0; side < 2; side++)
        if (node->child[side] != NULL &&
            end_of(pool_of(node->child[side])->furthest) > end_of(pool->furthest))
            pool->furthest = pool_of(node->child[side])->furthest;
}

static const struct tree_rules address_rules = {starts_earlier, find_furthest};

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than a balanced tree */
static bool overlaps(const struct tree_node *node, uintptr_t start, uintptr_t end, uint64_t after)
{
    for (; node != NULL && end_of(pool_of(node)->furthest) > start; node = node->child[1]) {
        const quadpool *const pool = pool_of(node);

        COUNT(steps);
        if (overlaps(node->child[0], start, end, after))
            return true;
        if (start_of(pool) >= end)
            break;
        if (end_of(pool) > start && pool->serial > after)
            return true;
    }
    return false;
}

/* Whether any pool that was made after the one with this serial has memory in a range. */
static bool has_pool(const void *start, size_t size, uint64_t after)
{
    quadpool_os_lock_process();

    const bool found = overlaps(by_address, (uintptr_t)start, (uintptr_t)start + size, after);
    quadpool_os_unlock_process();
    return found;
}

bool quadpool_pools_cover(const void *address)
{
    return has_pool(address, 1, 0);
}

bool quadpool_pools_are_disjoint(quadpool *pool)
{
    if (!has_pool(address_of(pool, 0), pool->capacity, pool->serial))
        return true;
    FOR_EACH_BLOCK (block, pool)
        if (!block.allocated &&
            has_pool(address_of(pool, block.offset), bytes_of(pool, block.units), pool->serial))
            return false;
    return true;
}

/* ---- Coming and going ------------------------------------------------------------- */

quadpool *quadpool_pools_youngest(void)
{
    return youngest;
}

static void give_serial(quadpool *pool)
{
    pool->serial = ++last_serial;
    pool->usual_serial = pool->min_block == USUAL_MIN_BLOCK ? pool->serial : NO_SERIAL;
}

void quadpool_pools_number(quadpool *subpool)
{
    quadpool_os_lock_process();
    give_serial(subpool);
    quadpool_os_unlock_process();
}

void quadpool_pools_unseat(quadpool *subpool)
{
    quadpool_os_lock_process();
    quadpool_gate_pass(subpool);
    quadpool_caches_unseat_all(&subpool->caches);
    quadpool_os_unlock_process();
}

void quadpool_pools_add(quadpool *pool)
{
    quadpool_os_lock_process();
    quadpool_gate_pass(NULL);
    give_serial(pool);
    pool->older = youngest;
    if (youngest != NULL)
        youngest->younger = pool;
    youngest = pool;
    quadpool_tree_insert(&by_address, &pool->node, &address_rules);
    quadpool_os_unlock_process();
}

void quadpool_pools_remove(quadpool *pool)
{
    quadpool_os_lock_process();
    quadpool_gate_pass(pool);
    quadpool_caches_unseat_all(&pool->caches);
    if (pool->older != NULL)
        pool->older->younger = pool->younger;
    *(pool->younger != NULL ? &pool->younger->older : &youngest) = pool->older;
    quadpool_tree_remove(&by_address, &pool->node, &address_rules);
    quadpool_os_unlock_process();
}
