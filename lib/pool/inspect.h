/* SPDX-License-Identifier: MIT */
/* What looks at a whole pool. */
#ifndef QUADPOOL_POOL_INSPECT_H
#define QUADPOOL_POOL_INSPECT_H

#include "pool/pool.h"

void quadpool_core_get_stats(quadpool *pool, struct quadpool_stats *stats);
void quadpool_core_reset_stats(quadpool *pool);
int quadpool_core_walk(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                       void *arg);

#endif
