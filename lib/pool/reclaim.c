/* SPDX-License-Identifier: MIT */
#include "pool/reclaim.h"

#include "pool/cordon.h"
#include "wait/shortage.h"

#include <errno.h>

/* Drops the mutex. Returns whether the pool has a reclaimer, and that has freed anything. */
static bool call_reclaimer(struct shortage shortage, int64_t timeout_ns)
{
    if (shortage.account == NULL || pool_of_account(shortage.account)->reclaimer.function == NULL)
        return false;

    quadpool *const pool = pool_of_account(shortage.account);
    struct reclaimer *const reclaimer = &pool->reclaimer;
    const struct reclaimer called = *reclaimer;
    reclaimer->calls++;
    pool_unlock(pool);

    const int saved_errno = errno;
    const int cancellation = quadpool_os_defer_cancellation();
    quadpool_this_thread.reclaiming = true;
    const bool freed =
        called.function(pool, bytes_of(pool, (size_t)min64(shortage.units, pool->space.units)),
                        timeout_ns, called.arg);
    quadpool_this_thread.reclaiming = false;
    quadpool_os_restore_cancellation(cancellation);
    errno = saved_errno;

    pool_lock(pool);
    if (called.generation == reclaimer->generation)
        reclaimer->calls--;
    else if (--reclaimer->old_calls == 0)
        quadpool_turn_dismiss_all(&reclaimer->setters, &pool->account);
    return freed;
}

/* What has been freed may have gone no further than to wake a thread that is ahead. So the caller
 * claims its block before it asks for more, or gives up. */
void quadpool_reclaim_for(quadpool *pool, struct sleeper *sleeper)
{
    struct waitlist *const list = &pool->root->waiters;
    struct waiter *const waiter = &sleeper->waiter;
    const bool timed = waiter->request.timeout_ns != QUADPOOL_NOWAIT;

    waiter->reclaiming = true;
    for (bool go_on = true;;) {
        pool_await_no_cordon(pool);
        if (waiter->answer == UNANSWERED)
            quadpool_turn_claim(list, waiter);
        if (waiter->answer != UNANSWERED || !go_on)
            break;
        go_on = call_reclaimer(quadpool_shortage_of(list, waiter),
                               quadpool_sleeper_time_left(sleeper)) &&
                (!timed || quadpool_sleeper_time_left(sleeper) > 0);
    }
    waiter->reclaiming = false;
}

/* Requests that fit are granted first, or too much would be evicted while their threads wake. */
void quadpool_reclaim_for_all(quadpool *pool)
{
    struct waitlist *const list = &pool->root->waiters;

    if (pool->reclaimer.function == NULL)
        return;
    pool->lingering++;
    do {
        pool_await_no_cordon(pool);
        quadpool_turn_grant_all(list);
    } while (call_reclaimer(quadpool_shortage_at(list, &pool->account), QUADPOOL_NOWAIT));
    pool->lingering--;
}

static void never_cancelled(void *arg)
{
    (void)arg;
}

void quadpool_reclaim_replace(quadpool *pool, quadpool_reclaimer *function, void *arg)
{
    struct reclaimer *const reclaimer = &pool->reclaimer;
    struct sleeper sleeper;

    reclaimer->function = function;
    reclaimer->arg = arg;
    reclaimer->generation++;
    reclaimer->old_calls += reclaimer->calls;
    reclaimer->calls = 0;
    if (reclaimer->old_calls == 0)
        return;
    quadpool_sleeper_join(&reclaimer->setters, &sleeper,
                          &(struct request){.timeout_ns = QUADPOOL_FOREVER}, &pool->account);
    quadpool_sleeper_sleep(&reclaimer->setters, &sleeper, &pool->root->mutex, never_cancelled,
                           NULL);
    quadpool_sleeper_leave(&reclaimer->setters, &sleeper);
}
