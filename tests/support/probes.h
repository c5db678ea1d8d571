/* Questions about a pool that take more than one call to answer. */
#ifndef TESTS_PROBES_H
#define TESTS_PROBES_H

#include <quadpool.h>

struct quadpool_stats stats_of(quadpool *pool);

/* The pool's lowest address. Empties the caches. */
char *base_of(quadpool *pool);

/* Fails the test unless quadpool_check is content. */
void require_intact(quadpool *pool);

/* Fails the test unless nothing is live or waiting, and every byte can be taken again in blocks
 * of max_block, which divides the capacity. */
void require_all_free(quadpool *pool, size_t max_block);

#endif
