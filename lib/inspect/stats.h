/* SPDX-License-Identifier: MIT */
/* The statistics and the walk of a pool, with its descendants. */
#ifndef QUADPOOL_INSPECT_STATS_H
#define QUADPOOL_INSPECT_STATS_H

#include "pool/pool.h"

void quadpool_core_get_stats(quadpool *pool, struct quadpool_stats *stats);
void quadpool_core_reset_stats(quadpool *pool);
int quadpool_core_walk(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                       void *arg);

#endif
