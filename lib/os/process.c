/* SPDX-License-Identifier: MIT */
/* The process as a whole: its mutex, its forks and its end. */
#include "os/prelude.h"

#include "os/os.h"

#include "os/platform.h"

#include <stdio.h>
#include <stdlib.h>

static pthread_mutex_t process_mutex = PTHREAD_MUTEX_INITIALIZER;

void quadpool_os_lock_process(void)
{
    pthread_mutex_lock(&process_mutex);
}

void quadpool_os_unlock_process(void)
{
    pthread_mutex_unlock(&process_mutex);
}

void quadpool_os_reset_process_mutex(void)
{
    pthread_mutex_init(&process_mutex, NULL);
}

bool quadpool_os_keeps_thread_locals(void)
{
#ifdef AS_ON_MACOS
    return false;
#else
    return true;
#endif
}

void quadpool_os_once(void (*function)(void))
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, function);
}

bool quadpool_os_watch_forks(void (*prepare)(void), void (*parent)(void), void (*child)(void))
{
    return pthread_atfork(prepare, parent, child) == 0;
}

_Noreturn void quadpool_os_abort(const char *call, const void *pointer, const char *fault)
{
    quadpool_os_defer_cancellation();
    fprintf(stderr, "%s(%p): %s\n", call, pointer, fault);
    fflush(stderr);
    abort();
}
