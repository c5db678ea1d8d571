/* SPDX-License-Identifier: MIT */
/* What a cache's owner does without the mutex. cache.h has the protocol. */
#ifndef QUADPOOL_CACHE_FAST_H
#define QUADPOOL_CACHE_FAST_H

#include "cache/cache.h"

/* ---- Classes and tags ------------------------------------------------------------- */

/* A size that the table leaves out has class 0, whose bin is always empty. */
static ALWAYS_INLINE size_t caches_class_for_size(const struct caches *caches, size_t size)
{
    if (LIKELY(size < FINE_ROWS))
        return caches->class_of[size];
    return size <= 1 << COARSE_LOG ? caches->class_of[coarse_row(size)] : 0;
}

static ALWAYS_INLINE tag_cell *caches_tag_at(const struct caches *caches, size_t offset)
{
    ASSERT(offset < caches->space->units);
    return &caches->tags[offset];
}

/* The class of the live block at any offset, if caches keep such blocks; else 0. */
static ALWAYS_INLINE uint32_t caches_live_class(const struct caches *caches, size_t offset)
{
    const uint32_t tag = caches_exist(caches) && offset < caches->space->units
                             ? LOAD_RELAXED(caches->tags[offset])
                             : TAG_NOT_LIVE;

    return tag < caches->plan.classes ? tag : 0;
}

static ALWAYS_INLINE uint32_t caches_units_at(const struct caches *caches, size_t offset,
                                              uint32_t cls)
{
    return tagged_units(caches_tag_at(caches, offset), cls);
}

/* Makes a popped block live. */
static ALWAYS_INLINE void caches_tag_popped(const struct caches *caches, size_t offset, size_t cls)
{
    STORE_RELAXED(*caches_tag_at(caches, offset), (uint8_t)cls);
}

/* ---- Bins ------------------------------------------------------------------------- */

static ALWAYS_INLINE uint32_t cache_top(struct cache *cache, size_t cls)
{
    return LOAD_RELAXED(cache->bins[cls].top);
}

static ALWAYS_INLINE bool cache_is_empty(const struct cache *cache, size_t cls, uint32_t top)
{
    return top == cache->bins[cls].bottom;
}

static ALWAYS_INLINE bool cache_is_full(const struct cache *cache, size_t cls, uint32_t top)
{
    return top == cache->bins[cls].limit;
}

static ALWAYS_INLINE uint32_t cache_newest(const struct cache *cache, size_t cls)
{
    return cache->newest[cls];
}

/* The class whose newest block is at least this long, or 0. */
static ALWAYS_INLINE uint32_t cache_class_at_hand(const struct caches *caches, struct cache *cache,
                                                  uint32_t units)
{
    uint32_t cls = class_above(units);

    if (cls >= caches->plan.classes)
        return 0;
    /* The newest block of the request's own class may be long enough too. */
    if (cache_is_empty(cache, cls, cache_top(cache, cls)) &&
        (--cls < FIRST_LONG_CLASS || cache_is_empty(cache, cls, cache_top(cache, cls)) ||
         caches_units_at(caches, cache_newest(cache, cls), cls) < units))
        return 0;
    return cls;
}

/* Completes a push or a pop. If it returns false, the owner must settle. */
static ALWAYS_INLINE bool cache_publish(struct cache *cache, struct bin *bin, uint32_t top)
{
    atomic_store_explicit(&bin->top, top, memory_order_release);
    atomic_signal_fence(memory_order_seq_cst);
    if (LIKELY(LOAD_RELAXED(cache->state) == CACHE_RUNNING))
        return true;
    /* The same store again, this time as a fence. */
    atomic_exchange(&bin->top, top);
    return atomic_load(&cache->state) != CACHE_STOPPED;
}

/* Pops the newest block of a bin, as cache_publish does. Below the last block lies some other word
 * of the cache, which nobody will use. */
static ALWAYS_INLINE bool cache_pop(struct cache *cache, size_t cls, uint32_t top)
{
    ASSERT(!cache_is_empty(cache, cls, top));
    cache->newest[cls] = LOAD_RELAXED(*cache_slot(cache, (size_t)top - 2));
    return cache_publish(cache, &cache->bins[cls], top - 1);
}

/* Pushes a live block, as cache_publish does. cache_end_push follows, after any settling. */
static ALWAYS_INLINE bool cache_push(struct cache *cache, size_t cls, uint32_t top, tag_cell *tag,
                                     size_t offset)
{
    ASSERT(!cache_is_full(cache, cls, top));
    cache->newest[cls] = (uint32_t)offset;
    STORE_RELAXED(cache->busy, true);
    STORE_RELAXED(*cache_slot(cache, top), (uint32_t)offset);
    /* Wherever a fork cuts in, the child finds the block either live or in the slot. */
    atomic_signal_fence(memory_order_seq_cst);
    STORE_RELAXED(*tag, TAG_NOT_LIVE);
    return cache_publish(cache, &cache->bins[cls], top + 1);
}

static ALWAYS_INLINE void cache_end_push(struct cache *cache)
{
    atomic_store_explicit(&cache->busy, false, memory_order_release);
}

#endif
