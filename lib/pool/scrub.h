/* SPDX-License-Identifier: MIT */
/* Zeroing a block for QUADPOOL_SCRUB, which may take long. */
#ifndef QUADPOOL_POOL_SCRUB_H
#define QUADPOOL_POOL_SCRUB_H

#include "pool/pool.h"

/* Zeroes a block from one unit to another, with the mutex dropped. */
void quadpool_scrub_unlocked(quadpool *pool, uint32_t offset, uint32_t from, uint32_t to);
/* Whether that is being done to this block. A call that names it meanwhile is refused. */
bool quadpool_scrub_is_under_way(const quadpool *pool, uint32_t offset);

#endif
