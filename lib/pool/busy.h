/* SPDX-License-Identifier: MIT */
/* Blocks that a call is working on, or waiting with, while it has dropped the mutex. They count as
 * not live meanwhile, so that no other call can have them. */
#ifndef QUADPOOL_POOL_BUSY_H
#define QUADPOOL_POOL_BUSY_H

#include "pool/pool.h"

/* It lives on the calling thread's stack. */
struct busy_block {
    struct tree_node node; /* by offset */
    uint32_t offset;
};

void quadpool_busy_begin(quadpool *pool, struct busy_block *block, uint32_t offset);
void quadpool_busy_end(quadpool *pool, const struct busy_block *block);
/* The block now starts elsewhere. */
void quadpool_busy_move(quadpool *pool, struct busy_block *block, uint32_t offset);
bool quadpool_busy_has(const quadpool *pool, uint32_t offset);

static ALWAYS_INLINE bool block_is_busy(const quadpool *root, uint32_t offset)
{
    return UNLIKELY(root->busy != NULL) && quadpool_busy_has(root, offset);
}

/* For QUADPOOL_SCRUB: zeroes the units from `from` to `to` of a live block, which is busy
 * meanwhile. */
void quadpool_scrub_unlocked(quadpool *pool, uint32_t offset, uint32_t from, uint32_t to);

#endif
