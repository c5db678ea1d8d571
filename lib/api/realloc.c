/* SPDX-License-Identifier: MIT */
/* quadpool_realloc. A block that moves is copied without the mutex. */
#include "api/cached.h"
#include "api/errors.h"
#include "pool/alloc.h"
#include "pool/block.h"
#include "pool/cordon.h"

#include <string.h>

static NEVER_INLINE void *move(quadpool *pool, void *to, void *from, size_t size)
{
    memcpy(to, from, size);
    quadpool_free(pool, from);
    return to;
}

static NEVER_INLINE void *resize_locked(quadpool *pool, void *address, size_t size)
{
    const uint64_t thread = pool_caller(pool);
    uint32_t offset = NO_BLOCK;
    struct span block;

    pool_lock(pool);
    if (pool_is_cordoned(pool) && size <= pool->max_block &&
        size > bytes_of(pool, block_live_units(pool, offset_of(pool, address)))) {
        const struct need need = need_of(block_units(pool, size));

        pool_mind_cordon(pool, &need, offset_of(pool, address));
    }

    const int misuse = block_vet(pool, address, thread, &block);
    const int error = misuse == 0 ? quadpool_core_resize(pool, block, size, thread, &offset) : 0;
    pool_unlock(pool);
    if (misuse != 0) {
        quadpool_fail_misuse(pool, "quadpool_realloc", address, misuse);
        return NULL;
    }
    if (error != 0)
        return null_with_errno(error);
    if (offset == block.offset)
        return address;
    return move(pool, address_of(pool, offset), address, bytes_of(pool, block.units));
}

/* Only if the copy is short, or the block could not grow in place anyway. */
static NEVER_INLINE void *grow_cached(quadpool *pool, void *block, size_t size, uint32_t units,
                                      uint32_t new_units)
{
    void *const grown = units <= SMALL_UNITS || !pool->space.placement->grows_in_place
                            ? quadpool_alloc_cached(pool, need_of(new_units))
                            : NULL;

    return grown != NULL ? move(pool, grown, block, bytes_of(pool, units))
                         : resize_locked(pool, block, size);
}

void *quadpool_realloc(quadpool *pool, void *block, size_t size)
{
    const uint32_t units = caches_live_units(&pool->caches, offset_of(pool, block));

    if (UNLIKELY(units == 0 || size > pool->max_block))
        return block != NULL ? resize_locked(pool, block, size)
                             : quadpool_alloc(pool, size, QUADPOOL_NOWAIT);

    const uint32_t new_units = block_units(pool, size);
    if (new_units > units)
        return grow_cached(pool, block, size, units, new_units);
    return new_units == units ? block : resize_locked(pool, block, size);
}
