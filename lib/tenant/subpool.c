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

/* The list of stalled pools may lead here, and the last scan makes it anew. */
void quadpool_core_remove_subpool(quadpool *pool)
{
    quadpool *const parent = pool_parent(pool);

    quadpool_core_withdraw_all(pool);
    quadpool_core_gather(pool);
    free_holdings(pool);
    queue_clear_stalls(&pool->root->waiters.queue);
    quadpool_family_leave(pool);
    quadpool_account_detach(&pool->account);
    pool_changed(parent);
}
