/* SPDX-License-Identifier: MIT */
/* Whose turn it is when memory is short; closing and draining.
 *
 * Invariant (no lost wake-up): if a sleeping request fits and it is its turn, then some waiter
 * has been woken, and will scan the queue when it runs. */
#include "pool.h"

#include <errno.h>

/* Until a waiter has waited this long it is only woken, and a newcomer may get there first. That
 * keeps memory in use while the waiter is being scheduled. */
#define HAND_OVER_AFTER_NS INT64_C(1000000)

/* Above every priority. */
#define NOBODY_OWED INT64_MAX

void quadpool_gather(quadpool *pool)
{
    space_land_flights(&pool->space);
    quadpool_caches_take_back(&pool->caches, quadpool_this_thread.number);
}

/* ---- Scanning the queue ----------------------------------------------------------- */

static bool is_fair(const quadpool *pool)
{
    return (pool->flags & QUADPOOL_FAIR) != 0;
}

/* One that keep_free holds back is in nobody's way. */
static bool contends(const quadpool *pool, const struct claimant *claimant)
{
    return claimant->offset == NO_BLOCK && !claimant->dismissed &&
           leaves_enough(pool, &claimant->demand);
}

static bool fits(const quadpool *pool, const struct want *want, uint32_t largest_free)
{
    return want->units <= largest_free &&
           (want->stride == 1 || pool->space.placement->fits(pool->space.state, want));
}

/* Serves the waiters that fit, in order, and stops at the first that it only wakes. Those of at
 * least the owed priority are handed their blocks, as far as the caller, if it is a waiter. */
static void scan(quadpool *pool, int64_t owed_priority, const struct claimant *caller)
{
    uint32_t largest_free = space_largest_free(&pool->space);
    int64_t now = 0;

    for (struct waiter *waiter = pool->waiters.first; waiter != NULL; waiter = waiter->next) {
        struct claimant *const claimant = (struct claimant *)waiter;
        const bool owed = is_fair(pool) || waiter->priority >= owed_priority;

        if (claimant == caller)
            owed_priority = NOBODY_OWED;
        if (!contends(pool, claimant))
            continue;
        if (!fits(pool, &claimant->demand.want, largest_free)) {
            /* Nobody overtakes in a fair pool, and a woken waiter will resume the scan. */
            if (is_fair(pool) || (waiter->woken && !owed))
                return;
            continue;
        }
        if (!owed && now == 0)
            now = quadpool_os_now();
        if (!owed && now - waiter->since < HAND_OVER_AFTER_NS) {
            quadpool_waitq_wake(&pool->waiters, waiter);
            return;
        }
        claimant->offset = space_take(&pool->space, &claimant->demand.want, NULL);
        largest_free = space_largest_free(&pool->space);
        if (claimant != caller)
            quadpool_waitq_wake(&pool->waiters, waiter);
    }
}

static bool is_idle(const quadpool *pool)
{
    return pool->space.blocks == 0 && pool->waiters.first == NULL;
}

void quadpool_wake_waiters(quadpool *pool)
{
    scan(pool, NOBODY_OWED, NULL);
    if (is_idle(pool))
        for (struct waiter *waiter = pool->drainers.first; waiter != NULL; waiter = waiter->next)
            quadpool_waitq_wake(&pool->drainers, waiter);
}

/* Every change to a fair pool ends in a scan, so those who still contend there do not fit. */
bool quadpool_make_way(quadpool *pool, int priority)
{
    if (!is_fair(pool)) {
        if (pool->waiters.woken > 0)
            scan(pool, (int64_t)priority + 1, NULL);
        return true;
    }
    for (const struct waiter *waiter = pool->waiters.first;
         waiter != NULL && waiter->priority >= priority; waiter = waiter->next)
        if (contends(pool, (const struct claimant *)waiter))
            return false;
    return true;
}

bool quadpool_waiters_are_sound(const quadpool *pool)
{
    if (!quadpool_waitq_is_sound(&pool->waiters) || !quadpool_waitq_is_sound(&pool->drainers))
        return false;

    const uint32_t largest_free = space_largest_free(&pool->space);
    bool scan_is_due = pool->waiters.woken > 0;
    for (const struct waiter *waiter = pool->waiters.first; waiter != NULL; waiter = waiter->next) {
        const struct claimant *const claimant = (const struct claimant *)waiter;
        const bool answered = claimant->offset != NO_BLOCK || claimant->dismissed;

        if (claimant->pool != pool || (answered && !waiter->woken))
            return false;
        if (scan_is_due || !contends(pool, claimant))
            continue;
        if (fits(pool, &claimant->demand.want, largest_free))
            return false;
        scan_is_due = is_fair(pool); /* nobody behind it has a turn */
    }
    return true;
}

/* ---- Waiting for a block ---------------------------------------------------------- */

void quadpool_give_back(struct claimant *claimant)
{
    if (claimant->offset != NO_BLOCK)
        space_release(&claimant->pool->space, claimant->offset, claimant->demand.want.units, NULL);
    claimant->offset = NO_BLOCK;
}

/* Leaves the queue, and passes the turn on. */
static void stop_waiting(struct claimant *claimant)
{
    quadpool *const pool = claimant->pool;
    const uint64_t waited = (uint64_t)(quadpool_os_now() - claimant->waiter.since);

    pool->counters.wait_ns += waited;
    if (waited > pool->counters.longest_wait_ns)
        pool->counters.longest_wait_ns = waited;
    quadpool_waitq_leave(&pool->waiters, &claimant->waiter);
    pool_changed(pool);
}

static void wait_cancelled(void *waiter)
{
    struct claimant *const claimant = waiter;

    quadpool_give_back(claimant);
    stop_waiting(claimant);
    pool_unlock(claimant->pool);
}

int quadpool_wait_for_block(quadpool *pool, const struct demand *demand, uint32_t *offset)
{
    struct claimant claimant = {.demand = *demand, .offset = NO_BLOCK, .pool = pool};
    bool in_time = true;

    pool->counters.waits++;
    quadpool_waitq_join(&pool->waiters, &claimant.waiter, demand->priority, demand->timeout_ns);
    while (in_time && claimant.offset == NO_BLOCK && !claimant.dismissed) {
        in_time =
            quadpool_waitq_sleep(&pool->waiters, &claimant.waiter, &pool->mutex, wait_cancelled);
        if (claimant.offset == NO_BLOCK && !claimant.dismissed)
            scan(pool, demand->priority, &claimant);
    }

    stop_waiting(&claimant);
    *offset = claimant.offset;
    return claimant.offset != NO_BLOCK ? 0 : claimant.dismissed ? ECANCELED : ETIMEDOUT;
}

/* ---- Shutting down ---------------------------------------------------------------- */

void quadpool_close(quadpool *pool)
{
    pool_lock(pool);
    pool->closed = true;
    quadpool_gather(pool);
    for (struct waiter *waiter = pool->waiters.first; waiter != NULL; waiter = waiter->next) {
        struct claimant *const claimant = (struct claimant *)waiter;

        claimant->dismissed = true;
        quadpool_give_back(claimant);
        quadpool_waitq_wake(&pool->waiters, waiter);
    }
    pool_unlock(pool);
}

void quadpool_reopen(quadpool *pool)
{
    pool_lock(pool);
    pool->closed = false;
    pool_unlock(pool);
}

struct drainer {
    struct waiter waiter;
    quadpool *pool;
};

static void stop_draining(void *waiter)
{
    struct drainer *const drainer = waiter;

    quadpool_waitq_leave(&drainer->pool->drainers, &drainer->waiter);
    pool_unlock(drainer->pool);
}

int quadpool_drain(quadpool *pool, int64_t timeout_ns)
{
    struct drainer drainer = {.pool = pool};

    pool_lock(pool);
    quadpool_gather(pool);

    bool idle = is_idle(pool);
    if (idle || timeout_ns <= 0) {
        pool_unlock(pool);
    } else {
        quadpool_waitq_join(&pool->drainers, &drainer.waiter, 0, timeout_ns);
        idle =
            quadpool_waitq_sleep(&pool->drainers, &drainer.waiter, &pool->mutex, stop_draining) ||
            is_idle(pool);
        stop_draining(&drainer);
    }
    if (!idle)
        errno = ETIMEDOUT;
    return idle ? 0 : -1;
}
