/* SPDX-License-Identifier: MIT */
#include "pool/wait.h"

#include "cache/take_back.h"
#include "pool/cordon.h"
#include "pool/stepwise.h"

#include <errno.h>

/* What the cleanup of a cancelled thread needs. */
struct sleeper {
    quadpool *pool;
    struct waiter waiter;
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
    return space_allocated(&pool->space) == 0 && queue_is_empty(&pool->waiters.queue);
}

void quadpool_core_wake(quadpool *pool)
{
    ASSERT_LOCKED(pool);
    if (!pool_is_cordoned(pool)) /* else the trim will come here next */
        quadpool_turn_pass_on(&pool->waiters);
    if (is_idle(pool))
        FOR_EACH_WAITER (drainer, &pool->drainers)
            quadpool_queue_wake(&pool->drainers, drainer);
}

/* ---- Waiting for a block ---------------------------------------------------------- */

/* Leaves the queue, and passes the turn on. */
static void stop_waiting(quadpool *pool, struct waiter *waiter)
{
    const uint64_t waited = (uint64_t)(quadpool_os_now() - waiter->since);

    pool->counters.wait_ns += waited;
    if (waited > pool->counters.longest_wait_ns)
        pool->counters.longest_wait_ns = waited;
    quadpool_queue_leave(&pool->waiters.queue, waiter);
    pool_changed(pool);
}

static void wait_cancelled(void *arg)
{
    struct sleeper *const sleeper = arg;

    quadpool_turn_give_back(&sleeper->pool->waiters, &sleeper->waiter);
    stop_waiting(sleeper->pool, &sleeper->waiter);
    pool_unlock(sleeper->pool);
}

int quadpool_core_wait(quadpool *pool, const struct request *request, uint32_t *offset)
{
    struct sleeper sleeper = {.pool = pool};
    struct waiter *const waiter = &sleeper.waiter;
    struct queue *const queue = &pool->waiters.queue;
    bool in_time = true;

    ASSERT(!pool->closed && !quadpool_stepwise_in_flight(pool) && !caches_in_use(&pool->caches));
    pool->counters.waits++;
    quadpool_queue_join(queue, waiter, request);
    while (in_time && !waiter_is_answered(waiter)) {
        in_time = quadpool_queue_sleep(queue, waiter, &pool->mutex, wait_cancelled, &sleeper);
        if (!waiter_is_answered(waiter))
            pool_mind_cordon(pool, &request->need, NO_BLOCK);
        if (!waiter_is_answered(waiter))
            quadpool_turn_claim(&pool->waiters, waiter);
    }

    stop_waiting(pool, waiter);
    *offset = waiter->handed;
    return waiter->handed != NO_BLOCK ? 0 : waiter->dismissed ? ECANCELED : ETIMEDOUT;
}

/* ---- Shutting down ---------------------------------------------------------------- */

void quadpool_core_close(quadpool *pool)
{
    pool->closed = true;
    quadpool_core_gather(pool);
    quadpool_turn_dismiss_all(&pool->waiters);
}

static void drain_cancelled(void *arg)
{
    struct sleeper *const sleeper = arg;

    quadpool_queue_leave(&sleeper->pool->drainers, &sleeper->waiter);
    pool_unlock(sleeper->pool);
}

int quadpool_core_drain(quadpool *pool, int64_t timeout_ns)
{
    struct sleeper sleeper = {.pool = pool};
    bool in_time = false;

    quadpool_core_gather(pool);
    if (!is_idle(pool) && timeout_ns > 0) {
        quadpool_queue_join(&pool->drainers, &sleeper.waiter,
                            &(struct request){.timeout_ns = timeout_ns});
        in_time = quadpool_queue_sleep(&pool->drainers, &sleeper.waiter, &pool->mutex,
                                       drain_cancelled, &sleeper);
        quadpool_queue_leave(&pool->drainers, &sleeper.waiter);
    }
    return in_time || is_idle(pool) ? 0 : ETIMEDOUT;
}
