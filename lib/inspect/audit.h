/* SPDX-License-Identifier: MIT */
/* Checks the accounts of a root and its descendants. */
#ifndef QUADPOOL_INSPECT_AUDIT_H
#define QUADPOOL_INSPECT_AUDIT_H

#include "pool/pool.h"

/* Whether each account is the sum of its parts, and the root's agrees with the space. */
bool quadpool_audit_sums(quadpool *root);

/* Whether each pool is charged for just the blocks that have its mark, and for its caches. No call
 * is in flight, and no other thread's cache is running. */
bool quadpool_audit_marks(quadpool *root);

#endif
