/* SPDX-License-Identifier: MIT */
/* The bookkeeping of exact placement.
 *
 * The free block that ends the pool is the tail; every other free block is a hole. The tail has
 * a start bit, even when it is empty, but no free bit, and is not in the tree. So every other
 * block ends at a start bit, and a growing program never has to update the tree. */
#ifndef QUADPOOL_EXACT_H
#define QUADPOOL_EXACT_H

#include "placement/exact/max_tree.h"
#include "placement/placement.h"

enum { WORD_UNITS = 64 };

struct exact_word {
    uint64_t starts;      /* the units at which a block starts */
    uint64_t holes;       /* those of them at which a hole does */
    uint32_t last_end;    /* where the word's last block ends, in a later word */
    uint32_t first_start; /* where the block before the word's first starts, in an earlier word */
};

struct exact {
    uint32_t units;
    uint32_t tail;           /* where the tail starts */
    struct max_tree longest; /* for each word, the longest hole that starts in it */
    struct exact_word words[];
};

_Static_assert(MAX_UNITS / WORD_UNITS < UINT32_C(1) << 4 * (TREE_MAX_LEVELS - 1),
               "the tree has levels for every word");
_Static_assert(MAX_UNITS - 1 <= INT32_MAX, "a hole, which is never the whole pool, fits the tree");

extern const struct placement quadpool_exact_placement;

#endif
