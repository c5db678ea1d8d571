/* SPDX-License-Identifier: MIT */
/* Making and destroying a subpool. */
#ifndef QUADPOOL_API_SUBPOOL_H
#define QUADPOOL_API_SUBPOOL_H

#include "pool/pool.h"

/* These three take a configuration that has a parent, and whose other options are valid. */
const char *quadpool_subpool_error(const struct quadpool_config *config);
size_t quadpool_subpool_size(const struct quadpool_config *config);
quadpool *quadpool_subpool_create(const struct quadpool_config *config);

/* Frees its bookkeeping, unless that is the caller's. */
void quadpool_subpool_deallocate(quadpool *pool);

/* These two are for a subpool or NULL, its later siblings, and all their descendants. No call on
 * any is under way. The first takes their seats, so that no exiting thread visits them. */
void quadpool_subpools_unseat(quadpool *first);
void quadpool_subpools_deallocate(quadpool *first);

#endif
