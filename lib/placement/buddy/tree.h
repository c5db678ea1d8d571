/* SPDX-License-Identifier: MIT */
/* The quad buddy's data layout.
 *
 * Nodes are numbered in heap order: the roots come first, and the children of node n are the four
 * from roots + 4n on. Within a level the numbers run against the addresses, so the last node of a
 * level lies at offset 0, and the last of four partners lies where their parent does. The block
 * to claim, the lowest of the deepest level that is large enough, is then simply the greatest
 * FREE node below a limit, and one ordered set serves as the free list of every level. */
#ifndef QUADPOOL_PLACEMENT_BUDDY_TREE_H
#define QUADPOOL_PLACEMENT_BUDDY_TREE_H

#include "placement/buddy/free_list.h"
#include "placement/placement.h"

enum { BUDDY_FANOUT = 4, BUDDY_MAX_DEPTH = 15 };

enum node_state {
    NODE_NOEXIST,
    NODE_FREE,
    NODE_ALLOCATED,
    NODE_DIVIDED,
    NODE_ALLOCATING,
    NODE_FREEING
};

_Static_assert(NODE_FREEING <= INT8_MAX, "a state fits a cell");
_Static_assert(UINT64_C(1) << 2 * (BUDDY_MAX_DEPTH + 1) > MAX_UNITS, "no root is deeper");

/* The list's words and then the cells follow this struct in the bookkeeping. */
struct buddy {
    int8_t *cells; /* a node's state, less one for a root: zeroed memory is an empty pool */
    struct buddy_list list;
    uint32_t roots;
    uint32_t depth;                      /* the level of the leaves; roots are at level 0 */
    uint32_t first[BUDDY_MAX_DEPTH + 2]; /* level l is the nodes first[l] to first[l + 1] - 1 */
    struct geometry geometry;
};

struct buddy_block {
    uint32_t level;
    int state;
};

static inline int buddy_state(const struct buddy *buddy, uint32_t node)
{
    return buddy->cells[node] + (node < buddy->roots);
}

static inline void buddy_set_state(const struct buddy *buddy, uint32_t node, int state)
{
    buddy->cells[node] = (int8_t)(state - (node < buddy->roots));
}

/* The least of a node's four children. */
static inline uint32_t buddy_children(const struct buddy *buddy, uint32_t node)
{
    return buddy->roots + BUDDY_FANOUT * node;
}

static inline uint32_t buddy_parent(const struct buddy *buddy, uint32_t node)
{
    return (node - buddy->roots) / BUDDY_FANOUT;
}

/* The length of a level's blocks, as a power of two. */
static inline uint32_t buddy_shift(const struct buddy *buddy, uint32_t level)
{
    return 2 * (buddy->depth - level);
}

static inline uint32_t buddy_units(const struct buddy *buddy, uint32_t level)
{
    return UINT32_C(1) << buddy_shift(buddy, level);
}

static inline uint32_t buddy_offset(const struct buddy *buddy, uint32_t node, uint32_t level)
{
    /*@ ghost offset_starts_node(buddy, node, level); */
    return (buddy->first[level + 1] - 1 - node) << buddy_shift(buddy, level);
}

/* The node of a level that covers an offset. */
static inline uint32_t buddy_node_at(const struct buddy *buddy, uint32_t offset, uint32_t level)
{
    /*@ ghost shift_finds_ancestor(buddy, offset, level); */
    return buddy->first[level + 1] - 1 - (offset >> buddy_shift(buddy, level));
}

/* The least exponent for which a power of four reaches units. */
static inline uint32_t order_of(uint32_t units)
{
    return (list_top_bit(2 * (uint64_t)units - 1) + 1) / 2;
}

/* The deepest level whose blocks are this long, which a root is. */
static inline uint32_t level_for(const struct buddy *buddy, uint32_t units)
{
    return buddy->depth - order_of(units);
}

/* Whether a node's three partners are FREE; it is not FREE itself. A FREEING partner does not
 * count: another call holds it, and the last of the two to get here merges. */
static inline bool can_merge(const struct buddy *buddy, uint32_t node)
{
    if (node < buddy->roots)
        return false;

    const int8_t *four = buddy->cells + buddy_children(buddy, buddy_parent(buddy, node));
    const int free_partners = (four[0] == NODE_FREE) + (four[1] == NODE_FREE) +
                              (four[2] == NODE_FREE) + (four[3] == NODE_FREE);

    return free_partners == 3;
}

#endif
