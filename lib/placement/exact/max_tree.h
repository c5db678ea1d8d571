/* SPDX-License-Identifier: MIT */
/* An array of values below 2^31 that can find the first one to reach a bound. Each level above
 * the array holds the maxima of groups of sixteen. Zeroed memory is a valid tree. */
#ifndef QUADPOOL_PLACEMENT_EXACT_MAX_TREE_H
#define QUADPOOL_PLACEMENT_EXACT_MAX_TREE_H

#include "base/bits.h"
#include "base/lanes.h"

enum { TREE_WIDTH_LOG = 4, TREE_WIDTH = 1 << TREE_WIDTH_LOG, TREE_MAX_LEVELS = 8 };

_Static_assert((int)TREE_WIDTH == LANES, "a group is compared at once");

#define TREE_NONE UINT32_MAX

struct max_tree {
    uint32_t top;                        /* the level with a single value; level 0 is the array */
    int32_t *level[TREE_MAX_LEVELS + 1]; /* ends with NULL */
};

/* Returns the bytes needed for count values. With memory, also sets the tree up in it. */
static inline uint64_t tree_lay_out(struct max_tree *tree, int32_t *memory, uint32_t count)
{
    uint32_t used = 0;

    /*@ loop invariant IN_TREE(LAYING_OUT); */
    for (tree->top = 0;; tree->top++) {
        const uint32_t padded = (uint32_t)round_up(count, TREE_WIDTH);

        tree->level[tree->top] = memory != NULL ? memory + used : NULL;
        used += padded;
        /*@ assert IN_TREE(LAID_OUT); */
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
    /*@ ghost TREE_LEMMA(top_is_a_leaf(tree)); */
    return (uint32_t)tree->level[tree->top][0];
}

static inline const int32_t *tree_group(const struct max_tree *tree, size_t level, size_t parent)
{
    return &tree->level[level][parent * TREE_WIDTH];
}

/* The first index under a node whose value is at least bound, as the node's own is. */
static ALWAYS_INLINE uint32_t tree_descend(const struct max_tree *tree, size_t level, size_t node,
                                           uint32_t bound)
{
    /*@ loop invariant IN_TREE(DESCENDING); */
    while (level-- > 0)
        node = node * TREE_WIDTH +
               lowest_one(lanes_above(tree_group(tree, level, node), (int32_t)(bound - 1)));
    return (uint32_t)node;
}

/* The first index whose value is at least bound, which is not 0; or TREE_NONE. All values after
 * the index `last` are 0, so the search starts no higher than the first node that covers that. */
static ALWAYS_INLINE uint32_t tree_find(const struct max_tree *tree, uint32_t last, uint32_t bound)
{
    const size_t level = (highest_one(2 * last + 1) + TREE_WIDTH_LOG - 1) / TREE_WIDTH_LOG;

    /*@ ghost TREE_LEMMA(open_tree(tree)); */
    /*@ assert IN_TREE(COVERS_LAST); */
    ASSERT(level <= tree->top && (uint32_t)tree->level[level][0] == tree_max(tree));
    return (uint32_t)tree->level[level][0] >= bound ? tree_descend(tree, level, 0, bound)
                                                    : TREE_NONE;
}

/* The first such index after this one. */
static ALWAYS_INLINE uint32_t tree_find_after(const struct max_tree *tree, uint32_t index,
                                              uint32_t bound)
{
    /*@ ghost TREE_LEMMA(open_tree(tree)); */
    /*@ loop invariant IN_TREE(CLIMBING_AFTER); */
    for (uint32_t level = 0; level < tree->top; level++, index /= TREE_WIDTH) {
        const int32_t *const group = tree_group(tree, level, index / TREE_WIDTH);
        const uint32_t later = lanes_above(group, (int32_t)(bound - 1)) >> index % TREE_WIDTH >> 1;

        /*@ ghost TREE_LEMMA(read_later(tree->level[level], index, later, bound)); */
        if (later != 0)
            return tree_descend(tree, level, index + 1 + lowest_one(later), bound);
    }
    return TREE_NONE;
}

/* The last index before this one whose value is not 0, or TREE_NONE. */
static inline uint32_t tree_find_before(const struct max_tree *tree, uint32_t index)
{
    /*@ ghost TREE_LEMMA(open_tree(tree)); */
    /*@ loop invariant IN_TREE(CLIMBING_BEFORE); */
    for (uint32_t level = 0; level < tree->top; level++, index /= TREE_WIDTH) {
        const uint32_t place = index % TREE_WIDTH;
        const uint32_t earlier =
            lanes_above(tree_group(tree, level, index / TREE_WIDTH), 0) & ((1U << place) - 1);

        /*@ ghost TREE_LEMMA(read_earlier(tree->level[level], index, earlier)); */
        if (earlier == 0)
            continue;
        /*@ loop invariant IN_TREE(DESCENDING_BEFORE); */
        for (index = index - place + highest_one(earlier); level-- > 0;)
            index =
                index * TREE_WIDTH + highest_one(lanes_above(tree_group(tree, level, index), 0));
        return index;
    }
    return TREE_NONE;
}

/* Makes a value at least this large. */
static ALWAYS_INLINE void tree_raise(struct max_tree *tree, size_t index, uint32_t value)
{
    /*@ ghost TREE_LEMMA(find_levels(tree)); */
    /*@ loop invariant IN_TREE(RAISING); */
    for (int32_t *const *level = tree->level; (*level)[index] < (int32_t)value; level++) {
        (*level)[index] = (int32_t)value;
        /*@ assert IN_TREE(STORED); */
        index /= TREE_WIDTH;
        if (level[1] == NULL)
            return;
    }
}

/* Replaces a value by one that is no larger. */
static ALWAYS_INLINE void tree_lower(struct max_tree *tree, size_t index, uint32_t value)
{
    int32_t *const *level = tree->level;
    const int32_t old = (*level)[index];

    ASSERT((int32_t)value <= old);
    /*@ ghost TREE_LEMMA(find_levels(tree)); */
    /*@ loop invariant IN_TREE(LOWERING); */
    for (int32_t max = (int32_t)value; max != old; level++) {
        (*level)[index] = max;
        /*@ assert IN_TREE(STORED); */
        index /= TREE_WIDTH;
        if (level[1] == NULL || level[1][index] > old)
            return;
        max = lanes_max(&(*level)[index * TREE_WIDTH], old);
    }
}

/* Whether the maxima above the first count values are right. */
static inline bool tree_agrees(const struct max_tree *tree, uint32_t count)
{
    /*@ ghost TREE_LEMMA(find_levels(tree)); */
    /*@ loop invariant IN_TREE(CHECKING_LEVELS); */
    for (uint32_t level = 0; level < tree->top; level++) {
        count = (count + TREE_WIDTH - 1) / TREE_WIDTH;
        /*@ loop invariant IN_TREE(CHECKING_NODES); */
        for (uint32_t parent = 0; parent < count; parent++)
            if (tree->level[level + 1][parent] !=
                portable_lanes_max(tree_group(tree, level, parent)))
                return false;
    }
    return true;
}

#endif
