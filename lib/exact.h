/* SPDX-License-Identifier: MIT */
/* The bookkeeping of exact placement.
 *
 * The free block that ends the pool is the tail; every other free block is a hole. The tail has
 * a start bit, even when it is empty, but no free bit, and is not in the tree. So every other
 * block ends at a start bit, and a growing program never has to update the tree. */
#ifndef QUADPOOL_EXACT_H
#define QUADPOOL_EXACT_H

#include "max_tree.h"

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

#endif
