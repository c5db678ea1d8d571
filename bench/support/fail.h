/* SPDX-License-Identifier: MIT */
/* Messages on stderr, and memory that the tool cannot do without. */
#ifndef BENCH_FAIL_H
#define BENCH_FAIL_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* Each prints one line, made printable. fail exits with status 1, and fail_usage with 2. */
PRINTF_LIKE(1) void complain(const char *format, ...);
PRINTF_LIKE(1) _Noreturn void fail(const char *format, ...);
PRINTF_LIKE(1) _Noreturn void fail_usage(const char *format, ...);

/* Shows how far the run has come, if stderr is a terminal, until the next message. */
PRINTF_LIKE(1) void progress(const char *format, ...);
void progress_clear(void);

/* As strerror, for a write that failed. */
const char *write_error(int error);

/* Zeroed memory. */
__attribute__((returns_nonnull)) void *allocate(size_t count, size_t size);

/* Makes room for element number count in an array that has only ever grown by this call. */
__attribute__((returns_nonnull)) void *grow(void *array, size_t count, size_t size);

/* As sprintf, into memory that the caller frees. */
PRINTF_LIKE(1) __attribute__((returns_nonnull)) char *formatted(const char *format, ...);

/* Appends one result of formatted() to another, or to NULL, and frees it. */
void extend(char **text, char *more);

/* As copy_printable, into memory that the caller frees. */
__attribute__((returns_nonnull)) char *printable(const char *text);

#endif
