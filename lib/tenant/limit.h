/* SPDX-License-Identifier: MIT */
/* Changing what a pool may have. */
#ifndef QUADPOOL_TENANT_LIMIT_H
#define QUADPOOL_TENANT_LIMIT_H

#include "pool/pool.h"

/* Makes a pool's account active, if it is not. From then on no call of it goes directly. */
void quadpool_core_activate(quadpool *pool);

/* EINVAL. */
int quadpool_core_set_limit(quadpool *pool, uint64_t units);

#endif
