/* SPDX-License-Identifier: MIT */
/* A peer that defines malloc, realloc and free, but passes each call on to the C library. */
#include "config.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static void find_next(const char *name, void *function_pointer)
{
    void *const address = dlsym(RTLD_NEXT, name);
    memcpy(function_pointer, &address, sizeof address);
}

void *malloc(size_t size)
{
    static void *(*next)(size_t);
    if (next == NULL)
        find_next("malloc", &next);
    return next(size);
}

void *realloc(void *ptr, size_t size)
{
    static void *(*next)(void *, size_t);
    if (next == NULL)
        find_next("realloc", &next);
    return next(ptr, size);
}

void free(void *ptr)
{
    static void (*next)(void *);
    if (next == NULL)
        find_next("free", &next);
    next(ptr);
}
