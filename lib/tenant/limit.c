/* SPDX-License-Identifier: MIT */
#include "tenant/limit.h"

#include "pool/wait.h"

static bool gather_account(struct account *account)
{
    return quadpool_core_gather(pool_of_account(account));
}

/* Whoever waits already has kept all caches stopped. The scan finds which must stay so. */
void quadpool_core_activate(quadpool *pool)
{
    if (pool->account.active)
        return;
    quadpool_account_activate(&pool->account);
    pool->waiters.gather = gather_account;
    root_review_direct_calls(pool);
    pool_changed(pool);
}

/* A cached block is handed out without a look at the limit. So while it is charged for more than
 * that allows, a pool has no caches. */
int quadpool_core_set_limit(quadpool *pool, uint64_t units)
{
    struct account *const account = &pool->account;
    const bool lowered = units < account->limit;

    ASSERT_LOCKED(pool);
    if (units < account_floor(account))
        return EINVAL;
    if (units == account->limit)
        return 0;
    quadpool_core_activate(pool);
    account->limit = units;
    if (account_charged(account) > units)
        quadpool_core_gather(pool);
    if (lowered)
        quadpool_turn_dismiss_too_big(&pool->root->waiters.queue, account);
    pool_changed(pool);
    return 0;
}
