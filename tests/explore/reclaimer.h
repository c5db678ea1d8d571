/* The program's side of making room: each member may have one block that can be evicted. The flag
 * that says so is a relaxed atomic, so only the library orders it against a request. */
#ifndef EXPLORE_RECLAIMER_H
#define EXPLORE_RECLAIMER_H

#include "quadpool.h"

/* Both are for the running thread. */
void reclaimer_offer(unsigned slot);
bool reclaimer_evict(quadpool *pool, size_t wanted, int64_t timeout_ns, void *arg);

#endif
