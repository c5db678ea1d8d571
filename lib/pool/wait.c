/* SPDX-License-Identifier: MIT */
#include "pool/wait.h"

#include "cache/take_back.h"
#include "pool/cordon.h"
#include "pool/stepwise.h"
#include "wait/sleeper.h"

#include <errno.h>

/* What the cleanup of a cancelled thread needs. */
struct blocked {
    quadpool *pool;
    struct sleeper sleeper;
};

bool quadpool_core_gather(quadpool *pool)
{
    const bool landed = quadpool_stepwise_land_all(pool);

    const bool taken = quadpool_caches_take_back(&pool->caches);

    space_merge(&pool->space);
    return landed || taken;
}

static bool is_idle(const quadpool *pool)
{
    return space_allocated(&pool->space) == 0 && queue_is_empty(&pool->waiters.queue) &&
           pool->dismissed_tickets == 0;
}

void quadpool_core_wake(quadpool *pool)
{
    ASSERT_LOCKED(pool);
    if (!pool_is_cordoned(pool)) /* else the trim will come here next */
        quadpool_turn_pass_on(&pool->waiters);
    if (is_idle(pool))
        quadpool_turn_dismiss_all(&pool->drainers);
}

/* ---- Waiting for a block ---------------------------------------------------------- */

void quadpool_core_count_wait(quadpool *pool, const struct waiter *waiter)
{
    const uint64_t waited = (uint64_t)(quadpool_os_now() - waiter->since);

    pool->counters.wait_ns += waited;
    if (waited > pool->counters.longest_wait_ns)
        pool->counters.longest_wait_ns = waited;
}

static void stop_waiting(struct blocked *blocked)
{
    quadpool_core_count_wait(blocked->pool, &blocked->sleeper.waiter);
    quadpool_sleeper_leave(&blocked->pool->waiters.queue, &blocked->sleeper);
}

static void wait_cancelled(void *arg)
{
    struct blocked *const blocked = arg;
    struct compound *const compound = blocked->sleeper.waiter.request.compound;

    quadpool_turn_dismiss(&blocked->pool->waiters, &blocked->sleeper.waiter);
    if (compound != NULL)
        compound->rules->forsake(compound);
    stop_waiting(blocked);
    pool_changed(blocked->pool);
    pool_unlock(blocked->pool);
}

int quadpool_core_wait(quadpool *pool, const struct request *request, uint32_t *offset)
{
    struct blocked blocked = {.pool = pool};
    const struct waiter *const waiter = &blocked.sleeper.waiter;
    struct queue *const queue = &pool->waiters.queue;
    bool in_time = true;

    ASSERT(!pool->closed && !quadpool_stepwise_in_flight(pool) && !caches_in_use(&pool->caches));
    pool->counters.waits++;
    quadpool_sleeper_join(queue, &blocked.sleeper, request);
    while (in_time && waiter->answer == UNANSWERED) {
        in_time =
            quadpool_sleeper_sleep(queue, &blocked.sleeper, &pool->mutex, wait_cancelled, &blocked);
        if (waiter->answer == UNANSWERED)
            pool_await_no_cordon(pool);
        if (waiter->answer == UNANSWERED)
            quadpool_turn_claim(&pool->waiters, waiter);
    }

    stop_waiting(&blocked);
    pool_changed(pool);
    *offset = waiter->handed;
    return waiter->answer == GRANTED ? 0 : waiter->answer == DISMISSED ? ECANCELED : ETIMEDOUT;
}

/* ---- Shutting down ---------------------------------------------------------------- */

void quadpool_core_close(quadpool *pool)
{
    pool->closed = true;
    quadpool_core_gather(pool);
    quadpool_turn_revoke_grants(&pool->waiters);
    quadpool_turn_dismiss_all(&pool->waiters.queue);
}

static void drain_cancelled(void *arg)
{
    struct blocked *const blocked = arg;

    quadpool_sleeper_leave(&blocked->pool->drainers, &blocked->sleeper);
    pool_unlock(blocked->pool);
}

int quadpool_core_drain(quadpool *pool, int64_t timeout_ns)
{
    struct blocked blocked = {.pool = pool};

    quadpool_core_gather(pool);
    if (!is_idle(pool) && timeout_ns > 0) {
        quadpool_sleeper_join(&pool->drainers, &blocked.sleeper,
                              &(struct request){.timeout_ns = timeout_ns});
        quadpool_sleeper_sleep(&pool->drainers, &blocked.sleeper, &pool->mutex, drain_cancelled,
                               &blocked);
        quadpool_sleeper_leave(&pool->drainers, &blocked.sleeper);
    }
    return blocked.sleeper.waiter.answer == DISMISSED || is_idle(pool) ? 0 : ETIMEDOUT;
}
