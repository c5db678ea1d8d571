/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "preload/heap.h"

#include "preload/os.h"
#include "preload/tally.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static _Atomic(quadpool *) pool;
static atomic_size_t used;

/* These are set before the pool. */
static struct tally *tally;
static size_t least_alignment; /* 0 if every block is aligned as malloc must */

/* Until it has succeeded or failed, this is called before there are threads. */
static void make_pool(void)
{
    if (tally != NULL)
        return;

    const int saved_errno = errno;
    tally = session_join(TALLY_VARIABLE);
    if (tally != NULL) {
        if (tally->config.min_block % alignof(max_align_t) != 0)
            least_alignment = alignof(max_align_t);
        struct quadpool_config config = tally->config;
        config.name = os_program_name();
        pool = quadpool_create(&config);
        if (pool == NULL)
            tally->error = errno;
    }
    errno = saved_errno;
}

bool heap_enter(void)
{
    if (!os_enter())
        return false;

    if (pool == NULL)
        make_pool();
    if (pool == NULL)
        os_leave();
    return pool != NULL;
}

void heap_leave(void)
{
    os_leave();
}

static void note_refusal(size_t size, size_t alignment)
{
    if (atomic_fetch_add(&tally->refusals, 1) > 0)
        return;

    tally->first_refusal.size = size;
    tally->first_refusal.alignment = alignment;
    snprintf(tally->first_refusal.program, sizeof tally->first_refusal.program, "%s",
             os_program_name());

    /* The thread has entered, so the stream does not come from the full pool. */
    FILE *const dump =
        fmemopen(tally->first_refusal.dump, sizeof tally->first_refusal.dump - 1, "w");
    if (dump != NULL) {
        quadpool_dump(pool, dump);
        fclose(dump);
    }
}

/* Ends a request, whose block takes the place of one of so many bytes. */
static void *account(void *block, size_t old_bytes, size_t size, size_t alignment)
{
    session_note_served();
    if (block == NULL) {
        note_refusal(size, alignment);
        errno = ENOMEM;
        return NULL;
    }

    /* The program takes it for granted that any thread may free the block. */
    if (tally->config.flags & QUADPOOL_OWNED)
        quadpool_disown(pool, block);

    const size_t growth = quadpool_usable_size(pool, block) - old_bytes; /* wraps if it shrank */
    const size_t now = atomic_fetch_add(&used, growth) + growth;
    size_t peak = atomic_load(&tally->peak);
    while (now > peak && !atomic_compare_exchange_weak(&tally->peak, &peak, now))
        continue;
    return block;
}

static void *take(size_t size, size_t alignment)
{
    const struct quadpool_request request = {
        .size = size, .alignment = alignment > least_alignment ? alignment : least_alignment};
    return request.alignment != 0 ? quadpool_alloc_with(pool, &request)
                                  : quadpool_alloc(pool, size, QUADPOOL_NOWAIT);
}

void *heap_alloc(size_t size, size_t alignment)
{
    void *const block = account(take(size, alignment), 0, size, alignment);
    os_leave();
    return block;
}

void *heap_alloc_zeroed(size_t size)
{
    /* The pool's own call leaves fresh pages untouched, but takes no alignment. */
    if (least_alignment != 0) {
        void *const block = heap_alloc(size, 0);
        return block != NULL ? memset(block, 0, size) : NULL;
    }

    void *const block = account(quadpool_calloc(pool, 1, size, QUADPOOL_NOWAIT), 0, size, 0);
    os_leave();
    return block;
}

bool heap_contains(const void *block)
{
    return pool != NULL && quadpool_contains(pool, block);
}

void *heap_resize(void *block, size_t size)
{
    const bool entered = os_enter();
    const size_t old_bytes = quadpool_usable_size(pool, block);
    const struct quadpool_request request = {.size = size, .alignment = least_alignment};
    void *const resized = least_alignment != 0 ? quadpool_realloc_with(pool, block, &request)
                                               : quadpool_realloc(pool, block, size);
    if (old_bytes == 0)
        tally->misuses++;
    else
        account(resized, old_bytes, size, 0);
    if (entered)
        os_leave();
    return resized;
}

void heap_free(void *block)
{
    const bool entered = os_enter();
    const int saved_errno = errno;

    used -= quadpool_usable_size(pool, block);
    if (quadpool_free(pool, block) != 0)
        tally->misuses++;
    errno = saved_errno;
    if (entered)
        os_leave();
}

size_t heap_usable_size(const void *block)
{
    return quadpool_usable_size(pool, block);
}
