/* SPDX-License-Identifier: MIT */
/* What a pool has of the space, and what it may have. An account is *active* in a pool that has had
 * a limit or a reclaimer, or is of a family: a root with QUADPOOL_PARENT and its subpools. In any
 * other pool, the space's own accounts are all there is. The caller holds the root's mutex. */
#ifndef QUADPOOL_ACCOUNT_ACCOUNT_H
#define QUADPOOL_ACCOUNT_ACCOUNT_H

#include "base/atomics.h"
#include "placement/space.h"

enum { MOST_ANCESTORS = 16 };

/* Says whose a block is. The root's is 0. */
typedef _Atomic uint16_t mark_cell;

/* What the queue notes about a pool: see wait/ranking.h and wait/stall.h. */
struct standing {
    struct waiter *first, *first_class;
    struct waiter *first_guaranteed; /* within a descendant's guarantee, with its turn there */
    struct account *next_ranked, *next_stalled;
    bool stalled;
};

/* NOLINTNEXTLINE(*.Padding): what changes stays off the line that is read without the mutex. */
struct account {
    /* Constant. */
    struct space *space;
    struct account *parent; /* NULL in a root */
    /* By offset, and right wherever an allocated block starts or may yet be cut. NULL unless the
     * root may have subpools. */
    mark_cell *marks;
    uint16_t mark;
    uint16_t ancestors;
    uint64_t guaranteed;

    _Alignas(CACHE_LINE) bool active; /* for good, once it is set */
    uint64_t limit;
    uint32_t running_caches; /* with its descendants', as are the rest unless they say otherwise */
    uint64_t waiting_units;

    /* Kept only while it is active. */
    uint32_t units, blocks; /* allocated ones */
    uint32_t peak;
    uint32_t lowest;                    /* no block lies below this offset */
    uint32_t inner_units, inner_blocks; /* its descendants' alone */
    uint64_t reserved;                  /* what those are guaranteed and do not use */
    uint64_t promised;                  /* what they are guaranteed */
    uint32_t excused;                   /* its own units that count nowhere: see charge.h */
    uint64_t audited;                   /* for a check */
    struct standing standing;
};

static inline bool account_is_within(const struct account *account, const struct account *top)
{
    while (account->ancestors > top->ancestors)
        account = account->parent;
    return account == top;
}

/* ---- What it holds ---------------------------------------------------------------- */

static inline uint32_t account_units(const struct account *account)
{
    return account->active ? account->units : space_allocated(account->space);
}

static inline uint32_t account_blocks(const struct account *account)
{
    return account->active ? account->blocks : account->space->blocks;
}

static inline uint32_t account_own_units(const struct account *account)
{
    return UNLIKELY(account->active) ? account->units - account->inner_units + account->excused
                                     : space_allocated(account->space);
}

static inline uint32_t account_own_blocks(const struct account *account)
{
    return account_blocks(account) - account->inner_blocks;
}

/* What counts against its limit. */
static inline uint64_t account_charged(const struct account *account)
{
    return account->units + account->reserved;
}

static inline uint64_t account_unused_guarantee(const struct account *account)
{
    return excess(account->guaranteed, account_charged(account));
}

/* Below this its limit cannot go. */
static inline uint64_t account_floor(const struct account *account)
{
    return account->guaranteed > account->promised ? account->guaranteed : account->promised;
}

#endif
