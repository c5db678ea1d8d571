/* SPDX-License-Identifier: MIT */
/* All roots, as a list and as a tree by address. The process mutex guards both. */
#ifndef QUADPOOL_PROCESS_POOLS_H
#define QUADPOOL_PROCESS_POOLS_H

#include "pool/pool.h"

/* These take the process mutex themselves. The first two wait for any fork to end. */
void quadpool_pools_add(quadpool *pool);
/* Its threads lose their seats. */
void quadpool_pools_remove(quadpool *pool);
/* Their counterparts for a subpool, which the process knows only through its root. */
void quadpool_pools_number(quadpool *subpool);
void quadpool_pools_unseat(quadpool *subpool);

/* Whether the address lies in any pool. */
bool quadpool_pools_cover(const void *address);
/* Whether no younger pool lies in this one's free memory. One may lie in a live block. The caller
 * holds the pool's mutex. */
bool quadpool_pools_are_disjoint(quadpool *pool);

/* The caller has shut the gate. */
quadpool *quadpool_pools_youngest(void);

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_POOL(pool)                                                                        \
    for (quadpool *pool = quadpool_pools_youngest(); pool != NULL; pool = pool->older)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
