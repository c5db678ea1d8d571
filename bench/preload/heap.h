/* SPDX-License-Identifier: MIT */
/* The pool of a process under `quadpool-bench run`. Each call keeps the tally up to date, since
 * the process may end without notice. */
#ifndef BENCH_PRELOAD_HEAP_H
#define BENCH_PRELOAD_HEAP_H

#include <stdbool.h>
#include <stddef.h>

#pragma GCC visibility push(hidden)

/* Makes the pool, if there is none yet. False if the call is not for the pool: there cannot be one,
 * or the thread has entered already. Else the caller must make one of the next three calls. */
bool heap_enter(void);

/* The alignment is 0 or a power of two. A refusal gives NULL and ENOMEM. */
void *heap_alloc(size_t size, size_t alignment);
void *heap_alloc_zeroed(size_t size);
void heap_leave(void);

bool heap_contains(const void *block);

/* These take a block that the heap contains. */
void *heap_resize(void *block, size_t size);
void heap_free(void *block);
size_t heap_usable_size(const void *block);

#pragma GCC visibility pop

#endif
