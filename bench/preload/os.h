/* SPDX-License-Identifier: MIT */
/* What a preloaded library needs of the operating system. Nothing here calls malloc. */
#ifndef BENCH_PRELOAD_OS_H
#define BENCH_PRELOAD_OS_H

#include <stdbool.h>
#include <stdint.h>

#pragma GCC visibility push(hidden)

extern const char os_preload_variable[];

char **os_environment(void);
const char *os_program_name(void);

/* Not 0, and never that of another thread of the process, even one that has ended. */
uint64_t os_thread_number(void);

/* Marks the thread as inside the library, where a call of malloc is not the program's. False if it
 * is inside already, and then it must not leave. */
bool os_enter(void);
void os_leave(void);

/* Calls the function if this is the first call in a process. A fork handler could not do that: an
 * earlier one may allocate, and _Fork and clone run none. */
void os_once_per_process(void (*function)(void));

#pragma GCC visibility pop

#endif
