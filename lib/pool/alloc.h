/* SPDX-License-Identifier: MIT */
/* Allocating, resizing and freeing under the mutex: all that the fast paths cannot do. */
#ifndef QUADPOOL_POOL_ALLOC_H
#define QUADPOOL_POOL_ALLOC_H

#include "pool/pool.h"

/* Counts a request that fails, and returns its error. */
int quadpool_core_refuse(quadpool *pool, int error);

/* May wait. ECANCELED, ENOMEM or ETIMEDOUT. */
int quadpool_core_alloc(quadpool *pool, const struct request *request, uint64_t thread,
                        uint32_t *offset);
/* Resizes a vetted block in place, or makes another live. The caller must then copy the contents
 * and free the old one. E2BIG, ECANCELED or ENOMEM. */
int quadpool_core_resize(quadpool *pool, struct span block, size_t size, uint64_t thread,
                         uint32_t *offset);
/* Frees a vetted block. */
void quadpool_core_free(quadpool *pool, struct span block, uint64_t thread);

/* Ends a call that found its seat stopped. Returns a block that is now live, or NO_BLOCK. */
uint32_t quadpool_core_settle(quadpool *pool, struct seat *seat);

#endif
