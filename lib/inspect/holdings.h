/* SPDX-License-Identifier: MIT */
/* The blocks that a pool and its descendants hold, in address order. */
#ifndef QUADPOOL_INSPECT_HOLDINGS_H
#define QUADPOOL_INSPECT_HOLDINGS_H

#include "pool/pool.h"

struct holding {
    quadpool *top;
    uint32_t left; /* blocks that are yet to be found */
    /* The one that has been found last. After the last of all, its pool is NULL. */
    quadpool *pool;
    struct extent block;
};

/* The pool has just been gathered. */
struct holding quadpool_holding_first(quadpool *top);

/* The mutex may have been dropped meanwhile, if that block is still allocated. */
struct holding quadpool_holding_next(struct holding holding);

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_HOLDING(holding, top)                                                             \
    for (struct holding holding = quadpool_holding_first(top); holding.pool != NULL;               \
         holding = quadpool_holding_next(holding))
/* NOLINTEND(bugprone-macro-parentheses) */

/* The pool that holds one of the root's blocks, if that is top or a descendant. Else NULL, as it is
 * for a block that is free or cached. */
quadpool *quadpool_holder_of_block(quadpool *top, struct extent block);

#endif
