/* SPDX-License-Identifier: MIT */
#include "thread/thread.h"

#include "base/atomics.h"

#define EXITED_THREAD UINT64_MAX

FAST_THREAD_LOCAL struct thread_state quadpool_this_thread;

static _Atomic uint64_t last_thread;

/* Of the threads numbered up to last_before_fork, only the one that forked is still here. */
static uint64_t last_before_fork, fork_survivor;

uint64_t quadpool_thread_enrol(void)
{
    if (quadpool_this_thread.number == NO_THREAD && quadpool_os_watch_this_thread(&last_thread))
        quadpool_this_thread.number = atomic_fetch_add(&last_thread, 1) + 1;
    return quadpool_this_thread.number != EXITED_THREAD ? quadpool_this_thread.number : NO_THREAD;
}

uint64_t quadpool_thread_retire(void)
{
    const uint64_t thread = quadpool_this_thread.number;

    quadpool_this_thread = (struct thread_state){.number = EXITED_THREAD};
    return thread;
}

void quadpool_thread_survive_fork(void)
{
    last_before_fork = LOAD_RELAXED(last_thread);
    fork_survivor = quadpool_this_thread.number;
}

bool quadpool_thread_has_vanished(uint64_t thread)
{
    return thread <= last_before_fork && thread != fork_survivor;
}
