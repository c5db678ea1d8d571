/* The calls that allocate and free. Each tries the thread's cache, without the mutex, and leaves
 * the rest to locked.c. */
#include "pool.h"

#include <errno.h>
#include <string.h>

/* Most threads are first in their chain. The cache is the caller's only if it is the owner. */
static ALWAYS_INLINE struct cache *likely_cache(quadpool *pool, uint64_t thread)
{
    return atomic_load_explicit(&pool->table[cache_bucket(&pool->caches, thread)],
                                memory_order_acquire);
}

static ALWAYS_INLINE struct cache *own_cache(const quadpool *pool)
{
    return pool->tags != NULL ? cache_find(&pool->caches, quadpool_this_thread) : NULL;
}

/* ---- Allocating ------------------------------------------------------------------- */

static ALWAYS_INLINE void *make_live(quadpool *pool, size_t offset, size_t cls)
{
    char *const block = address_of(pool, offset);

    POKE(pool->tags[offset], (uint8_t)cls);
    return block;
}

/* The newest block of a class, if it is long enough. */
static ALWAYS_INLINE void *pop_block(quadpool *pool, struct cache *cache, uint32_t cls,
                                     uint32_t least_units)
{
    struct bin *const bin = &cache->bins[cls];
    const uint32_t top = PEEK(bin->top);

    if (top == bin->bottom)
        return NULL;

    const uint32_t offset = PEEK(*cache_slot(cache, top - 1));
    if (least_units != 0 && tagged_units(&pool->tags[offset], cls) < least_units)
        return NULL;
    if (!cache_publish(cache, bin, top - 1) && !quadpool_locked_settle(pool, cache, cls))
        return NULL;
    if (pool->checker.watching)
        quadpool_checker_allocated(&pool->checker, address_of(pool, offset),
                                   bytes_of(pool, tagged_units(&pool->tags[offset], cls)));
    return make_live(pool, offset, cls);
}

static ALWAYS_INLINE void *alloc_cached(quadpool *pool, uint32_t units)
{
    struct cache *const cache = own_cache(pool);
    const uint32_t cls = class_above(units);

    if (cache == NULL || cls >= pool->caches.plan.classes)
        return NULL;

    void *const block = pop_block(pool, cache, cls, 0);
    if (block != NULL || cls <= FIRST_LONG_CLASS || units == class_units(cls))
        return block;
    return pop_block(pool, cache, cls - 1, units);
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
    if (quadpool_locked_settle(pool, cache, (uint32_t)cls))
        return make_live(pool, offset, cls);
    return alloc_any(pool, size, timeout_ns);
}

/* The commonest case of alloc_any, written so that it needs no stack frame. */
void *quadpool_alloc(quadpool *pool, size_t size, int64_t timeout_ns)
{
    size_t cls = 0;

    if (LIKELY(size <= 1 << FINE_LOG))
        cls = pool->class_of[fine_row(size)];
    else if (size <= 1 << COARSE_LOG)
        cls = pool->class_of[coarse_row(size)];
    if (UNLIKELY(cls == 0))
        return alloc_any(pool, size, timeout_ns);

    const uint64_t thread = quadpool_this_thread;
    struct cache *const cache = likely_cache(pool, thread);
    if (UNLIKELY(PEEK(cache->owner) != thread))
        return alloc_any(pool, size, timeout_ns);

    struct bin *const bin = cache->bins + cls;
    const size_t top = PEEK(bin->top);
    if (UNLIKELY((uint32_t)top == bin->bottom))
        return alloc_any(pool, size, timeout_ns);

    const size_t offset = PEEK(*cache_slot(cache, top - 1));
    if (UNLIKELY(!cache_publish(cache, bin, (uint32_t)top - 1)))
        return alloc_stopped(pool, size, timeout_ns, cache, cls, offset);
    return make_live(pool, offset, cls);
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

static NEVER_INLINE int free_stopped(quadpool *pool, struct cache *cache, uint32_t cls)
{
    quadpool_locked_settle(pool, cache, cls);
    return end_free(cache);
}

static ALWAYS_INLINE bool has_room(struct cache *cache, uint32_t cls)
{
    return PEEK(cache->bins[cls].top) != cache->bins[cls].limit;
}

static ALWAYS_INLINE int push_block(quadpool *pool, struct cache *cache, uint32_t cls,
                                    tag_cell *tag, uint32_t offset, uint32_t top)
{
    POKE(cache->busy, true);
    POKE(*cache_slot(cache, top), offset);
    /* Wherever a fork cuts in, the child finds the block either live or in the slot. */
    atomic_signal_fence(memory_order_seq_cst);
    POKE(*tag, TAG_NOT_LIVE);
    if (LIKELY(cache_publish(cache, &cache->bins[cls], top + 1)))
        return end_free(cache);
    return free_stopped(pool, cache, cls);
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
    if (cache == NULL || !has_room(cache, cls))
        return quadpool_locked_free(pool, block);

    tag_cell *const tag = &pool->tags[offset];
    const size_t size = bytes_of(pool, tagged_units(tag, cls));
    if ((pool->flags & QUADPOOL_SCRUB) != 0)
        quadpool_os_scrub(block, size);
    if (pool->checker.watching)
        quadpool_checker_freed(&pool->checker, block, size);
    return push_block(pool, cache, cls, tag, (uint32_t)offset, PEEK(cache->bins[cls].top));
}

/* The commonest case of free_any. A block that is not live has class 0, whose bin has no room. */
int quadpool_free(quadpool *pool, void *block)
{
    const size_t offset = offset_of(pool, block);

    if (LIKELY(offset < pool->fast_units)) {
        const uint64_t thread = quadpool_this_thread;
        struct cache *const cache = likely_cache(pool, thread);
        tag_cell *const tag = &pool->tags[offset];
        const uint32_t cls = PEEK(*tag);

        if (LIKELY(PEEK(cache->owner) == thread) && LIKELY(cls < pool->caches.plan.classes)) {
            const uint32_t top = PEEK(cache->bins[cls].top);

            if (LIKELY(top != cache->bins[cls].limit))
                return push_block(pool, cache, cls, tag, (uint32_t)offset, top);
        }
    }
    return free_any(pool, block);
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

void *quadpool_realloc(quadpool *pool, void *block, size_t size)
{
    if (block == NULL)
        return quadpool_alloc(pool, size, QUADPOOL_NOWAIT);

    const size_t offset = offset_of(pool, block);
    const uint32_t cls = live_class(pool, offset);
    if (cls != 0 && size <= pool->max_block &&
        block_units(pool, size) == tagged_units(&pool->tags[offset], cls))
        return block;

    size_t old_size = 0;
    void *const resized = quadpool_locked_resize(pool, block, size, &old_size);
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
