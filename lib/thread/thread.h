/* SPDX-License-Identifier: MIT */
/* Who the calling thread is, and which cache it used last. */
#ifndef QUADPOOL_THREAD_THREAD_H
#define QUADPOOL_THREAD_THREAD_H

#include "base/compiler.h"
#include "os/os.h"

#define NO_THREAD UINT64_C(0)

struct cache;
struct seat;

struct thread_state {
    uint64_t number; /* never reused; NO_THREAD until it is enrolled */
    /* The cache that it used last, its seat there, and the serial of that pool or else 0. */
    uint64_t serial;
    uint64_t alloc_serial; /* the same, or 0 if the next allocation is to take the slow way */
    struct seat *seat;
    struct cache *cache;
};

extern FAST_THREAD_LOCAL struct thread_state quadpool_this_thread HIDDEN;

static inline void thread_forget_cache(void)
{
    quadpool_this_thread.serial = quadpool_this_thread.alloc_serial = 0;
}

/* The calling thread's number, or NO_THREAD if the library would not hear of its exit. */
uint64_t quadpool_thread_enrol(void);
/* Returns the number that the exiting thread had. From now on it is NO_THREAD. */
uint64_t quadpool_thread_retire(void);

/* In the child of a fork: all other threads have vanished. */
void quadpool_thread_survive_fork(void);
bool quadpool_thread_has_vanished(uint64_t thread);

#endif
