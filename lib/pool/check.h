/* SPDX-License-Identifier: MIT */
/* Each layer's own invariants, and those that tie the layers together. */
#ifndef QUADPOOL_POOL_CHECK_H
#define QUADPOOL_POOL_CHECK_H

#include "pool/pool.h"

/* NULL, or the name of one that is broken. */
const char *quadpool_core_check(quadpool *pool);

#endif
