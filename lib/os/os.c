/* SPDX-License-Identifier: MIT */
/* The system layer for Linux and macOS. Only a failure to map changes errno. */
#include "config.h"

#include "os/os.h"

#include "base/assertions.h"
#include "base/atomics.h"
#include "base/compiler.h"
#include "base/costs.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#if defined(__linux__) && !defined(PORTABLE_WAITS)
#define USE_MEMBARRIER
#include <sys/syscall.h>
#endif

#if defined(__APPLE__) || defined(PORTABLE_WAITS)
#define RELATIVE_WAITS
#endif

#ifdef __APPLE__
#define DISCARD_ADVICE MADV_FREE
#else
#define DISCARD_ADVICE MADV_DONTNEED
#endif

#if defined(__x86_64__) || defined(__i386__)
#define RELAX() __builtin_ia32_pause()
#elif defined(__aarch64__)
#define RELAX() __asm__ volatile("yield")
#else
#define RELAX() ((void)0)
#endif

#define SECOND INT64_C(1000000000)

/* ---- Mutexes ---------------------------------------------------------------------- */

/* A hold is far shorter than a trip through the kernel, so try a few times before sleeping. */
enum { LOCK_TRIES = 8 };

static pthread_mutex_t process_mutex = PTHREAD_MUTEX_INITIALIZER;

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

void quadpool_os_lock_process(void)
{
    pthread_mutex_lock(&process_mutex);
}

void quadpool_os_unlock_process(void)
{
    pthread_mutex_unlock(&process_mutex);
}

/* ---- Time and condition variables ------------------------------------------------- */

int64_t quadpool_os_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static struct timespec timespec_of(int64_t ns)
{
    return (struct timespec){.tv_sec = (time_t)(ns / SECOND), .tv_nsec = (long)(ns % SECOND)};
}

#ifdef __APPLE__
void quadpool_os_cond_init(struct os_cond *cond)
{
    pthread_cond_init(&cond->native, NULL);
}
#else
void quadpool_os_cond_init(struct os_cond *cond)
{
    pthread_condattr_t attributes;

    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&cond->native, &attributes);
    pthread_condattr_destroy(&attributes);
}
#endif

#if defined(RELATIVE_WAITS) && !defined(__APPLE__)
/* Stands in for the macOS call, so that its caller can be tested elsewhere. */
static int pthread_cond_timedwait_relative_np(pthread_cond_t *cond, pthread_mutex_t *mutex,
                                              const struct timespec *span)
{
    const struct timespec end =
        timespec_of(quadpool_os_now() + span->tv_sec * SECOND + span->tv_nsec);

    return pthread_cond_timedwait(cond, mutex, &end);
}
#endif

#ifdef RELATIVE_WAITS
#define TIMED_WAIT pthread_cond_timedwait_relative_np
#define TIMED_WAIT_ORIGIN(now) (now)
#else
#define TIMED_WAIT pthread_cond_timedwait
#define TIMED_WAIT_ORIGIN(now) 0
#endif

/* A long wait is cut into days, so that no time_t overflows. */
static struct timespec wait_argument(int64_t deadline)
{
    const int64_t now = quadpool_os_now();
    const int64_t tomorrow = now + SECOND * 24 * 60 * 60;
    const int64_t end = deadline < now ? now : deadline > tomorrow ? tomorrow : deadline;

    return timespec_of(end - TIMED_WAIT_ORIGIN(now));
}

static void retake(void *mutex)
{
    note_holder(mutex, true);
}

void quadpool_os_wait(struct os_cond *cond, struct os_mutex *mutex, int64_t deadline,
                      void (*cancelled)(void *arg), void *arg)
{
    ASSERT(quadpool_os_holds(mutex));
    note_holder(mutex, false);
    pthread_cleanup_push(cancelled, arg);
    pthread_cleanup_push(retake, mutex);
    if (deadline == NO_DEADLINE) {
        pthread_cond_wait(&cond->native, &mutex->native);
    } else {
        const struct timespec limit = wait_argument(deadline);

        TIMED_WAIT(&cond->native, &mutex->native, &limit);
    }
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

/* Sleeps without being a cancellation point, and through signals. */
static void nap(int64_t ns)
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
    nap(SECOND / 100000);
}

/* ---- The process-wide barrier ----------------------------------------------------- */

/* Commands of membarrier(2); musl has no header for them. */
enum { BARRIER_RUN = 1 << 3, BARRIER_REGISTER = 1 << 4 };

#ifdef USE_MEMBARRIER
static bool barrier_command(int command)
{
    const int saved_errno = errno;
    const bool done = syscall(SYS_membarrier, command, 0, 0) == 0;

    errno = saved_errno;
    return done;
}
#else
static bool barrier_command(int command)
{
    (void)command;
    return false;
}
#endif

bool quadpool_os_has_barrier(void)
{
    return barrier_command(BARRIER_REGISTER);
}

bool quadpool_os_barrier(void)
{
    COUNT(barriers);
    if (barrier_command(BARRIER_RUN))
        return true;
    /* A sandbox has closed since the pool was made. A store stays in a processor's buffer for
     * microseconds, and any interrupt drains it: wait for two ticks of the slowest kernel. */
    nap(SECOND / 50);
    return false;
}

/* ---- Memory ----------------------------------------------------------------------- */

static size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

static size_t gap_to(uintptr_t address, size_t alignment)
{
    return -address & (alignment - 1);
}

void *quadpool_os_map(size_t size, size_t alignment)
{
    const size_t page = page_size();
    const size_t slack = alignment > page ? alignment - page : 0;

    if (size > SIZE_MAX - slack - page)
        return NULL;
    size += gap_to(size, page);

    char *const mapping = mmap(NULL, size + slack, PROT_READ | PROT_WRITE,
                               MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;

    const size_t before = gap_to((uintptr_t)mapping, alignment);
    if (before > 0)
        munmap(mapping, before);
    if (before < slack)
        munmap(mapping + before + size, slack - before);
    return mapping + before;
}

void quadpool_os_unmap(void *memory, size_t size)
{
    munmap(memory, size);
}

void quadpool_os_discard(void *memory, size_t size)
{
    const int saved_errno = errno;
    const size_t page = page_size();
    const size_t before = gap_to((uintptr_t)memory, page);

    if (size >= before + page)
        madvise((char *)memory + before, (size - before) / page * page, DISCARD_ADVICE);
    errno = saved_errno;
}

void quadpool_os_scrub(void *memory, size_t size)
{
    memset(memory, 0, size);
    __asm__ volatile("" : : "r"(memory) : "memory");
}

/* ---- Forks and thread exits ------------------------------------------------------- */

static pthread_key_t exit_key;
static atomic_bool have_exit_key;

void quadpool_os_once(void (*function)(void))
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, function);
}

bool quadpool_os_watch_forks(void (*prepare)(void), void (*parent)(void), void (*child)(void))
{
    return pthread_atfork(prepare, parent, child) == 0;
}

bool quadpool_os_watch_exits(void (*hook)(void *unused))
{
    if (!have_exit_key)
        have_exit_key = pthread_key_create(&exit_key, hook) == 0;
    return have_exit_key;
}

bool quadpool_os_watch_this_thread(void)
{
    const int saved_errno = errno;
    const bool watched = have_exit_key && pthread_setspecific(exit_key, &exit_key) == 0;

    errno = saved_errno;
    return watched;
}

/* The shared library is never unloaded, but a plug-in that holds the static one may be. */
__attribute__((destructor)) static void stop_watching_exits(void)
{
    if (atomic_exchange(&have_exit_key, false))
        pthread_key_delete(exit_key);
}

_Noreturn void quadpool_os_abort(const char *call, const void *pointer, const char *fault)
{
    quadpool_os_defer_cancellation();
    fprintf(stderr, "%s(%p): %s\n", call, pointer, fault);
    fflush(stderr);
    abort();
}
