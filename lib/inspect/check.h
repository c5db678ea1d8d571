/* SPDX-License-Identifier: MIT */
/* Each layer's own invariants, and those that tie the layers together. */
#ifndef QUADPOOL_INSPECT_CHECK_H
#define QUADPOOL_INSPECT_CHECK_H

#include "pool/pool.h"

/* NULL, or the name of one that is broken in this root or its family. */
const char *quadpool_core_check(quadpool *pool);

#endif
