/* SPDX-License-Identifier: MIT */
/* How an exported call turns the core's status into its result. */
#ifndef QUADPOOL_API_ERRORS_H
#define QUADPOOL_API_ERRORS_H

#include "pool/pool.h"

#include <errno.h>

static inline void *null_with_errno(int error)
{
    errno = error;
    return NULL;
}

static inline int result_of(int error)
{
    if (error == 0)
        return 0;
    errno = error;
    return -1;
}

/* Counts a request that not even the empty pool could serve, and fails it. Takes the mutex. */
void *quadpool_fail_too_big(quadpool *pool);

/* For a pointer that block_vet has rejected: reports it and aborts, if the pool is to.
 * Else it sets errno and returns -1. Takes the mutex. */
int quadpool_fail_misuse(quadpool *pool, const char *call, const void *address, int error);

#endif
