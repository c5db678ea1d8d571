/* SPDX-License-Identifier: MIT */
/* Who the calling thread is, and which cache it used last. */
#ifndef QUADPOOL_THREAD_THREAD_H
#define QUADPOOL_THREAD_THREAD_H

#include "base/compiler.h"
#include "os/os.h"

#define NO_THREAD UINT64_C(0)
/* No thread has this number, not even one that is yet to be enrolled or has exited. */
#define VACANT UINT64_MAX

struct cache;

struct thread_state {
    uint64_t number; /* never reused; NO_THREAD until it is enrolled */
    /* The cache that it used last, and the serial of that cache's pool. */
    uint64_t serial;
    struct cache *cache;
};

extern FAST_THREAD_LOCAL struct thread_state quadpool_this_thread HIDDEN;

/* The calling thread's number, or NO_THREAD if the library would not hear of its exit. */
uint64_t quadpool_thread_enrol(void);
/* Returns the number that the exiting thread had. From now on it is NO_THREAD. */
uint64_t quadpool_thread_retire(void);

/* In the child of a fork: all other threads have vanished. */
void quadpool_thread_survive_fork(void);
bool quadpool_thread_has_vanished(uint64_t thread);

#endif
