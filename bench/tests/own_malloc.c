/* SPDX-License-Identifier: MIT */
/* A peer that serves malloc from an array, and never reuses a block. */
#include <stdatomic.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* A block follows a header that holds its size. */
union header {
    size_t size;
    max_align_t alignment;
};

enum { HEADERS = 1 << 20 };

static union header heap[HEADERS];
static atomic_size_t used;

static void *take(size_t size)
{
    if (size > sizeof heap)
        return NULL;

    const size_t length = 2 + size / sizeof *heap;
    const size_t first = atomic_fetch_add(&used, length);
    if (first + length > HEADERS)
        return NULL;
    heap[first].size = size;
    return &heap[first + 1];
}

void *malloc(size_t size)
{
    return take(size);
}

void *calloc(size_t nmemb, size_t size)
{
    size_t bytes = 0;
    return __builtin_mul_overflow(nmemb, size, &bytes) ? NULL : take(bytes);
}

void *realloc(void *ptr, size_t size)
{
    void *const moved = take(size);
    if (moved != NULL && ptr != NULL) {
        const size_t old_size = ((const union header *)ptr)[-1].size;
        memcpy(moved, ptr, old_size < size ? old_size : size);
    }
    return moved;
}

void free(void *ptr)
{
    (void)ptr;
}
