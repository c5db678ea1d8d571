/* SPDX-License-Identifier: MIT */
/* A request for several blocks at once. */
#ifndef QUADPOOL_REQUEST_SET_H
#define QUADPOOL_REQUEST_SET_H

#include "pool/pool.h"

/* As the caller gives it. */
struct set {
    size_t count;
    const size_t *sizes; /* or NULL */
    size_t size, alignment;
    void **blocks;
};

/* The length of a member; 0 if it is over max_block. Needs no mutex. */
uint32_t quadpool_set_units(const quadpool *pool, const struct set *set, size_t index);

/* The empty pool could serve it. May wait. If it fails, as quadpool_core_alloc does, the blocks are
 * NULL. The request's need has the longest member's length, and `total` is their sum. */
int quadpool_core_alloc_set(quadpool *pool, const struct set *set, struct request request,
                            uint32_t total, uint64_t thread);

#endif
