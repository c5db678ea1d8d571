/* SPDX-License-Identifier: MIT */
/* What the limits of a pool and its ancestors allow it. Cached blocks count as allocated. */
#ifndef QUADPOOL_ACCOUNT_ROOM_H
#define QUADPOOL_ACCOUNT_ROOM_H

#include "account/account.h"

uint32_t quadpool_account_room(const struct account *account);

/* How many more units it may have, in any pieces. */
static inline uint32_t account_room(const struct account *account)
{
    return UNLIKELY(account->active) ? quadpool_account_room(account) : account->space->free;
}

/* What stands between an account and so many more units. */
struct holder {
    struct account *account; /* the nearest whose limit does not allow them, else the root */
    uint64_t allowed;        /* by that limit */
};

struct holder quadpool_account_holder(struct account *account, uint64_t units);

/* The nearest account whose guarantee covers so many more units, else the root. */
const struct account *quadpool_account_guarantor(const struct account *account, uint64_t units);

/* The least of its own limit and its ancestors'. */
uint64_t quadpool_account_ceiling(const struct account *account);

#endif
