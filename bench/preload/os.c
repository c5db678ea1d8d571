/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "preload/os.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __APPLE__

#include <crt_externs.h>

const char os_preload_variable[] = "DYLD_INSERT_LIBRARIES";

/* The first use of a thread-local allocates here, but that of a key does not. */
static pthread_key_t inside_key;

char **os_environment(void)
{
    return *_NSGetEnviron();
}

const char *os_program_name(void)
{
    return getprogname();
}

uint64_t os_thread_number(void)
{
    uint64_t number = 0;
    pthread_threadid_np(NULL, &number);
    return number;
}

static void create_key(void)
{
    if (pthread_key_create(&inside_key, NULL) != 0)
        abort();
}

bool os_enter(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, create_key);
    return pthread_getspecific(inside_key) == NULL &&
           pthread_setspecific(inside_key, &inside_key) == 0;
}

void os_leave(void)
{
    pthread_setspecific(inside_key, NULL);
}

#else

const char os_preload_variable[] = "LD_PRELOAD";

/* In any other model, the first use may allocate. */
static _Thread_local __attribute__((tls_model("initial-exec"))) struct {
    uint64_t number;
    bool inside;
} this_thread;

char **os_environment(void)
{
    return environ;
}

const char *os_program_name(void)
{
    return program_invocation_short_name;
}

uint64_t os_thread_number(void)
{
    static _Atomic uint64_t count;

    if (this_thread.number == 0)
        this_thread.number = ++count;
    return this_thread.number;
}

bool os_enter(void)
{
    const bool was_inside = this_thread.inside;
    this_thread.inside = true;
    return !was_inside;
}

void os_leave(void)
{
    this_thread.inside = false;
}

#endif

/* A word that is zero again in any child, or NULL. An emulator may accept all advice, and follow
 * none. */
static atomic_int *map_wiped_word(void)
{
    atomic_int *word = NULL;
#ifdef MADV_WIPEONFORK
    const int saved_errno = errno;
    void *const page =
        mmap(NULL, sizeof *word, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page != MAP_FAILED && madvise(page, sizeof *word, -1) != 0 &&
        madvise(page, sizeof *word, MADV_WIPEONFORK) == 0)
        word = page;
    errno = saved_errno;
#endif
    return word;
}

/* Holds the mark of the process that has called the function, negated while it does so. */
static atomic_int *mark;
static atomic_int plain_mark;

static void place_mark(void)
{
    atomic_int *const wiped = map_wiped_word();
    mark = wiped != NULL ? wiped : &plain_mark;
}

void os_once_per_process(void (*function)(void))
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, place_mark);

    /* A wiped word saves a system call. */
    const int own = mark == &plain_mark ? getpid() : 1;
    for (int seen = atomic_load(mark); seen != own; seen = atomic_load(mark)) {
        if (seen != -own && atomic_compare_exchange_strong(mark, &seen, -own)) {
            function();
            atomic_store(mark, own);
        } else {
            sched_yield();
        }
    }
}
