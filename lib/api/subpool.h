/* SPDX-License-Identifier: MIT */
/* Making and destroying a subpool. */
#ifndef QUADPOOL_API_SUBPOOL_H
#define QUADPOOL_API_SUBPOOL_H

#include "pool/pool.h"

/* These three take a configuration that has a parent, and whose other options are valid. */
const char *quadpool_subpool_error(const struct quadpool_config *config);
size_t quadpool_subpool_size(const struct quadpool_config *config);
quadpool *quadpool_subpool_create(const struct quadpool_config *config);

/* For these two, no call on the pool or its descendants is under way. */

/* Takes the seats in all subpools from this pool down, so that no exiting thread visits them. */
void quadpool_subpools_unseat(quadpool *top);

/* Then frees their bookkeeping. */
void quadpool_subpools_deallocate(quadpool *top);

#endif
