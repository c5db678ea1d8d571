/* SPDX-License-Identifier: MIT */
/* Replaces malloc and its kin, for one file of a library. That file defines each replaced_NAME, and
 * may call ORIGINAL(NAME) if originals_found(). */
#ifndef BENCH_PRELOAD_OS_MALLOC_H
#define BENCH_PRELOAD_OS_MALLOC_H

#include "preload/os_replace.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

REPLACE(malloc);
REPLACE(calloc);
REPLACE(realloc);
REPLACE(free);
REPLACE(posix_memalign);
REPLACE(aligned_alloc);
REPLACE(valloc);

#ifdef __APPLE__

static inline bool originals_found(void)
{
    return true;
}

static inline bool program_has_own_malloc(void)
{
    return false;
}

#else

#include <malloc.h>

static atomic_bool originals_wanted;

/* The first call comes before there are threads. False in a call that dlsym itself makes, which
 * must then fail; it copes with that. */
static inline bool originals_found(void)
{
    static enum { UNKNOWN, LOOKING, FOUND } state;

    if (!atomic_load_explicit(&originals_wanted, memory_order_relaxed))
        originals_wanted = true;
    if (state == UNKNOWN) {
        state = LOOKING;
        LOOK_UP(malloc);
        LOOK_UP(calloc);
        LOOK_UP(realloc);
        LOOK_UP(free);
        LOOK_UP(posix_memalign);
        LOOK_UP(aligned_alloc);
        LOOK_UP(valloc);
        state = FOUND;
    }
    return state == FOUND;
}

/* The thread has entered the library. Only a call can tell, since the address of malloc may be that
 * of a stub in the program. */
static inline bool program_has_own_malloc(void)
{
    void *(*its_malloc)(size_t) = NULL;
    void (*its_free)(void *) = NULL;
    memcpy(&its_malloc, &(void *){dlsym(RTLD_DEFAULT, "malloc")}, sizeof(void *));
    memcpy(&its_free, &(void *){dlsym(RTLD_DEFAULT, "free")}, sizeof(void *));

    originals_wanted = false;
    its_free(its_malloc(1));
    return !originals_wanted;
}

/* Unlike aligned_alloc, this old function takes any size and any small alignment. */
void *memalign(size_t alignment, size_t size)
{
    size_t power = sizeof(void *);
    while (power < alignment && power <= SIZE_MAX / 2)
        power *= 2;

    void *block = NULL;
    const int error = replaced_posix_memalign(&block, power, size);
    if (error != 0)
        errno = error;
    return block;
}

#endif

#ifdef __GLIBC__

/* Whether realloc to a size of 0 frees the block, and returns NULL. */
#define REALLOC_CAN_FREE true

void *pvalloc(size_t size)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    return replaced_valloc(size <= SIZE_MAX - page ? (size + page - 1) / page * page : SIZE_MAX);
}

#else

#define REALLOC_CAN_FREE false

#endif

#endif
