/* SPDX-License-Identifier: MIT */
#include "pool/wait.h"

#include "pool/cordon.h"
#include "pool/family.h"
#include "pool/reclaim.h"
#include "pool/stepwise.h"
#include "wait/sleeper.h"

/* What the cleanup of a cancelled thread needs. */
struct blocked {
    quadpool *pool;
    struct sleeper sleeper;
};

bool quadpool_core_gather(quadpool *pool)
{
    const bool landed = quadpool_stepwise_land_all(pool->root);
    const bool taken = quadpool_family_take_back(pool);

    space_merge(&pool->root->space);
    return landed || taken;
}

bool quadpool_core_gather_holder(quadpool *pool, uint64_t units)
{
    if (pool->account.active)
        pool = pool_of_account(quadpool_account_holder(&pool->account, units).account);
    return quadpool_core_gather(pool);
}

static bool is_idle(const quadpool *pool)
{
    return account_units(&pool->account) == 0 && LOAD_RELAXED(pool->waiting) == 0 &&
           pool->dismissed_tickets == 0;
}

/* The descendants of an idle pool are idle too, and their drainers go with its own. */
static void wake_drainers(struct queue *drainers)
{
    /*@ NO_ROUNDS; */
    for (struct waiter *drainer = drainers->classes; drainer != NULL;) {
        if (is_idle(pool_of_account(drainer->account))) {
            quadpool_turn_dismiss_all(drainers, drainer->account);
            drainer = drainers->classes;
        } else {
            drainer = drainer->head.next;
        }
    }
}

void quadpool_core_wake(quadpool *pool)
{
    ASSERT_LOCKED(pool);
    if (!pool_is_cordoned(pool)) /* else the trim will come here next */
        quadpool_turn_pass_on(&pool->root->waiters);
    wake_drainers(&pool->root->drainers);
}

/* ---- Counting --------------------------------------------------------------------- */

static void count_waiting(quadpool *pool, uint32_t change)
{
    /*@ ONE_LEVEL(level, pool->waiting); */
    FOR_EACH_LEVEL (level, pool)
        atomic_fetch_add(&level->waiting, change);
}

void quadpool_core_count_if_fragmented(quadpool *pool, const struct waiter *waiter)
{
    if (request_is_allowed(&waiter->request, &pool->account) &&
        !quadpool_turn_is_behind(&pool->root->waiters, waiter))
        /*@ COUNTING; */
        FOR_EACH_LEVEL (level, pool)
            level->counters.fragmented++;
}

void quadpool_core_end_wait(quadpool *pool, const struct waiter *waiter)
{
    const uint64_t waited = (uint64_t)(quadpool_os_now() - waiter->since);

    /*@ COUNTING; */
    FOR_EACH_LEVEL (level, pool) {
        level->counters.wait_ns += waited;
        if (waited > level->counters.longest_wait_ns)
            level->counters.longest_wait_ns = waited;
    }
    count_waiting(pool, UINT32_MAX);
}

/* ---- Waiting for a block ---------------------------------------------------------- */

/* With active accounts, the scan stalls the pool that holds the request back. */
static void begin_wait(quadpool *pool)
{
    /*@ COUNTING; */
    FOR_EACH_LEVEL (level, pool)
        level->counters.waits++;
    if (pool->account.active)
        pool_changed(pool);
}

static void wait_cancelled(void *arg)
{
    struct blocked *const blocked = arg;
    struct waitlist *const list = &blocked->pool->root->waiters;
    struct compound *const compound = blocked->sleeper.waiter.request.compound;

    quadpool_turn_dismiss(list, &blocked->sleeper.waiter);
    if (compound != NULL)
        compound->rules->forsake(compound);
    quadpool_core_end_wait(blocked->pool, &blocked->sleeper.waiter);
    quadpool_sleeper_leave(&list->queue, &blocked->sleeper);
    pool_changed(blocked->pool);
    pool_unlock(blocked->pool);
}

static void sleep_until_answered(quadpool *pool, struct blocked *blocked)
{
    quadpool *const root = pool->root;
    const struct waiter *const waiter = &blocked->sleeper.waiter;
    bool in_time = true;

    begin_wait(pool);
    /*@ AWAITING_ANSWER; */
    while (in_time && waiter->answer == UNANSWERED) {
        in_time = quadpool_sleeper_sleep(&root->waiters.queue, &blocked->sleeper, &root->mutex,
                                         wait_cancelled, blocked);
        if (waiter->answer == UNANSWERED)
            pool_await_no_cordon(root);
        if (waiter->answer == UNANSWERED)
            quadpool_turn_claim(&root->waiters, waiter);
    }
    quadpool_core_end_wait(pool, waiter);
}

void quadpool_core_queue_ticket(quadpool *pool, struct waiter *ticket)
{
    quadpool_queue_join(&pool->root->waiters.queue, ticket);
    count_waiting(pool, 1);
    quadpool_core_count_if_fragmented(pool, ticket);
    begin_wait(pool);
}

/* The thread stands in for a ticket while it makes room, since an answered ticket may end at once.
 */
int quadpool_core_wait(quadpool *pool, const struct request *request, struct waiter *ticket,
                       uint32_t *offset)
{
    struct blocked blocked = {.pool = pool};
    const struct waiter *const waiter = &blocked.sleeper.waiter;
    struct queue *const queue = &pool->root->waiters.queue;

    ASSERT(!pool->closed && !quadpool_stepwise_in_flight(pool->root));
    ASSERT(pool->account.active || !caches_in_use(&pool->caches));
    quadpool_sleeper_join(queue, &blocked.sleeper, request, &pool->account);
    /*@ ghost my_sleeper = &blocked.sleeper; */
    count_waiting(pool, 1);
    if (pool_may_reclaim(pool))
        quadpool_reclaim_for(pool, &blocked.sleeper);
    if (waiter->answer == UNANSWERED)
        quadpool_core_count_if_fragmented(pool, waiter);
    if (waiter->answer == UNANSWERED && ticket != NULL) {
        quadpool_sleeper_give_way(queue, &blocked.sleeper, ticket);
        begin_wait(pool);
        return EINPROGRESS;
    }
    if (waiter->answer == UNANSWERED && request->timeout_ns > 0)
        sleep_until_answered(pool, &blocked);
    else
        count_waiting(pool, UINT32_MAX);
    quadpool_sleeper_leave(queue, &blocked.sleeper);
    pool_changed(pool);
    /*@ ghost my_sleeper = NULL; accept_block(); */
    *offset = waiter->handed;
    return waiter->answer == UNANSWERED ? ETIMEDOUT : error_of_answer(waiter->answer);
}

/* ---- Shutting down ---------------------------------------------------------------- */

static void set_closed(quadpool *pool, bool closed)
{
    pool->closed_itself = closed;
    FOR_EACH_MEMBER (member, pool)
        member->closed =
            member->closed_itself || (member != pool->root && pool_parent(member)->closed);
    root_review_direct_calls(pool->root);
}

void quadpool_core_reopen(quadpool *pool)
{
    set_closed(pool, false);
}

void quadpool_core_close(quadpool *pool)
{
    set_closed(pool, true);
    quadpool_core_gather(pool);
    quadpool_turn_revoke_grants(&pool->root->waiters, &pool->account);
    quadpool_turn_dismiss_all(&pool->root->waiters.queue, &pool->account);
    pool_changed(pool);
}

static void stop_draining(struct blocked *blocked)
{
    quadpool_sleeper_leave(&blocked->pool->root->drainers, &blocked->sleeper);
    blocked->pool->lingering--;
}

static void drain_cancelled(void *arg)
{
    struct blocked *const blocked = arg;

    stop_draining(blocked);
    pool_unlock(blocked->pool);
}

int quadpool_core_drain(quadpool *pool, int64_t timeout_ns)
{
    struct blocked blocked = {.pool = pool};
    quadpool *const root = pool->root;

    quadpool_core_gather(pool);
    if (!is_idle(pool) && timeout_ns > 0) {
        pool->lingering++;
        quadpool_sleeper_join(&root->drainers, &blocked.sleeper,
                              &(struct request){.timeout_ns = timeout_ns}, &pool->account);
        quadpool_sleeper_sleep(&root->drainers, &blocked.sleeper, &root->mutex, drain_cancelled,
                               &blocked);
        stop_draining(&blocked);
    }
    return blocked.sleeper.waiter.answer == DISMISSED || is_idle(pool) ? 0 : ETIMEDOUT;
}
