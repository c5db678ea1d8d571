/* SPDX-License-Identifier: MIT */
/* The calls that resize. A block that moves is copied without the mutex. */
#include "api/cached.h"
#include "api/errors.h"
#include "api/request.h"
#include "pool/alloc.h"
#include "pool/block.h"
#include "pool/cordon.h"
#include "request/resize.h"

#include <string.h>

static NEVER_INLINE void *move(quadpool *pool, void *to, void *from, size_t size)
{
    memcpy(to, from, size);
    quadpool_free(pool, from);
    return to;
}

static bool will_do(const quadpool *pool, const void *address, uint32_t units,
                    const struct quadpool_request *request)
{
    return request->size <= bytes_of(pool, units) &&
           (request->alignment == 0 || (uintptr_t)address % request->alignment == 0);
}

static ALWAYS_INLINE void *resize_locked(quadpool *pool, void *address,
                                         const struct quadpool_request *request, const char *call)
{
    const uint64_t thread = pool_caller(pool);
    struct request in_units;
    const bool possible = request_for_block(pool, request, &in_units);
    bool moved = false;
    int error = 0;
    struct span block;

    pool_lock(pool);
    if (UNLIKELY(pool->root->kin.copies > 0) && possible)
        quadpool_family_await_copies(
            pool, (uint32_t)excess(in_units.need.units,
                                   block_live_units(pool, offset_of(pool, address))));
    if (UNLIKELY(pool_is_cordoned(pool)) && possible &&
        !will_do(pool, address, block_live_units(pool, offset_of(pool, address)), request))
        pool_mind_cordon(pool, &in_units.need, offset_of(pool, address));

    quadpool *its_pool = pool;
    const int misuse = block_vet(&its_pool, address, thread, &block);
    const uint64_t user = cache_user(pool, its_pool, thread);
    uint32_t offset = block.offset;
    if (misuse != 0)
        error = misuse;
    else if (will_do(pool, address, block.units, request))
        quadpool_core_shrink(its_pool, block, block_units(pool, request->size), user);
    else if (possible)
        error = quadpool_core_grow(its_pool, block, &in_units, user, &offset, &moved);
    else
        error = quadpool_core_refuse(its_pool, E2BIG);
    pool_unlock(pool);

    if (misuse != 0)
        quadpool_fail_misuse(pool, call, address, misuse);
    if (error != 0)
        return null_with_errno(error);
    if (!moved)
        return address_of(pool, offset);
    return move(pool, address_of(pool, offset), address,
                bytes_of(pool, min32(block.units, in_units.need.units)));
}

static NEVER_INLINE void *resize_plainly(quadpool *pool, void *block, size_t size)
{
    return resize_locked(pool, block, &(struct quadpool_request){.size = size}, "quadpool_realloc");
}

/* Only if the copy is short. */
static NEVER_INLINE void *grow_cached(quadpool *pool, void *block, size_t size, uint32_t units,
                                      uint32_t new_units)
{
    void *const grown =
        units <= SMALL_UNITS ? quadpool_alloc_cached(pool, need_of(new_units)) : NULL;

    return grown != NULL ? move(pool, grown, block, bytes_of(pool, units))
                         : resize_plainly(pool, block, size);
}

/* The block is live, and the pool's own. The size is at most max_block. */
static ALWAYS_INLINE void *resize_tagged(quadpool *pool, void *block, size_t size, uint32_t units)
{
    const uint32_t new_units = block_units(pool, size);

    if (new_units > units)
        return grow_cached(pool, block, size, units, new_units);
    return new_units == units ? block : resize_plainly(pool, block, size);
}

static NEVER_INLINE void *resize_with_care(quadpool *pool, void *block, size_t size)
{
    const uint32_t units = caches_own_live_units(&pool->caches, offset_of(pool, block));

    return units != 0 && size <= pool->max_block ? resize_tagged(pool, block, size, units)
                                                 : resize_plainly(pool, block, size);
}

void *quadpool_realloc(quadpool *pool, void *block, size_t size)
{
    const uint32_t units = caches_live_units(&pool->caches, offset_of(pool, block));

    if (UNLIKELY(units == 0 || size > pool->max_block))
        return block != NULL ? resize_with_care(pool, block, size)
                             : quadpool_alloc(pool, size, QUADPOOL_NOWAIT);
    return resize_tagged(pool, block, size, units);
}

void *quadpool_realloc_with(quadpool *pool, void *block, const struct quadpool_request *request)
{
    if (block == NULL)
        return quadpool_alloc_with(pool, request);
    if (!quadpool_request_is_well_formed(request))
        return null_with_errno(EINVAL);
    return resize_locked(pool, block, request, __func__);
}
