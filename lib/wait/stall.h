/* SPDX-License-Identifier: MIT */
/* Which caches must stand still for the requests that wait, where the accounts are active. Only
 * the pool that holds a request back is *stalled*, with its descendants. So a tenant at its limit
 * does not slow the others. The caller holds the root's mutex.
 *
 * Invariant: no cache runs in a stalled pool. Unless a thread has been woken to scan the queue,
 * each pool that holds a request back is stalled. */
#ifndef QUADPOOL_WAIT_STALL_H
#define QUADPOOL_WAIT_STALL_H

#include "wait/waitlist.h"

/* Stalls the pools that hold back any request before the one that is next to be served. If none is,
 * they are the only stalled ones from now on. Returns whether this has freed memory, so that the
 * caller must look again. */
bool quadpool_stall_ahead_of(struct waitlist *list, const struct waiter *next);

#endif
