/* SPDX-License-Identifier: MIT */
/* Every mutex is held across the fork: one handler locks them, and the other two unlock. */
#include "process/fork.h"

#include "cache/assign.h"
#include "pool/stepwise.h"
#include "pool/wait.h"
#include "process/pools.h"

static bool watching;

static void before_fork(void)
{
    quadpool_os_lock_process();
    FOR_EACH_POOL (pool) {
        quadpool_os_lock(&pool->mutex);
        quadpool_core_gather(pool);
    }
}

static void after_fork(void)
{
    FOR_EACH_POOL (pool)
        pool_unlock(pool);
    quadpool_os_unlock_process();
}

/* The lists lead into the stacks of threads that are gone, which the child may soon reuse.
 * A block that one of them was scrubbing stays live, like the others that they held. */
static void forget_other_threads(quadpool *pool)
{
    FOR_EACH_WAITER (waiter, &pool->waiters.queue)
        quadpool_turn_give_back(&pool->waiters, waiter);
    pool->waiters.queue = pool->drainers = (struct queue){0};
    pool->scrubbing = NULL;
    quadpool_stepwise_forget_all(pool);
    quadpool_caches_forget_others(&pool->caches, quadpool_this_thread.number);
}

static void after_fork_in_child(void)
{
    quadpool_thread_survive_fork();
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
 * constructors even in a static link. */
__attribute__((constructor(101))) static void watch_forks_early(void)
{
    quadpool_watch_forks();
}
