/* SPDX-License-Identifier: MIT */
/* The library that `quadpool-bench record` preloads: it passes each call on, and logs it. */
#include "config.h"

#include "preload/journal.h"
#include "preload/os_malloc.h"

/* The program may clear its environment, or start another, before it first allocates. */
__attribute__((constructor)) static void start_early(void)
{
    if (journal_enter()) {
        journal_open();
        if (program_has_own_malloc())
            session_note_loss(LOSS_OWN_MALLOC);
        journal_leave();
    }
}

/* Ends a call that may have made a block. */
static void *finish(bool entered, void *block, size_t size)
{
    if (entered) {
        if (block != NULL)
            journal_add(EVENT_ALLOC, (uintptr_t)block, size);
        journal_leave();
    }
    return block;
}

static void *replaced_malloc(size_t size)
{
    const bool entered = journal_enter();
    return finish(entered, originals_found() ? ORIGINAL(malloc)(size) : NULL, size);
}

static void *replaced_calloc(size_t count, size_t size)
{
    const bool entered = journal_enter();
    return finish(entered, originals_found() ? ORIGINAL(calloc)(count, size) : NULL, count * size);
}

static void *replaced_aligned_alloc(size_t alignment, size_t size)
{
    const bool entered = journal_enter();
    return finish(entered, originals_found() ? ORIGINAL(aligned_alloc)(alignment, size) : NULL,
                  size);
}

static void *replaced_valloc(size_t size)
{
    const bool entered = journal_enter();
    return finish(entered, originals_found() ? ORIGINAL(valloc)(size) : NULL, size);
}

static int replaced_posix_memalign(void **block, size_t alignment, size_t size)
{
    const bool entered = journal_enter();
    const int error = originals_found() ? ORIGINAL(posix_memalign)(block, alignment, size) : ENOMEM;
    finish(entered, error == 0 ? *block : NULL, size);
    return error;
}

static void *replaced_realloc(void *block, size_t size)
{
    const bool entered = journal_enter();
    const uintptr_t address = (uintptr_t)block;
    void *const resized = originals_found() ? ORIGINAL(realloc)(block, size) : NULL;

    /* With a size of 0, NULL means that the block was freed. */
    if (entered && address != 0 && (resized != NULL || size == 0))
        journal_add(resized != NULL ? EVENT_MOVE : EVENT_FREE, address, 0);
    return finish(entered, resized, size);
}

static void replaced_free(void *block)
{
    if (block == NULL)
        return;

    const bool entered = journal_enter();
    if (entered)
        journal_add(EVENT_FREE, (uintptr_t)block, 0);
    if (originals_found())
        ORIGINAL(free)(block);
    finish(entered, NULL, 0);
}
