/* SPDX-License-Identifier: MIT */
/* The list of all pools. The process mutex guards it, and is taken before any pool's. */
#ifndef QUADPOOL_PROCESS_POOLS_H
#define QUADPOOL_PROCESS_POOLS_H

#include "pool/pool.h"

/* These take the process mutex themselves. */
void quadpool_pools_add(quadpool *pool);
void quadpool_pools_remove(quadpool *pool);
/* Whether the address lies in any pool. */
bool quadpool_pools_cover(const void *address);
/* Whether no younger pool lies in this one's free memory. One may lie in a live block. */
bool quadpool_pools_are_disjoint(quadpool *pool);

/* The caller holds the process mutex. */
quadpool *quadpool_pools_youngest(void);

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_POOL(pool)                                                                        \
    for (quadpool *pool = quadpool_pools_youngest(); pool != NULL; pool = pool->older)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
