/* SPDX-License-Identifier: MIT */
/* A subpool's entry into its family, and its exit. */
#ifndef QUADPOOL_TENANT_SUBPOOL_H
#define QUADPOOL_TENANT_SUBPOOL_H

#include "pool/pool.h"

/* It has been set up, and nobody knows of it yet. ENOMEM. */
int quadpool_core_add_subpool(quadpool *pool);

/* Ends the tickets and frees the blocks of a subpool and its descendants, on which no call is under
 * way. Only exiting threads can reach them afterwards. May drop the mutex. */
void quadpool_core_remove_subpool(quadpool *pool);

#endif
