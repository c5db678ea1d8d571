/* SPDX-License-Identifier: MIT */
/* The calls that only the runner replaces. Each system has its own names for them. */
#include "config.h"

#include "preload/heap.h"
#include "preload/os.h"
#include "preload/os_replace.h"

#include <dlfcn.h>
#include <pthread.h>
#include <quadpool.h>
#include <string.h>

#ifdef __APPLE__

#include <malloc/malloc.h>

REPLACE(malloc_size);

static size_t replaced_malloc_size(const void *block)
{
    return heap_contains(block) ? heap_usable_size(block) : ORIGINAL(malloc_size)(block);
}

#else

#include <malloc.h>

REPLACE(malloc_usable_size);

static size_t replaced_malloc_usable_size(void *block)
{
    if (heap_contains(block))
        return heap_usable_size(block);

    LOOK_UP(malloc_usable_size);
    return ORIGINAL(malloc_usable_size)(block);
}

#endif

typedef void fork_handler(void);

static bool is_in_libquadpool(fork_handler *handler)
{
    void *address = NULL;
    Dl_info its;
    Dl_info library;

    memcpy(&address, &handler, sizeof address);
    return dladdr(address, &its) != 0 && dladdr(quadpool_version(), &library) != 0 &&
           its.dli_fbase == library.dli_fbase;
}

/* A fork handler that was registered before the pool's own would run while the pool is locked, and
 * hang if it allocated. So the pool is made first. libquadpool cannot make one while it registers,
 * so it enters without. Returns whether the thread must leave afterwards. */
static bool enter_to_register(fork_handler *prepare)
{
    return is_in_libquadpool(prepare) ? os_enter() : heap_enter();
}

static int finish_registering(bool entered, int error)
{
    if (entered)
        os_leave();
    return error;
}

#ifdef __GLIBC__

/* Every object has its own copy of pthread_atfork, which calls this. */
int __register_atfork(fork_handler *prepare, fork_handler *parent, fork_handler *child,
                      void *object);
REPLACE(__register_atfork);

static int replaced___register_atfork(fork_handler *prepare, fork_handler *parent,
                                      fork_handler *child, void *object)
{
    const bool entered = enter_to_register(prepare);
    LOOK_UP(__register_atfork);
    return finish_registering(entered, ORIGINAL(__register_atfork)(prepare, parent, child, object));
}

#else

REPLACE(pthread_atfork);

static int replaced_pthread_atfork(fork_handler *prepare, fork_handler *parent, fork_handler *child)
{
    const bool entered = enter_to_register(prepare);
    LOOK_UP(pthread_atfork);
    return finish_registering(entered, ORIGINAL(pthread_atfork)(prepare, parent, child));
}

#endif
