/* SPDX-License-Identifier: MIT */
/* A pool's way to the space. Unless its account is active, these calls go straight there. */
#ifndef QUADPOOL_ACCOUNT_CHARGE_H
#define QUADPOOL_ACCOUNT_CHARGE_H

#include "account/account.h"

/* ---- For an active account -------------------------------------------------------- */

/* Of a root. */
void quadpool_account_activate(struct account *account);

/* A subpool's guarantee begins to count, or it ceases to have any part in its ancestors'. */
void quadpool_account_attach(struct account *account);
void quadpool_account_detach(struct account *account);

/* Both numbers may be negative, modulo 2^32. */
void quadpool_account_add(struct account *account, uint32_t units, uint32_t blocks);

/* A block of the account's starts here. */
void quadpool_account_mark(struct account *account, uint32_t offset);

/* These two keep within every limit. */
uint32_t quadpool_account_take(struct account *account, const struct need *need,
                               struct flight *flight);
void quadpool_account_harvest(struct account *account, struct harvest *harvest);

/* ---- For any account -------------------------------------------------------------- */

static ALWAYS_INLINE void account_add(struct account *account, uint32_t units, uint32_t blocks)
{
    if (UNLIKELY(account->active))
        quadpool_account_add(account, units, blocks);
}

static inline void account_mark(struct account *account, uint32_t offset)
{
    if (UNLIKELY(account->active))
        quadpool_account_mark(account, offset);
}

/* For a block that has been taken from the space directly. */
static inline void account_charge(struct account *account, struct span block)
{
    account_add(account, block.units, 1);
    account_mark(account, block.offset);
}

/* For blocks that have come about by cutting up what was allocated. */
static inline void account_count_blocks(struct account *account, uint32_t blocks)
{
    account->space->blocks += blocks;
    account_add(account, 0, blocks);
}

/* As account_add, for an active account, but leaves so many of the units off the books. While a
 * block is copied to where it will grow, it has more than the new length that limits count. */
static inline void account_add_excused(struct account *account, uint32_t units, uint32_t blocks,
                                       uint32_t excused)
{
    account->excused += excused;
    account_add(account, units - excused, blocks);
}

static ALWAYS_INLINE uint32_t account_take(struct account *account, const struct need *need,
                                           struct flight *flight)
{
    return UNLIKELY(account->active) ? quadpool_account_take(account, need, flight)
                                     : space_take(account->space, need, flight);
}

static ALWAYS_INLINE void account_harvest(struct account *account, struct harvest *harvest)
{
    if (UNLIKELY(account->active))
        quadpool_account_harvest(account, harvest);
    else
        space_harvest(account->space, harvest);
}

static ALWAYS_INLINE void account_release(struct account *account, struct span block,
                                          struct flight *flight)
{
    space_release(account->space, block.offset, block.units, flight);
    account_add(account, -block.units, UINT32_MAX);
}

static ALWAYS_INLINE void account_release_many(struct account *account, uint32_t units,
                                               uint32_t count, const uint32_t *offsets)
{
    space_release_many(account->space, units, count, offsets);
    account_add(account, -(units * count), -count);
}

#endif
