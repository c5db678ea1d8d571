/* SPDX-License-Identifier: MIT */
/* An array of values below 2^31 that can find the first one to reach a bound. Each level above
 * the array holds the maxima of groups of sixteen, a cache line. Zeroed memory is a valid tree.
 *
 * The loops over a group have no branches, so that the compiler can vectorise them. */
#ifndef QUADPOOL_MAX_TREE_H
#define QUADPOOL_MAX_TREE_H

#include "base/bits.h"

#include <stddef.h>

enum { TREE_WIDTH = 16, TREE_MAX_LEVELS = 8 };

struct max_tree {
    uint32_t top; /* the level with a single value; level 0 is the array */
    int32_t *level[TREE_MAX_LEVELS];
};

/* Returns the bytes needed for count values. With memory, also sets the tree up in it. */
static inline uint64_t tree_lay_out(struct max_tree *tree, int32_t *memory, uint32_t count)
{
    uint32_t used = 0;

    for (tree->top = 0;; tree->top++) {
        const uint32_t padded = (uint32_t)round_up(count, TREE_WIDTH);

        tree->level[tree->top] = memory != NULL ? memory + used : NULL;
        used += padded;
        if (count == 1)
            return (uint64_t)used * sizeof *memory;
        count = padded / TREE_WIDTH;
    }
}

static inline uint32_t tree_get(const struct max_tree *tree, uint32_t index)
{
    return (uint32_t)tree->level[0][index];
}

static inline uint32_t tree_max(const struct max_tree *tree)
{
    return (uint32_t)tree->level[tree->top][0];
}

static inline const int32_t *tree_group(const struct max_tree *tree, uint32_t level,
                                        uint32_t parent)
{
    return &tree->level[level][(size_t)parent * TREE_WIDTH];
}

static inline int32_t group_max(const int32_t *group)
{
    int32_t max = 0;

    for (unsigned i = 0; i < TREE_WIDTH; i++)
        max = group[i] > max ? group[i] : max;
    return max;
}

static inline uint32_t group_first_above(const int32_t *group, int32_t bound)
{
    static const int32_t bit[TREE_WIDTH] = {0x1,    0x2,    0x4,    0x8,   0x10,  0x20,
                                            0x40,   0x80,   0x100,  0x200, 0x400, 0x800,
                                            0x1000, 0x2000, 0x4000, 0x8000};
    int32_t above = 0;

    for (unsigned i = 0; i < TREE_WIDTH; i++)
        above |= bit[i] & -(group[i] > bound);
    return lowest_one((uint32_t)above);
}

/* The first index whose value is at least bound, which lies between 1 and tree_max(). */
static inline uint32_t tree_find(const struct max_tree *tree, uint32_t bound)
{
    uint32_t index = 0;

    for (uint32_t level = tree->top; level-- > 0;)
        index = index * TREE_WIDTH +
                group_first_above(tree_group(tree, level, index), (int32_t)(bound - 1));
    return index;
}

/* Makes a value at least this large. */
static inline void tree_raise(struct max_tree *tree, uint32_t index, uint32_t value)
{
    for (uint32_t level = 0; level <= tree->top; level++, index /= TREE_WIDTH) {
        if (tree->level[level][index] >= (int32_t)value)
            return;
        tree->level[level][index] = (int32_t)value;
    }
}

/* Replaces a value by one that is no larger. */
static inline void tree_lower(struct max_tree *tree, uint32_t index, uint32_t value)
{
    const int32_t old = tree->level[0][index];
    int32_t max = (int32_t)value;

    for (uint32_t level = 0; max != old; level++) {
        tree->level[level][index] = max;
        index /= TREE_WIDTH;
        if (level == tree->top || tree->level[level + 1][index] > old)
            return;
        max = group_max(tree_group(tree, level, index));
    }
}

/* Whether the maxima above the first count values are right. */
static inline bool tree_agrees(const struct max_tree *tree, uint32_t count)
{
    for (uint32_t level = 0; level < tree->top; level++) {
        count = (count + TREE_WIDTH - 1) / TREE_WIDTH;
        for (uint32_t parent = 0; parent < count; parent++)
            if (tree->level[level + 1][parent] != group_max(tree_group(tree, level, parent)))
                return false;
    }
    return true;
}

#endif
