/* SPDX-License-Identifier: MIT */
/* What the library needs of the system. The interleaving explorer links another implementation. */
#ifndef QUADPOOL_OS_H
#define QUADPOOL_OS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Initial-exec saves a call on every access, but only glibc lets dlopen load such a library. */
#ifdef __GLIBC__
#define FAST_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))
#else
#define FAST_THREAD_LOCAL _Thread_local
#endif

#define SECOND INT64_C(1000000000)
#define NO_DEADLINE INT64_MAX

struct os_mutex {
    pthread_mutex_t native;
    const void *_Atomic holder; /* kept only for assertions */
};

struct os_cond {
    pthread_cond_t native;
};

bool quadpool_os_mutex_init(struct os_mutex *mutex);
void quadpool_os_mutex_destroy(struct os_mutex *mutex);
/* Returns whether another thread had it. */
bool quadpool_os_lock(struct os_mutex *mutex);
void quadpool_os_unlock(struct os_mutex *mutex);
/* Whether the calling thread has it. Only an assertion may ask. */
bool quadpool_os_holds(const struct os_mutex *mutex);

/* One mutex for the whole process, which needs no initialisation. Its holder waits for nothing. */
void quadpool_os_lock_process(void);
void quadpool_os_unlock_process(void);
/* In a forked child, where a thread that has vanished may hold it. */
void quadpool_os_reset_process_mutex(void);

void quadpool_os_cond_init(struct os_cond *cond);
void quadpool_os_cond_destroy(struct os_cond *cond);
void quadpool_os_signal(struct os_cond *cond);
/* Returns at a signal, at the deadline, or for no reason. The library's only cancellation point:
 * a cancelled thread runs cancelled(arg) with the mutex held, and does not return. */
void quadpool_os_wait(struct os_cond *cond, struct os_mutex *mutex, int64_t deadline,
                      void (*cancelled)(void *arg), void *arg);

/* The second is given the result of the first. */
int quadpool_os_defer_cancellation(void);
void quadpool_os_restore_cancellation(int state);

/* Nanoseconds on a monotonic clock. */
int64_t quadpool_os_now(void);
/* Sleeps through signals, and is no cancellation point. */
void quadpool_os_nap(int64_t ns);
/* Lets a thread run that the caller is waiting for. */
void quadpool_os_yield(void);

/* Whether quadpool_os_barrier can be expected to work. */
bool quadpool_os_has_barrier(void);
/* Acts as a full fence in every thread of the process. False if the system has begun to refuse. */
bool quadpool_os_barrier(void);
/* Returns once every store that any thread made before a time has landed. */
void quadpool_os_outwait_stores(int64_t time);

/* A power of two. */
size_t quadpool_os_page_size(void);
/* Zeroed pages at a power-of-two alignment, or NULL. */
void *quadpool_os_map(size_t size, size_t alignment);
void quadpool_os_unmap(void *memory, size_t size);
/* From libc's heap, which is far cheaper than a mapping, and not zeroed. Else NULL. No mutex is
 * held, since that heap may be built on a pool. */
void *quadpool_os_allocate(size_t size, size_t alignment);
void quadpool_os_deallocate(void *memory);

/* Gives the whole pages of a mapped range back to the system. Returns whether they are now zero. */
bool quadpool_os_discard(void *memory, size_t size);
/* Zeroes memory even if the compiler can see that nobody reads it. */
void quadpool_os_scrub(void *memory, size_t size);

/* Calls function once in the life of the process. There is only one such function. */
void quadpool_os_once(void (*function)(void));
bool quadpool_os_watch_forks(void (*prepare)(void), void (*parent)(void), void (*child)(void));
/* Sets the hook that a watched thread runs as it exits. The caller holds the process mutex. */
bool quadpool_os_watch_exits(void (*hook)(void *value));
/* With NULL, it is no longer watched. This may call malloc. */
bool quadpool_os_watch_this_thread(void *value);
/* That value, until the hook starts; else NULL. It outlasts the thread's thread-locals. */
void *quadpool_os_watched_value(void);
/* Whether thread-locals keep their values through all of an exiting thread's destructors. */
bool quadpool_os_keeps_thread_locals(void);

_Noreturn void quadpool_os_abort(const char *call, const void *pointer, const char *fault);

#endif
