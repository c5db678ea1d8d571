/* SPDX-License-Identifier: MIT */
/* The one pthread key, by which the library hears that a thread exits. */
#include "config.h"

#include "os/os.h"

#include "os/platform.h"

#include <errno.h>
#include <stdatomic.h>

static pthread_key_t exit_key;
static atomic_bool have_exit_key;

bool quadpool_os_watch_exits(void (*hook)(void *value))
{
    if (!have_exit_key)
        have_exit_key = pthread_key_create(&exit_key, hook) == 0;
    return have_exit_key;
}

bool quadpool_os_watch_this_thread(void *value)
{
    const int saved_errno = errno;
    const bool watched = have_exit_key && pthread_setspecific(exit_key, value) == 0;

    errno = saved_errno;
    return watched;
}

void *quadpool_os_watched_value(void)
{
    return have_exit_key ? pthread_getspecific(exit_key) : NULL;
}

/* The shared library is never unloaded, but a plug-in that holds the static one may be. */
__attribute__((destructor)) static void stop_watching_exits(void)
{
    if (atomic_exchange(&have_exit_key, false))
        pthread_key_delete(exit_key);
}
