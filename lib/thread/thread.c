/* SPDX-License-Identifier: MIT */
/* A thread's record is the value of the exit key. The thread-local number is only a copy, since
 * macOS zeroes thread-locals between the destructors of an exiting thread. */
#include "thread/thread.h"

/* In place of the number of a thread that has retired, or is being enrolled. */
#define NOBODY UINT64_MAX

FAST_THREAD_LOCAL struct thread_state quadpool_this_thread;

/* Its address is the key's value once the thread has retired. */
static char retired;

static uint64_t join_roster(void)
{
    quadpool_os_lock_process();

    struct thread_record *const record = quadpool_roster_take();
    quadpool_os_unlock_process();
    if (record == NULL)
        return NO_THREAD;
    if (quadpool_os_watch_this_thread(record))
        return quadpool_roster_number(record);
    quadpool_os_lock_process();
    quadpool_roster_vacate(record);
    quadpool_os_unlock_process();
    return NO_THREAD;
}

static NEVER_INLINE void identify(void)
{
    const void *const value = quadpool_os_watched_value();

    /* Setting the key may call malloc, and that may be built on a pool. */
    quadpool_this_thread.number = NOBODY;
    if (value != &retired)
        quadpool_this_thread.number = value != NULL ? quadpool_roster_number(value) : join_roster();
}

uint64_t quadpool_thread_enrol(void)
{
    if (UNLIKELY(quadpool_this_thread.number == NO_THREAD))
        identify();
    return quadpool_this_thread.number != NOBODY ? quadpool_this_thread.number : NO_THREAD;
}

struct thread_record *quadpool_thread_retire(void *value)
{
    quadpool_this_thread = (struct thread_state){.number = NOBODY};
    if (!quadpool_os_keeps_thread_locals())
        quadpool_os_watch_this_thread(&retired);
    if (value == &retired)
        return NULL;
    quadpool_roster_note_death(value);
    return value;
}
