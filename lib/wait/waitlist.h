/* SPDX-License-Identifier: MIT */
/* The requests that wait for blocks of a space. The root's mutex guards it. */
#ifndef QUADPOOL_WAIT_WAITLIST_H
#define QUADPOOL_WAIT_WAITLIST_H

#include "wait/queue.h"

struct waitlist {
    struct queue queue;
    struct space *space;
    bool fair;
    /* Frees what the caches of a pool and its descendants hold, and returns whether there may have
     * been any. NULL until the accounts are active: all caches are then stopped while any waits. */
    bool (*gather)(struct account *account);
};

#endif
