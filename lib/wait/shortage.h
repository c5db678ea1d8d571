/* SPDX-License-Identifier: MIT */
/* Which pool is to make room for a waiting request. The caller holds the root's mutex. */
#ifndef QUADPOOL_WAIT_SHORTAGE_H
#define QUADPOOL_WAIT_SHORTAGE_H

#include "wait/waitlist.h"

struct shortage {
    struct account *account; /* the pool that holds the request back; NULL for none */
    uint64_t units;          /* that it should free, at a guess */
};

/* For a request that a scan has just left unanswered. */
struct shortage quadpool_shortage_of(struct waitlist *list, const struct waiter *waiter);

/* The same for some request that this pool holds back, if there is one. */
struct shortage quadpool_shortage_at(struct waitlist *list, const struct account *account);

#endif
