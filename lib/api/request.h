/* SPDX-License-Identifier: MIT */
/* A caller's request, put into units. */
#ifndef QUADPOOL_API_REQUEST_H
#define QUADPOOL_API_REQUEST_H

#include "pool/pool.h"

bool quadpool_request_is_well_formed(const struct quadpool_request *request);

/* For a block of so many units, with others after it that make up the total. False if not even the
 * empty pool could serve that. */
bool quadpool_request_translate(const quadpool *pool, const struct quadpool_request *request,
                                uint32_t units, uint32_t total, struct request *result);

/* The same for the one block of the request's size. */
static inline bool request_for_block(const quadpool *pool, const struct quadpool_request *request,
                                     struct request *result)
{
    if (request->size > pool->max_block)
        return false;

    const uint32_t units = block_units(pool, request->size);
    return quadpool_request_translate(pool, request, units, units, result);
}

#endif
