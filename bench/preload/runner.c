/* SPDX-License-Identifier: MIT */
/* The library that `quadpool-bench run` preloads: it serves each call from a pool. The C library
 * still serves the calls that this library makes itself, and keeps the blocks that it has made. */
#include "config.h"

#include "preload/heap.h"
#include "preload/os_malloc.h"
#include "preload/session.h"

/* The program may clear its environment, or start threads, before it first allocates. */
__attribute__((constructor)) static void start_early(void)
{
    if (heap_enter()) {
        if (program_has_own_malloc())
            session_note_loss(LOSS_OWN_MALLOC);
        heap_leave();
    } else {
        originals_found();
    }
}

static void *replaced_malloc(size_t size)
{
    if (heap_enter())
        return heap_alloc(size, 0);
    return originals_found() ? ORIGINAL(malloc)(size) : NULL;
}

static void *replaced_calloc(size_t count, size_t size)
{
    size_t bytes = 0;
    if (heap_enter())
        return heap_alloc_zeroed(__builtin_mul_overflow(count, size, &bytes) ? SIZE_MAX : bytes);
    return originals_found() ? ORIGINAL(calloc)(count, size) : NULL;
}

static bool is_power_of_two(size_t number)
{
    return number != 0 && (number & (number - 1)) == 0;
}

static void *replaced_aligned_alloc(size_t alignment, size_t size)
{
    if (!is_power_of_two(alignment)) {
        errno = EINVAL;
        return NULL;
    }
    if (heap_enter())
        return heap_alloc(size, alignment);
    return originals_found() ? ORIGINAL(aligned_alloc)(alignment, size) : NULL;
}

static void *replaced_valloc(size_t size)
{
    if (heap_enter())
        return heap_alloc(size, (size_t)sysconf(_SC_PAGESIZE));
    return originals_found() ? ORIGINAL(valloc)(size) : NULL;
}

static int replaced_posix_memalign(void **block, size_t alignment, size_t size)
{
    if (!is_power_of_two(alignment) || alignment < sizeof(void *))
        return EINVAL;
    if (!heap_enter())
        return originals_found() ? ORIGINAL(posix_memalign)(block, alignment, size) : ENOMEM;

    void *const made = heap_alloc(size, alignment);
    if (made == NULL)
        return ENOMEM;
    *block = made;
    return 0;
}

static void *replaced_realloc(void *block, size_t size)
{
    if (block == NULL)
        return replaced_malloc(size);
    if (!heap_contains(block))
        return originals_found() ? ORIGINAL(realloc)(block, size) : NULL;
    if (size > 0 || !REALLOC_CAN_FREE)
        return heap_resize(block, size);

    heap_free(block);
    return NULL;
}

static void replaced_free(void *block)
{
    if (heap_contains(block))
        heap_free(block);
    else if (block != NULL && originals_found())
        ORIGINAL(free)(block);
}
