/* SPDX-License-Identifier: MIT */
/* quadpool_realloc. A block that moves is copied without the mutex. */
#include "api/cached.h"
#include "api/errors.h"
#include "pool/block.h"

#include <string.h>

/* What can be done without the mutex: nothing, if the length stays; or a move to a cached block,
 * if the copy is short or the block could not grow in place anyway. Else NULL. */
static void *resize_cached(quadpool *pool, void *block, size_t size, size_t *old_size)
{
    const size_t offset = offset_of(pool, block);
    const uint32_t cls = caches_live_class(&pool->caches, offset);

    if (cls == 0 || size > pool->max_block)
        return NULL;

    const uint32_t units = caches_units_at(&pool->caches, offset, cls);
    const uint32_t new_units = block_units(pool, size);
    *old_size = bytes_of(pool, units);
    if (new_units == units)
        return block;
    return new_units > units && (units <= SMALL_UNITS || !pool->space.placement->grows_in_place)
               ? alloc_cached(pool, new_units)
               : NULL;
}

static void *resize_locked(quadpool *pool, const void *address, size_t size, size_t *old_size)
{
    const uint64_t thread = pool_caller(pool);
    uint32_t offset = NO_BLOCK;
    struct span block;

    pool_lock(pool);

    const int misuse = quadpool_block_vet(pool, address, thread, &block);
    const int error = misuse == 0 ? quadpool_core_resize(pool, block, size, thread, &offset) : 0;
    pool_unlock(pool);
    if (misuse != 0) {
        quadpool_fail_misuse(pool, "quadpool_realloc", address, misuse);
        return NULL;
    }
    *old_size = bytes_of(pool, block.units);
    return error == 0 ? address_of(pool, offset) : null_with_errno(error);
}

void *quadpool_realloc(quadpool *pool, void *block, size_t size)
{
    if (block == NULL)
        return quadpool_alloc(pool, size, QUADPOOL_NOWAIT);

    size_t old_size = 0;
    void *resized = resize_cached(pool, block, size, &old_size);
    if (resized == NULL)
        resized = resize_locked(pool, block, size, &old_size);
    if (resized != NULL && resized != block) {
        memcpy(resized, block, old_size);
        quadpool_free(pool, block);
    }
    return resized;
}
