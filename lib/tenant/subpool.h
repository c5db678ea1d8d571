/* SPDX-License-Identifier: MIT */
/* A subpool's entry into its family, and its exit. */
#ifndef QUADPOOL_TENANT_SUBPOOL_H
#define QUADPOOL_TENANT_SUBPOOL_H

#include "pool/pool.h"

/* It has been set up, and nobody knows of it yet. ENOMEM. */
int quadpool_core_add_subpool(quadpool *pool);

/* These two, in turn, take a subpool out, while no call on it or its descendants is under way. Only
 * exiting threads can reach what has been taken out. The descendants go first, since their
 * bookkeeping may lie in the blocks. */

/* Ends all their tickets, and makes all their blocks the pool's own. Returns the first of the
 * children that it had. */
quadpool *quadpool_core_absorb_descendants(quadpool *pool);

/* Frees its blocks. May drop the mutex. */
void quadpool_core_remove_subpool(quadpool *pool);

#endif
