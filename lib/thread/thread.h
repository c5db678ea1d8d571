/* SPDX-License-Identifier: MIT */
/* Who the calling thread is, and which cache it used last. */
#ifndef QUADPOOL_THREAD_THREAD_H
#define QUADPOOL_THREAD_THREAD_H

#include "os/os.h"
#include "thread/roster.h"

#define NO_THREAD UINT64_C(0)

struct thread_state {
    uint64_t number; /* NO_THREAD until it is enrolled */
    /* The cache that it used last, its seat there, and the serial of that pool or else 0. */
    uint64_t serial;
    uint64_t alloc_serial; /* the same, or 0 if the next allocation is to take the slow way */
    struct seat *seat;
    struct cache *cache;
    bool reclaiming; /* it is in a reclaimer */
};

extern FAST_THREAD_LOCAL struct thread_state quadpool_this_thread HIDDEN;

static inline void thread_forget_cache(void)
{
    quadpool_this_thread.serial = quadpool_this_thread.alloc_serial = 0;
}

/* The calling thread's number, or NO_THREAD if the library would not hear of its exit. The caller
 * holds no mutex. */
uint64_t quadpool_thread_enrol(void);
bool quadpool_thread_has_record(const struct thread_record *record);
/* For the exit hook, given its value. The thread is dead from now on, and its number NO_THREAD.
 * Returns the record that it had, or NULL if it has already retired. */
struct thread_record *quadpool_thread_retire(void *value);

#endif
