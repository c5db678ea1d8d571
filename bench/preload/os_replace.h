/* SPDX-License-Identifier: MIT */
/* How a preloaded library takes the place of a function, and reaches the original.
 *
 * After REPLACE(NAME), the file's replaced_NAME serves the program's calls of NAME. It may call
 * ORIGINAL(NAME) once LOOK_UP(NAME) has run. */
#ifndef BENCH_PRELOAD_OS_REPLACE_H
#define BENCH_PRELOAD_OS_REPLACE_H

#ifdef __APPLE__

/* dyld redirects the calls of every image but this one. */
#define ORIGINAL(name) name
#define LOOK_UP(name) (void)0
#define REPLACE(name)                                                                              \
    static __typeof__(name) replaced_##name;                                                       \
    __attribute__((used, section("__DATA,__interpose"))) static const struct {                     \
        __typeof__(name) *replacement;                                                             \
        __typeof__(name) *original;                                                                \
    } interposed_##name = {replaced_##name, name}

#else

#include <dlfcn.h>
#include <string.h>

#define ORIGINAL(name) original_##name
#define LOOK_UP(name) memcpy(&original_##name, &(void *){dlsym(RTLD_NEXT, #name)}, sizeof(void *))
#define REPLACE(name)                                                                              \
    static __typeof__(name) replaced_##name;                                                       \
    __attribute__((unused)) static __typeof__(name) *original_##name;                              \
    __typeof__(name)(name) __attribute__((alias("replaced_" #name)))

#endif

#endif
