/* SPDX-License-Identifier: MIT */
#include "pool/busy.h"

#include "base/costs.h"

static uint32_t offset_at(const struct tree_node *node)
{
    return CONTAINER_OF(node, const struct busy_block, node)->offset;
}

/* Two have one offset only after a stray free, which a cache cannot always refuse. */
static bool lies_lower(const struct tree_node *a, const struct tree_node *b)
{
    return offset_at(a) != offset_at(b) ? offset_at(a) < offset_at(b) : (uintptr_t)a < (uintptr_t)b;
}

static const struct tree_rules by_offset = {.precedes = lies_lower};

void quadpool_busy_begin(quadpool *pool, struct busy_block *block, uint32_t offset)
{
    block->offset = offset;
    quadpool_tree_insert(&pool->root->busy, &block->node, &by_offset);
}

void quadpool_busy_end(quadpool *pool, const struct busy_block *block)
{
    quadpool_tree_remove(&pool->root->busy, &block->node, &by_offset);
}

void quadpool_busy_move(quadpool *pool, struct busy_block *block, uint32_t offset)
{
    quadpool_busy_end(pool, block);
    quadpool_busy_begin(pool, block, offset);
}

bool quadpool_busy_has(const quadpool *pool, uint32_t offset)
{
    const struct tree_node *node = pool->root->busy;

    while (node != NULL && offset_at(node) != offset) {
        COUNT(steps);
        node = node->child[offset_at(node) < offset];
    }
    return node != NULL;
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
