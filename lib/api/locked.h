/* SPDX-License-Identifier: MIT */
/* The way to the core for any request. */
#ifndef QUADPOOL_API_LOCKED_H
#define QUADPOOL_API_LOCKED_H

#include "api/errors.h"
#include "pool/alloc.h"

static ALWAYS_INLINE void *alloc_locked(quadpool *pool, const struct request *request)
{
    const uint64_t thread = pool_caller(pool);
    uint32_t offset = NO_BLOCK;

    /*@ ghost my_request = request; my_offset = &offset; */
    pool_lock(pool);

    const int error = quadpool_core_alloc(pool, request, thread, &offset);
    pool_unlock(pool);
    /*@ ghost my_request = NULL; */
    return error == 0 ? address_of(pool, offset) : null_with_errno(error);
}

#endif
