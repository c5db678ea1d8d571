/* SPDX-License-Identifier: MIT */
/* The process's pools and threads: what becomes of each pool when a thread exits or forks.
 * The process mutex guards the list, and is taken before any pool's. */
#include "pool.h"

#define EXITED_THREAD (VACANT - 1)

FAST_THREAD_LOCAL struct thread_state quadpool_this_thread;

static _Atomic uint64_t last_thread;
static uint64_t last_serial;
static quadpool *youngest;
static bool watching_forks;

/* Of the threads numbered up to last_before_fork, only the one that forked is still here. */
static uint64_t last_before_fork, fork_survivor;

/* ---- Threads ---------------------------------------------------------------------- */

uint64_t quadpool_enrol_thread(void)
{
    if (quadpool_this_thread.number == NO_THREAD && quadpool_os_watch_this_thread())
        quadpool_this_thread.number = atomic_fetch_add(&last_thread, 1) + 1;
    return quadpool_this_thread.number != EXITED_THREAD ? quadpool_this_thread.number : NO_THREAD;
}

bool quadpool_thread_has_vanished(uint64_t thread)
{
    return thread <= last_before_fork && thread != fork_survivor;
}

/* Other libraries' destructors may still call a pool. They get no cache and own nothing. */
static void on_thread_exit(void *unused)
{
    const uint64_t thread = quadpool_this_thread.number;

    (void)unused;
    quadpool_this_thread = (struct thread_state){.number = EXITED_THREAD};
    quadpool_os_lock_process();
    for (quadpool *pool = youngest; pool != NULL; pool = pool->older) {
        if (pool->tags == NULL && pool->owners == NULL)
            continue;
        pool_lock(pool);
        if (pool->tags != NULL)
            quadpool_cache_leave(&pool->caches, thread);
        else
            quadpool_disown_all(pool, thread);
        pool_unlock(pool);
    }
    quadpool_os_unlock_process();
}

/* ---- Forks ------------------------------------------------------------------------ */

static void before_fork(void)
{
    quadpool_os_lock_process();
    for (quadpool *pool = youngest; pool != NULL; pool = pool->older) {
        quadpool_os_lock(&pool->mutex);
        quadpool_gather(pool);
    }
}

static void after_fork(void)
{
    for (quadpool *pool = youngest; pool != NULL; pool = pool->older)
        pool_unlock(pool);
    quadpool_os_unlock_process();
}

/* The lists lead into the stacks of threads that are gone, which the child may soon reuse.
 * A block that one of them was scrubbing stays live, like the others that they held. */
static void forget_other_threads(quadpool *pool)
{
    for (struct waiter *waiter = pool->waiters.first; waiter != NULL; waiter = waiter->next)
        quadpool_give_back((struct claimant *)waiter);
    pool->waiters = pool->drainers = (struct waitq){0};
    pool->space.flights = NULL;
    pool->scrubbing = NULL;
    quadpool_caches_forget_others(&pool->caches, quadpool_this_thread.number);
}

static void after_fork_in_child(void)
{
    last_before_fork = PEEK(last_thread);
    fork_survivor = quadpool_this_thread.number;
    for (quadpool *pool = youngest; pool != NULL; pool = pool->older)
        forget_other_threads(pool);
    after_fork();
}

static void watch_forks(void)
{
    watching_forks = quadpool_os_watch_forks(before_fork, after_fork, after_fork_in_child);
}

/* The first handlers to be registered are the last to lock. So the program's own may use pools,
 * and take locks under which pools are used. The priority puts this ahead of the program's
 * constructors even in a static link. */
__attribute__((constructor(101))) static void watch_forks_early(void)
{
    quadpool_os_once(watch_forks);
}

/* ---- Pools ------------------------------------------------------------------------ */

bool quadpool_registry_open(bool *exits)
{
    quadpool_os_once(watch_forks);
    quadpool_os_lock_process();
    *exits = quadpool_os_watch_exits(on_thread_exit);
    quadpool_os_unlock_process();
    return watching_forks;
}

void quadpool_registry_add(quadpool *pool)
{
    quadpool_os_lock_process();
    pool->serial = ++last_serial;
    pool->usual_serial = pool->min_block == USUAL_MIN_BLOCK ? pool->serial : NO_SERIAL;
    pool->older = youngest;
    if (youngest != NULL)
        youngest->younger = pool;
    youngest = pool;
    quadpool_os_unlock_process();
}

void quadpool_registry_remove(quadpool *pool)
{
    quadpool_os_lock_process();
    if (pool->older != NULL)
        pool->older->younger = pool->younger;
    *(pool->younger != NULL ? &pool->younger->older : &youngest) = pool->older;
    quadpool_os_unlock_process();
}

bool quadpool_registry_covers(const void *address)
{
    quadpool_os_lock_process();

    const quadpool *pool = youngest;
    while (pool != NULL && !quadpool_contains(pool, address))
        pool = pool->older;
    quadpool_os_unlock_process();
    return pool != NULL;
}

static bool overlaps(const char *start, size_t size, const quadpool *pool)
{
    const uintptr_t distance = (uintptr_t)start + pool->minus_memory;

    return distance < pool->capacity || -distance < size;
}

static bool has_free_block_in(quadpool *pool, const quadpool *other)
{
    bool found = false;

    pool_lock(pool);
    for (uint32_t offset = 0; offset < pool->space.units && !found;) {
        const struct extent block = space_block_at(&pool->space, offset);

        found = !block.allocated &&
                overlaps(address_of(pool, offset), bytes_of(pool, block.units), other);
        offset += block.units;
    }
    pool_unlock(pool);
    return found;
}

bool quadpool_registry_is_disjoint(quadpool *pool)
{
    bool disjoint = true;

    quadpool_os_lock_process();
    for (const quadpool *other = pool->younger; other != NULL && disjoint; other = other->younger)
        disjoint = !overlaps(address_of(pool, 0), pool->capacity, other) ||
                   !has_free_block_in(pool, other);
    quadpool_os_unlock_process();
    return disjoint;
}
