/* SPDX-License-Identifier: MIT */
/* Whether a pointer is a live block, who owns it, and what happens to a caller who is wrong. */
#include "pool.h"

#include <errno.h>

/* Such a block is allocated, but nobody holds it yet. Its waiter has been woken. */
static bool awaits_its_waiter(const quadpool *pool, size_t offset)
{
    const struct waiter *waiter = pool->waiters.first;

    for (uint32_t left = pool->waiters.woken; left > 0; waiter = waiter->next) {
        if (((const struct claimant *)waiter)->offset == offset)
            return true;
        left -= waiter->woken;
    }
    return false;
}

uint32_t quadpool_live_units(const quadpool *pool, size_t offset)
{
    if (offset >= pool->space.units)
        return 0;
    if (pool->tags != NULL ? !tag_is_live(PEEK(pool->tags[offset]))
                           : awaits_its_waiter(pool, offset))
        return 0;
    for (const struct scrubbing *block = pool->scrubbing; block != NULL; block = block->next)
        if (block->offset == offset)
            return 0;
    return space_length(&pool->space, (uint32_t)offset);
}

/* ---- Misuse ----------------------------------------------------------------------- */

/* It may visit every block, since the process is about to end. */
static const char *diagnose(const quadpool *pool, const void *address)
{
    if (!quadpool_contains(pool, address))
        return "the pointer is outside this pool";

    const size_t unit = ((uintptr_t)address + pool->minus_memory) / pool->min_block;
    uint32_t start = 0;
    for (uint32_t next = 0; next <= unit; next += space_block_at(&pool->space, next).units)
        start = next;
    return quadpool_live_units(pool, start) != 0
               ? "the pointer is inside a live block, not at its start"
               : "the block is already free, or was never allocated";
}

static uint32_t reject(quadpool *pool, const void *block, int error, const char *call)
{
    pool->counters.misuses++;
    if ((pool->flags & QUADPOOL_ABORT_ON_MISUSE) != 0) {
        const char *const fault =
            error == EPERM ? "another thread owns the block" : diagnose(pool, block);

        pool_unlock(pool);
        quadpool_os_abort(call, block, fault);
    }
    pool_unlock(pool);
    errno = error;
    return 0;
}

static bool belongs_to_another(const quadpool *pool, size_t offset, uint64_t thread)
{
    const uint64_t owner = owner_of(pool, offset);

    return owner != NO_THREAD && owner != thread && !quadpool_thread_has_vanished(owner);
}

uint32_t quadpool_vet_or_unlock(quadpool *pool, const void *block, uint64_t thread,
                                const char *call)
{
    const size_t offset = offset_of(pool, block);
    const uint32_t units = quadpool_live_units(pool, offset);

    if (units == 0)
        return reject(pool, block, EINVAL, call);
    if (belongs_to_another(pool, offset, thread))
        return reject(pool, block, EPERM, call);
    return units;
}

/* ---- Owners ----------------------------------------------------------------------- */

void quadpool_set_owner(quadpool *pool, uint32_t offset, uint64_t thread)
{
    struct owners *const owners = pool->owners;

    owners->blocks[owners->of[offset] % OWNER_BUCKETS] -= owners->of[offset] != NO_THREAD;
    owners->blocks[thread % OWNER_BUCKETS] += thread != NO_THREAD;
    owners->of[offset] = thread;
}

/* The counts spare most exiting threads, which own nothing, a visit to every block. */
void quadpool_disown_all(quadpool *pool, uint64_t thread)
{
    for (uint32_t offset = 0;
         offset < pool->space.units && pool->owners->blocks[thread % OWNER_BUCKETS] > 0;
         offset += space_block_at(&pool->space, offset).units)
        if (pool->owners->of[offset] == thread)
            quadpool_set_owner(pool, offset, NO_THREAD);
}

static int change_owner(quadpool *pool, const void *block, bool adopt, const char *call)
{
    const uint64_t thread = pool_caller(pool);

    if (block == NULL)
        return 0;
    pool_lock(pool);
    if (quadpool_vet_or_unlock(pool, block, thread, call) == 0)
        return -1;
    if (pool->owners != NULL)
        quadpool_set_owner(pool, (uint32_t)offset_of(pool, block), adopt ? thread : NO_THREAD);
    pool_unlock(pool);
    return 0;
}

int quadpool_disown(quadpool *pool, void *block)
{
    return change_owner(pool, block, false, __func__);
}

int quadpool_adopt(quadpool *pool, void *block)
{
    return change_owner(pool, block, true, __func__);
}
