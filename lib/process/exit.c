/* SPDX-License-Identifier: MIT */
#include "process/exit.h"

#include "cache/assign.h"
#include "process/gate.h"

/* Dead threads that have left their seats to the fork. Guarded by the process mutex. */
static struct thread_record *departed;

static void depart(struct thread_record *record)
{
    record->next = departed;
    departed = record;
}

/* The caller holds the process mutex, which this drops. */
static void visit_and_leave(struct seat *seat)
{
    quadpool *const pool = CONTAINER_OF(seat->caches, quadpool, caches);

    quadpool_gate_begin_visit(pool);
    quadpool_os_unlock_process();
    pool_lock(pool);
    quadpool_cache_leave(seat);
    pool_unlock(pool);
    quadpool_os_lock_process();
    quadpool_gate_end_visit(pool);
}

/* Other libraries' destructors may still call a pool. They get no cache and own nothing. */
static void on_thread_exit(void *value)
{
    struct thread_record *const record = quadpool_thread_retire(value);

    if (record == NULL)
        return;
    quadpool_os_lock_process();
    while (record->seats != NULL && !quadpool_gate_is_shut())
        visit_and_leave(record->seats);
    /* A fork handler may be waiting for this very thread. */
    if (record->seats != NULL)
        depart(record);
    else
        quadpool_roster_vacate(record);
    quadpool_os_unlock_process();
}

bool quadpool_watch_exits(void)
{
    quadpool_os_lock_process();
    quadpool_gate_pass(NULL);

    const bool watching = quadpool_os_watch_exits(on_thread_exit);
    quadpool_os_unlock_process();
    return watching;
}

/* The others may have been changing either list, so both are made anew. */
void quadpool_exit_bury_others(void)
{
    departed = NULL;
    quadpool_roster_forget_vacancies();
    FOR_EACH_RECORD (record) {
        if (!quadpool_thread_has_record(record)) {
            quadpool_roster_note_death(record);
            depart(record);
        }
    }
}

void quadpool_exit_clear_departed(void)
{
    while (departed != NULL) {
        struct thread_record *const record = departed;

        departed = record->next;
        for (struct seat *seat = record->seats; seat != NULL; seat = record->seats) {
            quadpool_os_unlock_process();
            quadpool_cache_leave(seat);
            quadpool_os_lock_process();
        }
        quadpool_roster_vacate(record);
    }
}
