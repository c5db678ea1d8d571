/* SPDX-License-Identifier: MIT */
/* The one pthread key, by which the library hears that a thread exits. */
#include "os/prelude.h"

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

/* The key must not outlive the hook's code, and otherwise must last as long as the process does.
 * macOS never unloads an image that has thread-locals, as any that holds this library has. */
#ifdef __ELF__
#include <link.h>

/* Of the program or shared object that holds this code. A fully static program has none. */
/* NOLINTNEXTLINE(readability-redundant-declaration): it adds attributes */
extern ElfW(Dyn) _DYNAMIC[] __attribute__((weak, visibility("hidden")));

/* Only a program has DT_DEBUG, and the shared library is marked never to be unloaded. */
static bool may_be_unloaded(void)
{
    const ElfW(Dyn) *entry = _DYNAMIC;

    if (entry == NULL)
        return false;
    for (; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_DEBUG ||
            (entry->d_tag == DT_FLAGS_1 && (entry->d_un.d_val & DF_1_NODELETE) != 0))
            return false;
    return true;
}

static void stop_watching_exits(void)
{
    if (may_be_unloaded() && atomic_exchange(&have_exit_key, false))
        pthread_key_delete(exit_key);
}

/* A destructor of priority 100, which the attribute refuses. It runs after all the plug-in's own.
 */
static void (*last_destructor)(void)
    __attribute__((section(".fini_array.00100"), used)) = stop_watching_exits;
#endif
