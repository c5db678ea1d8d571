/* SPDX-License-Identifier: MIT */
/* Giving a vetted block another length. */
#ifndef QUADPOOL_REQUEST_RESIZE_H
#define QUADPOOL_REQUEST_RESIZE_H

#include "pool/pool.h"

/* To no more than it has. */
void quadpool_core_shrink(quadpool *pool, struct span block, uint32_t new_units, uint64_t thread);

/* For a block that is too short, or not aligned. May wait. Gives the offset at which its contents
 * now are, unless *moved is set: the caller must then copy them there and free the old block.
 * Fails as quadpool_core_alloc does. */
int quadpool_core_grow(quadpool *pool, struct span block, const struct request *request,
                       uint64_t thread, uint32_t *offset, bool *moved);

#endif
