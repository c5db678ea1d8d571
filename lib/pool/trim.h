/* SPDX-License-Identifier: MIT */
/* Giving free pages and their bookkeeping back to the system, a stretch at a time. */
#ifndef QUADPOOL_POOL_TRIM_H
#define QUADPOOL_POOL_TRIM_H

#include "pool/pool.h"

/* Drops the mutex for every system call. */
void quadpool_core_trim(quadpool *pool);

#endif
