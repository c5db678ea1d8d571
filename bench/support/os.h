/* SPDX-License-Identifier: MIT */
/* What the bench needs of the operating system. */
#ifndef BENCH_OS_H
#define BENCH_OS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int64_t os_now_ns(void); /* monotonic */
void os_sleep_ns(int64_t ns);

/* Zeroed pages that no allocator under test knows of, kept until exit. NULL if there are none. */
void *os_map(size_t bytes);

/* The most that a run may plan to use. */
double os_usable_memory(void);

/* The path of this program. */
const char *os_executable(void);

/* Makes the programs that this process starts load the library ahead of the C library. */
void os_preload(const char *library);

/* Each takes a library as it was given to os_preload. The second tells whether the program's
 * calls of the function go to it. */
bool os_is_loaded(const char *library);
bool os_is_served_by(const char *function, const char *library);

/* The bytes that the C library's own malloc has handed out, even if it has been replaced.
 * Always 0 where that cannot be told. */
size_t os_system_heap_bytes(void);

/* Makes membarrier fail in this process from now on. False if that cannot be done. */
bool os_forbid_membarrier(void);

#endif
