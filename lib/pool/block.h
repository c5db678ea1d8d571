/* SPDX-License-Identifier: MIT */
/* Whether a block is live, and one function for each change of that under the mutex. Each keeps
 * the block's tag, its owner and the memory checker in step. */
#ifndef QUADPOOL_POOL_BLOCK_H
#define QUADPOOL_POOL_BLOCK_H

#include "pool/pool.h"

/* The length of the live block at a result of offset_of, else 0. */
uint32_t quadpool_block_live_units(const quadpool *pool, size_t offset);

/* Finds the live block at an address, if the thread may change it. Else EINVAL or EPERM. */
int quadpool_block_vet(quadpool *pool, const void *address, uint64_t thread, struct span *block);
/* A sentence on why that failed. It may visit every block. */
const char *quadpool_block_diagnose(const quadpool *pool, const void *address, int error);

/* The block has been taken from the placement or from a cache. */
void quadpool_block_make_live(quadpool *pool, struct span block, uint64_t owner);
/* The block is about to go back to one of those. */
void quadpool_block_retire(quadpool *pool, struct span block);
/* The block has grown in the placement, or is about to shrink there. */
void quadpool_block_set_length(quadpool *pool, struct span block, uint32_t new_units);

#endif
