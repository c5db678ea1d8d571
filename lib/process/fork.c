/* SPDX-License-Identifier: MIT */
/* Every pool's mutex is held across the fork: one handler locks them, and the other two unlock. */
#include "process/fork.h"

#include "pool/family.h"
#include "pool/stepwise.h"
#include "pool/wait.h"
#include "process/exit.h"
#include "process/gate.h"
#include "process/pools.h"
#include "thread/barrier.h"

static bool watching;

static bool lock_and_stop(quadpool *pool)
{
    quadpool_os_lock(&pool->mutex);
    return quadpool_family_stop_all(pool);
}

/* One barrier serves all pools. */
static void before_fork(void)
{
    bool others = false;

    quadpool_os_lock_process();
    quadpool_gate_shut();
    quadpool_os_unlock_process();
    FOR_EACH_POOL (pool)
        others |= lock_and_stop(pool);
    if (others)
        quadpool_barrier_run();
    FOR_EACH_POOL (pool)
        quadpool_core_gather(pool);
}

static void after_fork(void)
{
    quadpool_os_lock_process();
    quadpool_exit_clear_departed();
    FOR_EACH_POOL (pool)
        pool_unlock(pool);
    quadpool_gate_open();
    quadpool_os_unlock_process();
}

/* A block that was being copied keeps all that it had. */
static void forget_calls(quadpool *pool)
{
    STORE_RELAXED(pool->waiting, 0);
    pool->dismissed_tickets = pool->lingering = 0;
    pool->account.waiting_units = 0;
    account_add_excused(&pool->account, 0, 0, -pool->account.excused);
    pool->reclaimer.calls = pool->reclaimer.old_calls = 0;
    pool->reclaimer.setters = (struct queue){0};
}

/* The lists lead into the stacks of threads that are gone, which the child may soon reuse.
 * A block that one of them was busy with stays live, like the others that they held. */
static void forget_other_threads(quadpool *pool)
{
    quadpool_turn_revoke_grants(&pool->waiters, &pool->account);
    queue_clear_stalls(&pool->waiters.queue);
    FOR_EACH_MEMBER (member, pool)
        forget_calls(member);
    pool->forks++;
    pool->waiters.queue = pool->drainers = (struct queue){0};
    pool->busy = NULL;
    pool->kin.copies = 0;
    pool->trim = (struct trimming){0};
    quadpool_stepwise_forget_all(pool);
}

static void after_fork_in_child(void)
{
    quadpool_this_thread.reclaiming = false; /* it does not return from that */
    quadpool_os_reset_process_mutex();
    quadpool_os_lock_process();
    quadpool_exit_bury_others();
    quadpool_os_unlock_process();
    FOR_EACH_POOL (pool)
        forget_other_threads(pool);
    after_fork();
}

static void register_handlers(void)
{
    watching = quadpool_os_watch_forks(before_fork, after_fork, after_fork_in_child);
}

bool quadpool_watch_forks(void)
{
    quadpool_os_once(register_handlers);
    return watching;
}

/* The first handlers to be registered are the last to lock. So the program's own may use pools,
 * and take locks under which pools are used. The priority puts this ahead of the program's
 * constructors even in a static link, except on macOS. */
__attribute__((constructor(101))) static void watch_forks_early(void)
{
    quadpool_watch_forks();
}
