/* SPDX-License-Identifier: MIT */
/* A thread's record is the value of the exit key. The thread-local number is only a copy, since
 * macOS zeroes thread-locals between the destructors of an exiting thread. */
#include "thread/thread.h"

/* In place of a number: the thread has retired, is setting the key, or has been called back from
 * that. */
#define RETIRED UINT64_MAX
#define ENROLLING (UINT64_MAX - 1)
#define REENTERED (UINT64_MAX - 2)

FAST_THREAD_LOCAL struct thread_state quadpool_this_thread;

/* Its address is the key's value once the thread has retired. */
static char retired;

static bool is_number(uint64_t number)
{
    return number != NO_THREAD && number < REENTERED;
}

/* Setting the key may call malloc, and that may be built on a pool. If it is, this call may have
 * come from the setting of another key, which will then lose ours. So the thread's next call tries
 * anew. */
static bool watch(struct thread_record *record)
{
    quadpool_this_thread.number = ENROLLING;
    if (!quadpool_os_watch_this_thread(record))
        return false;
    if (quadpool_this_thread.number == ENROLLING)
        return true;
    quadpool_os_watch_this_thread(NULL);
    return false;
}

static uint64_t join_roster(void)
{
    quadpool_os_lock_process();

    struct thread_record *const record = quadpool_roster_take();
    quadpool_os_unlock_process();
    if (record == NULL)
        return NO_THREAD;
    if (watch(record))
        return quadpool_roster_number(record);
    quadpool_os_lock_process();
    quadpool_roster_vacate(record);
    quadpool_os_unlock_process();
    return NO_THREAD;
}

static NEVER_INLINE uint64_t identify(void)
{
    if (quadpool_this_thread.number == NO_THREAD) {
        const void *const value = quadpool_os_watched_value();

        quadpool_this_thread.number = value == &retired ? RETIRED
                                      : value != NULL   ? quadpool_roster_number(value)
                                                        : join_roster();
    } else if (quadpool_this_thread.number == ENROLLING) {
        quadpool_this_thread.number = REENTERED;
    }
    return is_number(quadpool_this_thread.number) ? quadpool_this_thread.number : NO_THREAD;
}

uint64_t quadpool_thread_enrol(void)
{
    return LIKELY(is_number(quadpool_this_thread.number)) ? quadpool_this_thread.number
                                                          : identify();
}

bool quadpool_thread_has_record(const struct thread_record *record)
{
    return quadpool_this_thread.number == quadpool_roster_number(record) ||
           quadpool_os_watched_value() == record;
}

struct thread_record *quadpool_thread_retire(void *value)
{
    if (!quadpool_os_keeps_thread_locals())
        quadpool_os_watch_this_thread(&retired);
    /* To touch thread-locals that have been freed would allocate them again. */
    if (value == &retired)
        return NULL;
    quadpool_this_thread = (struct thread_state){.number = RETIRED};
    quadpool_roster_note_death(value);
    return value;
}
