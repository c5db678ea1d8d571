/* SPDX-License-Identifier: MIT */
#include "tenant/subpool.h"

#include "inspect/holdings.h"
#include "pool/alloc.h"
#include "pool/family.h"
#include "request/ticket.h"

static bool can_spare(quadpool *parent, uint64_t units)
{
    while (units > account_room(&parent->account))
        if (!quadpool_core_gather_holder(parent, units))
            return false;
    return true;
}

int quadpool_core_add_subpool(quadpool *pool)
{
    quadpool *const parent = pool_parent(pool);

    ASSERT_LOCKED(pool);
    if (!can_spare(parent, pool->account.guaranteed) || !quadpool_family_join(pool))
        return ENOMEM;
    pool->closed = parent->closed;
    quadpool_account_attach(&pool->account);
    pool_changed(pool);
    return 0;
}

/* The list of stalled pools may lead to them, and the scan makes it anew. */
quadpool *quadpool_core_absorb_descendants(quadpool *pool)
{
    quadpool_core_withdraw_all(pool);
    quadpool_core_gather(pool);
    if (pool->kin.first_child != NULL)
        FOR_EACH_HOLDING (holding, pool)
            account_mark(&pool->account, holding.block.offset);

    quadpool *const first = quadpool_family_drop_descendants(pool);
    for (quadpool *child = first; child != NULL; child = child->kin.next)
        quadpool_account_detach(&child->account);
    queue_clear_stalls(&pool->root->waiters.queue);
    pool_changed(pool);
    return first;
}

/* Each block is freed only once the next has been found, since it may merge with what follows. */
static void free_holdings(quadpool *pool)
{
    for (struct holding next = quadpool_holding_first(pool); next.pool != NULL;) {
        const struct holding holding = next;

        next = quadpool_holding_next(holding);
        quadpool_core_free(holding.pool, (struct span){holding.block.offset, holding.block.units},
                           NO_THREAD);
    }
}

/* A walk needs the flights of other pools' calls to have landed. */
void quadpool_core_remove_subpool(quadpool *pool)
{
    quadpool *const parent = pool_parent(pool);

    quadpool_core_gather(pool);
    free_holdings(pool);
    ASSERT(!pool->account.standing.stalled);
    quadpool_family_leave(pool);
    quadpool_account_detach(&pool->account);
    pool_changed(parent);
}
