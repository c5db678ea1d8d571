/* SPDX-License-Identifier: MIT */
#include "process/exit.h"

#include "cache/assign.h"
#include "pool/owners.h"
#include "process/pools.h"

/* Other libraries' destructors may still call a pool. They get no cache and own nothing. */
static void on_thread_exit(void *unused)
{
    const uint64_t thread = quadpool_thread_retire();

    (void)unused;
    quadpool_os_lock_process();
    FOR_EACH_POOL (pool) {
        if (!caches_exist(&pool->caches) && pool->owners == NULL)
            continue;
        pool_lock(pool);
        quadpool_cache_leave(&pool->caches, thread);
        quadpool_owners_disown_all(pool, thread);
        pool_unlock(pool);
    }
    quadpool_os_unlock_process();
}

bool quadpool_watch_exits(void)
{
    quadpool_os_lock_process();

    const bool watching = quadpool_os_watch_exits(on_thread_exit);
    quadpool_os_unlock_process();
    return watching;
}
