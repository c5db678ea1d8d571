/* SPDX-License-Identifier: MIT */
/* Preloaded, this makes every pool seem broken. */
#include <quadpool.h>

const char *quadpool_check(quadpool *pool)
{
    (void)pool;
    return "planted";
}
