/* SPDX-License-Identifier: MIT */
/* Mutexes, time and waits. */
#include "os/prelude.h"

#include "os/os.h"

#include "base/assertions.h"
#include "base/atomics.h"
#include "base/compiler.h"
#include "base/costs.h"
#include "os/platform.h"

#include <errno.h>
#include <time.h>

/* The clock by which the system's waits run. On macOS, CLOCK_MONOTONIC also counts sleep. */
#ifdef AS_ON_MACOS
#define WAIT_CLOCK CLOCK_UPTIME_RAW
#else
#define WAIT_CLOCK CLOCK_MONOTONIC
#endif

#if defined(__x86_64__) || defined(__i386__)
#define RELAX() __builtin_ia32_pause()
#elif defined(__aarch64__)
#define RELAX() __asm__ volatile("yield")
#else
#define RELAX() ((void)0)
#endif

/* ---- Mutexes ---------------------------------------------------------------------- */

/* A hold is far shorter than a trip through the kernel, so try a few times before sleeping. */
enum { LOCK_TRIES = 8 };

bool quadpool_os_mutex_init(struct os_mutex *mutex)
{
    return pthread_mutex_init(&mutex->native, NULL) == 0;
}

void quadpool_os_mutex_destroy(struct os_mutex *mutex)
{
    pthread_mutex_destroy(&mutex->native);
}

/* Its address tells the living threads apart. */
static const void *this_thread(void)
{
    return &errno;
}

static void note_holder(struct os_mutex *mutex, bool held)
{
    if (!ASSERTIONS)
        return;

    struct costs *const costs = quadpool_costs();
    if (!held && costs->steps - costs->steps_at_lock > costs->longest_hold)
        costs->longest_hold = costs->steps - costs->steps_at_lock;
    costs->steps_at_lock = costs->steps;
    STORE_RELAXED(mutex->holder, held ? this_thread() : NULL);
}

static NEVER_INLINE void lock_contended(struct os_mutex *mutex)
{
    for (unsigned attempt = 0; attempt < LOCK_TRIES; attempt++) {
        for (unsigned spins = 2U << attempt; spins > 0; spins--)
            RELAX();
        if (pthread_mutex_trylock(&mutex->native) == 0)
            return;
    }
    pthread_mutex_lock(&mutex->native);
}

bool quadpool_os_lock(struct os_mutex *mutex)
{
    ASSERT(!quadpool_os_holds(mutex));

    const bool contended = pthread_mutex_trylock(&mutex->native) != 0;
    if (UNLIKELY(contended))
        lock_contended(mutex);
    note_holder(mutex, true);
    COUNT(locks);
    return contended;
}

void quadpool_os_unlock(struct os_mutex *mutex)
{
    note_holder(mutex, false);
    pthread_mutex_unlock(&mutex->native);
}

bool quadpool_os_holds(const struct os_mutex *mutex)
{
    return LOAD_RELAXED(mutex->holder) == this_thread();
}

/* ---- Time and condition variables ------------------------------------------------- */

int64_t quadpool_os_now(void)
{
    struct timespec now;

    clock_gettime(WAIT_CLOCK, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static struct timespec timespec_of(int64_t ns)
{
    return (struct timespec){.tv_sec = (time_t)(ns / SECOND), .tv_nsec = (long)(ns % SECOND)};
}

/* A long wait is cut into days, so that no time_t overflows. */
#define DAY (SECOND * 24 * 60 * 60)

static int64_t time_left(int64_t now, int64_t deadline, int64_t most)
{
    return deadline < now ? 0 : deadline - now > most ? most : deadline - now;
}

#ifdef AS_ON_MACOS
/* The longest that a sleeping thread may overlook its cancellation. */
#define SLICE (SECOND / 10)

void quadpool_os_cond_init(struct os_cond *cond)
{
    pthread_cond_init(&cond->native, NULL);
}

static bool can_be_cancelled(void)
{
    const int state = quadpool_os_defer_cancellation();

    quadpool_os_restore_cancellation(state);
    return state == PTHREAD_CANCEL_ENABLE;
}

/* The standard waits of macOS may run a cancelled thread's cleanup without the mutex, if a signal
 * came too. The relative wait always retakes it, but is no cancellation point. A pending
 * cancellation ends that wait at once, so a caller would spin if it were not acted on here. */
static void sleep_on(pthread_cond_t *cond, pthread_mutex_t *mutex, int64_t deadline)
{
    const int64_t left = time_left(quadpool_os_now(), deadline, DAY);
    const struct timespec span = timespec_of(left > SLICE && can_be_cancelled() ? SLICE : left);

    pthread_testcancel();
    pthread_cond_timedwait_relative_np(cond, mutex, &span);
    pthread_testcancel();
}
#else
void quadpool_os_cond_init(struct os_cond *cond)
{
    pthread_condattr_t attributes;

    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, WAIT_CLOCK);
    pthread_cond_init(&cond->native, &attributes);
    pthread_condattr_destroy(&attributes);
}

static void sleep_on(pthread_cond_t *cond, pthread_mutex_t *mutex, int64_t deadline)
{
    if (deadline == NO_DEADLINE) {
        pthread_cond_wait(cond, mutex);
    } else {
        const int64_t now = quadpool_os_now();
        const struct timespec end = timespec_of(now + time_left(now, deadline, DAY));

        pthread_cond_timedwait(cond, mutex, &end);
    }
}
#endif

static void note_retaken(void *mutex)
{
    note_holder(mutex, true);
}

void quadpool_os_wait(struct os_cond *cond, struct os_mutex *mutex, int64_t deadline,
                      void (*cancelled)(void *arg), void *arg)
{
    ASSERT(quadpool_os_holds(mutex));
    note_holder(mutex, false);
    pthread_cleanup_push(cancelled, arg);
    pthread_cleanup_push(note_retaken, mutex);
    sleep_on(&cond->native, &mutex->native, deadline);
    pthread_cleanup_pop(1);
    pthread_cleanup_pop(0);
}

void quadpool_os_signal(struct os_cond *cond)
{
    pthread_cond_signal(&cond->native);
}

void quadpool_os_cond_destroy(struct os_cond *cond)
{
    pthread_cond_destroy(&cond->native);
}

int quadpool_os_defer_cancellation(void)
{
    int state = 0;

    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    return state;
}

void quadpool_os_restore_cancellation(int state)
{
    pthread_setcancelstate(state, &state);
}

void quadpool_os_nap(int64_t ns)
{
    const int saved_errno = errno;
    const int cancellation = quadpool_os_defer_cancellation();
    struct timespec left = timespec_of(ns);

    while (nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
    quadpool_os_restore_cancellation(cancellation);
    errno = saved_errno;
}

/* sched_yield would never let a thread of lower real-time priority run. */
void quadpool_os_yield(void)
{
    quadpool_os_nap(SECOND / 100000);
}
