/* SPDX-License-Identifier: MIT */
/* The waits here are rare and poll, since a condition variable would not survive a fork. */
#include "process/gate.h"

static bool shut;
static size_t visits; /* to all pools */

static void yield_unlocked(void)
{
    quadpool_os_unlock_process();
    quadpool_os_yield();
    quadpool_os_lock_process();
}

bool quadpool_gate_is_shut(void)
{
    return shut;
}

void quadpool_gate_pass(const quadpool *pool)
{
    while (shut || (pool != NULL && pool->visits > 0))
        yield_unlocked();
}

void quadpool_gate_begin_visit(quadpool *pool)
{
    ASSERT(!shut);
    pool->visits++;
    visits++;
}

void quadpool_gate_end_visit(quadpool *pool)
{
    pool->visits--;
    visits--;
}

void quadpool_gate_shut(void)
{
    quadpool_gate_pass(NULL);
    shut = true;
    while (visits > 0)
        yield_unlocked();
}

void quadpool_gate_open(void)
{
    shut = false;
}
