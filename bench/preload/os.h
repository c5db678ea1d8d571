/* SPDX-License-Identifier: MIT */
/* How a preloaded library takes the place of a function, and reaches the original.
 *
 * Each recorded_NAME that is declared here serves the program's calls of NAME. It may call
 * ORIGINAL(NAME) if originals_found(). */
#ifndef BENCH_PRELOAD_OS_H
#define BENCH_PRELOAD_OS_H

#include <stdbool.h>
#include <stdlib.h>

static void *recorded_malloc(size_t size);
static void *recorded_calloc(size_t count, size_t size);
static void *recorded_realloc(void *block, size_t size);
static void recorded_free(void *block);
static int recorded_posix_memalign(void **block, size_t alignment, size_t size);
static void *recorded_aligned_alloc(size_t alignment, size_t size);
static void *recorded_valloc(size_t size);

#ifdef __APPLE__

/* dyld redirects the calls of every image but this one. */
#define ORIGINAL(name) name
#define REPLACE(name)                                                                              \
    __attribute__((used, section("__DATA,__interpose"))) static const struct {                     \
        __typeof__(name) *replacement;                                                             \
        __typeof__(name) *original;                                                                \
    } interposed_##name = {recorded_##name, name}

static inline bool originals_found(void)
{
    return true;
}

#else

#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <stdint.h>
#include <string.h>

static struct {
    void *(*malloc)(size_t size);
    void *(*calloc)(size_t count, size_t size);
    void *(*realloc)(void *block, size_t size);
    void (*free)(void *block);
    int (*posix_memalign)(void **block, size_t alignment, size_t size);
    void *(*aligned_alloc)(size_t alignment, size_t size);
    void *(*valloc)(size_t size);
} originals;

#define REPLACE(name) __typeof__(name)(name) __attribute__((alias("recorded_" #name)))
#define ORIGINAL(name) originals.name
#define LOOK_UP(name) memcpy(&originals.name, &(void *){dlsym(RTLD_NEXT, #name)}, sizeof(void *))

/* The caller has entered the journal. False in a call that dlsym itself makes, which must then
 * fail; it copes with that. */
static inline bool originals_found(void)
{
    static enum { UNKNOWN, LOOKING, FOUND } state;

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

/* Unlike aligned_alloc, this old function takes any size and any small alignment. */
void *memalign(size_t alignment, size_t size)
{
    size_t power = sizeof(void *);
    while (power < alignment && power <= SIZE_MAX / 2)
        power *= 2;

    void *block = NULL;
    const int error = recorded_posix_memalign(&block, power, size);
    if (error != 0)
        errno = error;
    return block;
}

#endif

REPLACE(malloc);
REPLACE(calloc);
REPLACE(realloc);
REPLACE(free);
REPLACE(posix_memalign);
REPLACE(aligned_alloc);
REPLACE(valloc);

#endif
