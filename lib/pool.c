/* SPDX-License-Identifier: MIT */
/* The calls that allocate and free. Each tries the thread's cache, without the mutex, and leaves
 * the rest to locked.c.
 *
 * Alloc and free come in tiers. The first is a few dozen instructions with no stack frame, for a
 * pool of the usual min_block that the thread also used last. The second is the same code for any
 * other pool. What they cannot do goes to alloc_any and free_any. */
#include "pool.h"

#include <errno.h>
#include <string.h>

/* The thread's cache in this pool, if it has one. */
static ALWAYS_INLINE struct cache *own_cache(const quadpool *pool)
{
    if (quadpool_this_thread.serial != pool->serial) {
        struct cache *const cache =
            pool->tags != NULL ? cache_find(&pool->caches, quadpool_this_thread.number) : NULL;

        if (cache == NULL)
            return NULL;
        quadpool_this_thread.serial = pool->serial;
        quadpool_this_thread.cache = cache;
    }
    return quadpool_this_thread.cache;
}

/* ---- Allocating ------------------------------------------------------------------- */

static ALWAYS_INLINE bool is_empty(struct cache *cache, size_t cls)
{
    return PEEK(cache->bins[cls].top) == cache->bins[cls].bottom;
}

/* Pops the newest block of a bin, as cache_publish does. Below the last block lies some other word
 * of the cache, which nobody will use. */
static ALWAYS_INLINE bool pop(struct cache *cache, size_t cls, uint32_t top)
{
    cache->newest[cls] = PEEK(*cache_slot(cache, (size_t)top - 2));
    return cache_publish(cache, &cache->bins[cls], top - 1);
}

static ALWAYS_INLINE void *make_live(quadpool *pool, size_t offset, size_t cls, size_t min_block)
{
    char *const block = (char *)(offset * min_block - pool->minus_memory);

    POKE(pool->tags[offset], (uint8_t)cls);
    return block;
}

static ALWAYS_INLINE void *alloc_cached(quadpool *pool, uint32_t units)
{
    struct cache *const cache = own_cache(pool);
    uint32_t cls = class_above(units);

    if (cache == NULL || cls >= pool->caches.plan.classes)
        return NULL;
    /* The newest block of the request's own class may be long enough too. */
    if (is_empty(cache, cls) && (--cls < FIRST_LONG_CLASS || is_empty(cache, cls) ||
                                 tagged_units(&pool->tags[cache->newest[cls]], cls) < units))
        return NULL;

    const uint32_t offset = cache->newest[cls];
    if (!pop(cache, cls, PEEK(cache->bins[cls].top)) && !quadpool_locked_settle(pool, cache, cls))
        return NULL;
    if (pool->checker.watching)
        quadpool_checker_allocated(&pool->checker, address_of(pool, offset),
                                   bytes_of(pool, tagged_units(&pool->tags[offset], cls)));
    return make_live(pool, offset, cls, pool->min_block);
}

static NEVER_INLINE void *alloc_uncached(quadpool *pool, uint32_t units, int64_t timeout_ns)
{
    const struct demand demand = {.want = {.units = units, .stride = 1}, .timeout_ns = timeout_ns};

    return quadpool_locked_alloc(pool, &demand);
}

static NEVER_INLINE void *alloc_any(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (size > pool->max_block)
        return quadpool_too_big(pool);

    const uint32_t units = block_units(pool, size);
    void *const block = alloc_cached(pool, units);
    return block != NULL ? block : alloc_uncached(pool, units, timeout_ns);
}

static NEVER_INLINE void *alloc_stopped(quadpool *pool, size_t size, int64_t timeout_ns,
                                        struct cache *cache, size_t cls, size_t offset)
{
    if (quadpool_locked_settle(pool, cache, cls))
        return make_live(pool, offset, cls, pool->min_block);
    return alloc_any(pool, size, timeout_ns);
}

/* A size that the table leaves out has class 0, whose bin is always empty. */
static ALWAYS_INLINE void *alloc_fast(quadpool *pool, size_t size, int64_t timeout_ns,
                                      struct cache *cache, size_t min_block)
{
    size_t cls = 0;

    if (LIKELY(size < FINE_ROWS))
        cls = pool->class_of[size];
    else if (size <= 1 << COARSE_LOG)
        cls = pool->class_of[coarse_row(size)];

    const uint32_t top = PEEK(cache->bins[cls].top);
    if (UNLIKELY(top == cache->bins[cls].bottom))
        return alloc_any(pool, size, timeout_ns);

    const size_t offset = cache->newest[cls];
    if (UNLIKELY(!pop(cache, cls, top)))
        return alloc_stopped(pool, size, timeout_ns, cache, cls, offset);
    return make_live(pool, offset, cls, min_block);
}

static NEVER_INLINE void *alloc_second_tier(quadpool *pool, size_t size, int64_t timeout_ns)
{
    struct cache *const cache = own_cache(pool);

    if (cache == NULL)
        return alloc_any(pool, size, timeout_ns);
    return alloc_fast(pool, size, timeout_ns, cache, pool->min_block);
}

void *quadpool_alloc(quadpool *pool, size_t size, int64_t timeout_ns)
{
    if (UNLIKELY(quadpool_this_thread.serial != pool->usual_serial))
        return alloc_second_tier(pool, size, timeout_ns);
    return alloc_fast(pool, size, timeout_ns, quadpool_this_thread.cache, USUAL_MIN_BLOCK);
}

void *quadpool_calloc(quadpool *pool, size_t count, size_t size, int64_t timeout_ns)
{
    size_t total = 0;

    if (__builtin_mul_overflow(count, size, &total))
        return quadpool_too_big(pool);

    void *const block = quadpool_alloc(pool, total, timeout_ns);
    return block != NULL ? memset(block, 0, total) : NULL;
}

/* Finds the offsets at which an address is so aligned. False if the pool has none. */
static bool align_want(const quadpool *pool, size_t alignment, struct want *want)
{
    const size_t stride = alignment >> pool->shift;

    if (stride <= 1)
        return true;

    const size_t phase = (pool->minus_memory >> pool->shift) * pool->odd_inverse & (stride - 1);
    /* Any stride that spans the pool leaves the same single offset. */
    const uint32_t span = UINT32_C(1) << highest_one(2 * (uint64_t)pool->space.units - 1);
    want->stride = stride < span ? (uint32_t)stride : span;
    want->phase = (uint32_t)phase;
    return phase < pool->space.units && pool->space.placement->possible(pool->space.state, want);
}

static bool is_well_formed(const struct quadpool_request *request)
{
    return request != NULL && (request->alignment == 0 || is_power_of_two(request->alignment)) &&
           (request->reserved[0] | request->reserved[1] | request->reserved[2]) == 0;
}

void *quadpool_alloc_with(quadpool *pool, const struct quadpool_request *request)
{
    if (!is_well_formed(request)) {
        errno = EINVAL;
        return NULL;
    }
    if (request->size > pool->max_block || request->keep_free > pool->capacity)
        return quadpool_too_big(pool);

    struct demand demand = {.want = {.units = block_units(pool, request->size), .stride = 1},
                            .keep_free = units_of(pool, request->keep_free),
                            .priority = request->priority,
                            .timeout_ns = request->timeout_ns};
    if (demand.keep_free > pool->space.units - demand.want.units ||
        !align_want(pool, request->alignment, &demand.want))
        return quadpool_too_big(pool);

    void *const block = is_plain(&demand) ? alloc_cached(pool, demand.want.units) : NULL;
    return block != NULL ? block : quadpool_locked_alloc(pool, &demand);
}

/* ---- Freeing ---------------------------------------------------------------------- */

static ALWAYS_INLINE int end_free(struct cache *cache)
{
    atomic_store_explicit(&cache->busy, false, memory_order_release);
    return 0;
}

static NEVER_INLINE int free_stopped(quadpool *pool, struct cache *cache, size_t cls)
{
    quadpool_locked_settle(pool, cache, cls);
    return end_free(cache);
}

static ALWAYS_INLINE int push(quadpool *pool, struct cache *cache, size_t cls, uint32_t top,
                              tag_cell *tag, size_t offset)
{
    cache->newest[cls] = (uint32_t)offset;
    POKE(cache->busy, true);
    POKE(*cache_slot(cache, top), (uint32_t)offset);
    /* Wherever a fork cuts in, the child finds the block either live or in the slot. */
    atomic_signal_fence(memory_order_seq_cst);
    POKE(*tag, TAG_NOT_LIVE);
    if (UNLIKELY(!cache_publish(cache, &cache->bins[cls], top + 1)))
        return free_stopped(pool, cache, cls);
    return end_free(cache);
}

/* The class of the live block at a result of offset_of, if caches keep such blocks; else 0. */
static ALWAYS_INLINE uint32_t live_class(const quadpool *pool, size_t offset)
{
    const uint32_t tag =
        pool->tags != NULL && offset < pool->space.units ? PEEK(pool->tags[offset]) : TAG_NOT_LIVE;

    return tag < pool->caches.plan.classes ? tag : 0;
}

static NEVER_INLINE int free_any(quadpool *pool, void *block)
{
    if (block == NULL)
        return 0;

    const size_t offset = offset_of(pool, block);
    const uint32_t cls = live_class(pool, offset);
    struct cache *const cache = cls != 0 ? own_cache(pool) : NULL;
    if (cache == NULL || PEEK(cache->bins[cls].top) == cache->bins[cls].limit)
        return quadpool_locked_free(pool, block);

    tag_cell *const tag = &pool->tags[offset];
    /* After two frees that raced the digits may be anything, and must not lead out of the pool. */
    const uint32_t units = min32(tagged_units(tag, cls), pool->space.units - (uint32_t)offset);
    const size_t size = bytes_of(pool, units);
    if ((pool->flags & QUADPOOL_SCRUB) != 0)
        quadpool_os_scrub(block, size);
    if (pool->checker.watching)
        quadpool_checker_freed(&pool->checker, block, size);
    return push(pool, cache, cls, PEEK(cache->bins[cls].top), tag, offset);
}

/* Every tag has a bin, but only that of a live block's class can have room. */
static ALWAYS_INLINE int free_fast(quadpool *pool, void *block, struct cache *cache, size_t offset)
{
    if (UNLIKELY(offset >= pool->fast_units))
        return free_any(pool, block);

    tag_cell *const tag = &pool->tags[offset];
    const size_t cls = PEEK(*tag);
    const uint32_t top = PEEK(cache->bins[cls].top);
    if (UNLIKELY(top == cache->bins[cls].limit))
        return free_any(pool, block);
    return push(pool, cache, cls, top, tag, offset);
}

static NEVER_INLINE int free_second_tier(quadpool *pool, void *block)
{
    struct cache *const cache = own_cache(pool);

    if (cache == NULL)
        return free_any(pool, block);
    return free_fast(pool, block, cache, offset_of(pool, block));
}

int quadpool_free(quadpool *pool, void *block)
{
    if (UNLIKELY(quadpool_this_thread.serial != pool->usual_serial))
        return free_second_tier(pool, block);
    return free_fast(pool, block, quadpool_this_thread.cache,
                     rotate_right((uintptr_t)block + pool->minus_memory, USUAL_SHIFT));
}

/* ---- Resizing --------------------------------------------------------------------- */

size_t quadpool_usable_size(const quadpool *pool, const void *block)
{
    const size_t offset = offset_of(pool, block);
    const uint32_t cls = live_class(pool, offset);

    if (cls != 0)
        return bytes_of(pool, tagged_units(&pool->tags[offset], cls));

    /* The mutex is not part of the pool's value. */
    quadpool *const lockable = (quadpool *)(uintptr_t)pool;
    pool_lock(lockable);

    const size_t size = bytes_of(pool, quadpool_live_units(pool, offset));
    pool_unlock(lockable);
    return size;
}

/* What can be done without the mutex: nothing, if the length stays; or a move to a cached block,
 * if the copy is short or the block could not grow in place anyway. Else NULL. */
static void *resize_cached(quadpool *pool, void *block, size_t size, size_t *old_size)
{
    const size_t offset = offset_of(pool, block);
    const uint32_t cls = live_class(pool, offset);

    if (cls == 0 || size > pool->max_block)
        return NULL;

    const uint32_t units = tagged_units(&pool->tags[offset], cls);
    const uint32_t new_units = block_units(pool, size);
    *old_size = bytes_of(pool, units);
    if (new_units == units)
        return block;
    return new_units > units && (cls < FIRST_LONG_CLASS || pool->is_buddy)
               ? alloc_cached(pool, new_units)
               : NULL;
}

void *quadpool_realloc(quadpool *pool, void *block, size_t size)
{
    if (block == NULL)
        return quadpool_alloc(pool, size, QUADPOOL_NOWAIT);

    size_t old_size = 0;
    void *resized = resize_cached(pool, block, size, &old_size);
    if (resized == NULL)
        resized = quadpool_locked_resize(pool, block, size, &old_size);
    if (resized != NULL && resized != block) {
        memcpy(resized, block, old_size);
        quadpool_free(pool, block);
    }
    return resized;
}

size_t quadpool_good_size(const quadpool *pool, size_t size)
{
    return size > pool->max_block ? size : bytes_of(pool, block_units(pool, size));
}
