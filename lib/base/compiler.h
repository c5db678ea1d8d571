/* SPDX-License-Identifier: MIT */
/* What the library asks of gcc and clang beyond C11. */
#ifndef QUADPOOL_BASE_COMPILER_H
#define QUADPOOL_BASE_COMPILER_H

#include <stddef.h>
#include <stdint.h>

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))
/* Tells the optimiser what the code before has made sure of. */
#define ASSUME(condition) ((condition) ? (void)0 : __builtin_unreachable())
/* Lets other files of the library reach a variable without the dynamic linker's table. */
#define HIDDEN __attribute__((visibility("hidden")))

/* The struct of which this is a member. */
#define CONTAINER_OF(pointer, type, member) ((type *)((uintptr_t)(pointer)-offsetof(type, member)))

enum { CACHE_LINE = 64 };

#endif
