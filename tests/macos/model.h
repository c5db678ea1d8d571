/* Makes Linux behave to lib/os/ as macOS does, by a reading of Apple's sources. With
 * --enable-portable-waits, os/platform.h includes this. It is all in a header so that whatever
 * compiles the library gets it. doc/contributing.md says what it leaves out. */
#ifndef TESTS_MACOS_MODEL_H
#define TESTS_MACOS_MODEL_H

#include "thread/thread.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

/* One copy for all the files that include this, and not exported. */
#define MODEL_SHARED __attribute__((weak, visibility("hidden")))

/* ---- Thread-locals ---- */

/* dyld keeps them under a key that it makes at load, so its destructor frees them before any other
 * runs. The next touch gets a zeroed copy, which the next round frees again. */
MODEL_SHARED pthread_key_t quadpool_model_key;
MODEL_SHARED atomic_bool quadpool_model_has_key;

/* ThreadSanitizer has left the thread by the last round, and crashes if it is called then. */
#if __has_attribute(disable_sanitizer_instrumentation)
#define MODEL_UNWATCHED __attribute__((disable_sanitizer_instrumentation))
#else
#define MODEL_UNWATCHED __attribute__((no_sanitize_thread))
#endif

/* The bytes are volatile so that the loop does not become a memset, which sanitizers watch. */
MODEL_UNWATCHED static void model_free_thread_locals(void *value)
{
    volatile unsigned char *const bytes = (volatile unsigned char *)&quadpool_this_thread;

    for (size_t i = 0; i < sizeof quadpool_this_thread; i++)
        bytes[i] = 0;
    pthread_setspecific(quadpool_model_key, value);
}

/* Spelt so that constructors.h leaves it its priority. */
__attribute__((__constructor__(101))) static void model_load(void)
{
    if (!quadpool_model_has_key)
        quadpool_model_has_key =
            pthread_key_create(&quadpool_model_key, model_free_thread_locals) == 0;
}

__attribute__((destructor)) static void model_unload(void)
{
    if (atomic_exchange(&quadpool_model_has_key, false))
        pthread_key_delete(quadpool_model_key);
}

/* A touch cannot be seen from here. But no thread has state before it locks or sets a key. */
static inline void model_touch_thread_locals(void)
{
    if (atomic_load_explicit(&quadpool_model_has_key, memory_order_relaxed))
        pthread_setspecific(quadpool_model_key, &quadpool_model_key);
}

static inline int model_setspecific(pthread_key_t key, const void *value)
{
    model_touch_thread_locals();
    return pthread_setspecific(key, value);
}

/* ---- Mutexes ---- */

/* The mutex that a cancelled wait has left this thread without. */
MODEL_SHARED _Thread_local const pthread_mutex_t *quadpool_model_lost_mutex;

static inline int model_note_lock(const pthread_mutex_t *mutex, int error)
{
    model_touch_thread_locals();
    if (error == 0 && mutex == quadpool_model_lost_mutex)
        quadpool_model_lost_mutex = NULL;
    return error;
}

static inline int model_mutex_lock(pthread_mutex_t *mutex)
{
    return model_note_lock(mutex, pthread_mutex_lock(mutex));
}

static inline int model_mutex_trylock(pthread_mutex_t *mutex)
{
    return model_note_lock(mutex, pthread_mutex_trylock(mutex));
}

/* macOS would go on, and the damage would seldom show. */
static inline int model_mutex_unlock(pthread_mutex_t *mutex)
{
    if (mutex == quadpool_model_lost_mutex) {
        fputs("macOS model: a cancelled thread ran its cleanup without the mutex\n", stderr);
        abort();
    }
    return pthread_mutex_unlock(mutex);
}

/* ---- Clocks ---- */

/* No clock of Linux has this number. */
#define CLOCK_UPTIME_RAW 1000

/* The waits go by the uptime. CLOCK_MONOTONIC has microsecond steps, and is ahead of the uptime by
 * as long as the machine has slept. */
enum { MODEL_SECONDS_ASLEEP = 3600 };

static inline int model_clock_gettime(clockid_t clock, struct timespec *now)
{
    const int result = clock_gettime(clock == CLOCK_UPTIME_RAW ? CLOCK_MONOTONIC : clock, now);

    if (result == 0 && clock == CLOCK_MONOTONIC) {
        now->tv_sec += MODEL_SECONDS_ASLEEP;
        now->tv_nsec -= now->tv_nsec % 1000;
    }
    return result;
}

/* ---- Condition variables, each with one waiter as in the library ---- */

static inline int model_cond_init(pthread_cond_t *cond, const pthread_condattr_t *unused)
{
    pthread_condattr_t attributes;

    (void)unused;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);

    const int error = pthread_cond_init(cond, &attributes);
    pthread_condattr_destroy(&attributes);
    return error;
}

/* No cancellation point. */
static inline int pthread_cond_timedwait_relative_np(pthread_cond_t *cond, pthread_mutex_t *mutex,
                                                     const struct timespec *span)
{
    struct timespec end;
    int state = 0;

    clock_gettime(CLOCK_MONOTONIC, &end);
    end.tv_nsec += span->tv_nsec;
    end.tv_sec += span->tv_sec + (time_t)(end.tv_nsec / SECOND);
    end.tv_nsec = (long)(end.tv_nsec % SECOND);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);

    const int error = pthread_cond_timedwait(cond, mutex, &end);
    pthread_setcancelstate(state, &state);
    return error;
}

/* A cancelled pthread_cond_wait finds its mutex through a field of the condition variable, which a
 * signal to the last waiter clears. Linux's has no room for that, so each wait takes a slot here.
 * A slot holds NULL, or the condition variable, or its own address once that was signalled. */
enum { MODEL_SLOTS = 1024 };
MODEL_SHARED const void *_Atomic quadpool_model_slots[MODEL_SLOTS];

struct model_wait {
    pthread_mutex_t *mutex;
    const void *_Atomic *slot;
};

static inline bool model_replace(const void *_Atomic *slot, const void *from, const void *to)
{
    return atomic_load_explicit(slot, memory_order_relaxed) == from &&
           atomic_compare_exchange_strong(slot, &from, to);
}

static inline const void *_Atomic *model_take_slot(const pthread_cond_t *cond)
{
    for (size_t i = 0; i < MODEL_SLOTS; i++)
        if (model_replace(&quadpool_model_slots[i], NULL, cond))
            return &quadpool_model_slots[i];
    fputs("macOS model: too many threads are in pthread_cond_wait\n", stderr);
    abort();
}

static inline int model_cond_signal(pthread_cond_t *cond)
{
    for (size_t i = 0; i < MODEL_SLOTS; i++)
        model_replace(&quadpool_model_slots[i], cond, &quadpool_model_slots[i]);
    return pthread_cond_signal(cond);
}

static inline void model_wait_cancelled(void *arg)
{
    const struct model_wait *const wait = arg;

    if (atomic_exchange(wait->slot, NULL) == wait->slot) {
        pthread_mutex_unlock(wait->mutex);
        quadpool_model_lost_mutex = wait->mutex;
    }
}

static inline int model_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex)
{
    struct model_wait wait = {mutex, model_take_slot(cond)};

    pthread_cleanup_push(model_wait_cancelled, &wait);
    pthread_cond_wait(cond, mutex);
    pthread_testcancel(); /* macOS prefers a cancellation to a signal */
    pthread_cleanup_pop(0);
    atomic_store(wait.slot, NULL);
    return 0;
}

/* ---- Pages ---- */

/* Neither advice lowers the footprint or clears a page until memory is short. */
static inline int model_madvise(void *memory, size_t size, int advice)
{
    return advice == MADV_FREE || advice == MADV_DONTNEED ? 0 : madvise(memory, size, advice);
}

/* ---- The names by which the library reaches all this ---- */

#define clock_gettime model_clock_gettime
#define madvise model_madvise
#define pthread_cond_init model_cond_init
#define pthread_cond_signal model_cond_signal
#define pthread_cond_wait model_cond_wait
#define pthread_mutex_lock model_mutex_lock
#define pthread_mutex_trylock model_mutex_trylock
#define pthread_mutex_unlock model_mutex_unlock
#define pthread_setspecific model_setspecific

/* macOS lacks the first, and the model the others. */
#pragma GCC poison pthread_condattr_setclock pthread_cond_timedwait pthread_cond_broadcast

#endif
