/* SPDX-License-Identifier: MIT */
/* What a cache's owner does without the mutex. It plans a call by reading only, announces the plan
 * as its intent, and then carries it out. A plan is NO_INTENT if the cache cannot do the call. */
#ifndef QUADPOOL_CACHE_FAST_H
#define QUADPOOL_CACHE_FAST_H

#include "cache/caches.h"

/* The length of the live block at an offset in the pool, else 0. Two frees that race may leave any
 * digits, which must not lead out of the pool. */
static ALWAYS_INLINE uint32_t units_as_tagged(const struct caches *caches, size_t offset,
                                              size_t pool_units)
{
    return min32(tagged_units(&caches->tags[offset]), (uint32_t)(pool_units - offset));
}

/* The same at any offset. It is also 0 if the pool has no tags, or is of a family. */
static ALWAYS_INLINE uint32_t caches_live_units(const struct caches *caches, size_t offset)
{
    return offset < caches->own_units ? units_as_tagged(caches, offset, caches->own_units) : 0;
}

/* The same in any pool, for a block that is its own and not a descendant's. */
static ALWAYS_INLINE uint32_t caches_own_live_units(const struct caches *caches, size_t offset)
{
    if (!caches_exist(caches) || offset >= caches->space->units)
        return 0;

    const struct account *const account = caches->account;
    const uint32_t units = units_as_tagged(caches, offset, caches->space->units);
    return account->marks == NULL || LOAD_RELAXED(account->marks[offset]) == account->mark ? units
                                                                                           : 0;
}

/* ---- Allocating ------------------------------------------------------------------- */

/* The first class of which any block serves a request, once the placement has rounded it. Such a
 * block is at most a quarter longer than that. */
static ALWAYS_INLINE size_t small_class_for(const struct caches *caches, size_t unrounded)
{
    const size_t cls = caches->serving_class[unrounded];

    ASSUME(class_is_small(cls));
    return cls;
}

static ALWAYS_INLINE size_t long_class_for(const struct caches *caches, size_t unrounded)
{
    const size_t cls = caches->serving_class[long_class_of(unrounded - 1)];

    ASSUME(!class_is_small(cls));
    return cls;
}

/* A length of 0 never fits. */
static ALWAYS_INLINE uint64_t plan_cut(const struct cache *cache, size_t units)
{
    const struct span run = run_span(cache, run_for(units));

    return LIKELY(units - 1 < run.units) ? entry_of(run.offset, units, IN_RUN) : NO_INTENT;
}

/* In an empty pool, a long block is not to come from wherever the cache happens to have one. */
static ALWAYS_INLINE bool pool_may_be_empty(const struct caches *caches, const struct cache *cache)
{
    return LOAD_RELAXED(cache->wary) && !witness_is_live(caches, cache);
}

/* For a rounded length that is not huge. Sets *cls if the plan is to pop. */
static ALWAYS_INLINE uint64_t plan_alloc(const struct caches *caches, const struct cache *cache,
                                         uint32_t units, size_t *cls)
{
    if (units > SMALL_UNITS && UNLIKELY(pool_may_be_empty(caches, cache)) &&
        cache_tally(cache).units == LOAD_RELAXED(caches->allocated))
        return NO_INTENT;
    *cls = class_of(units);

    uint64_t head = list_head(cache, *cls);
    if (units > SMALL_UNITS && entry_count(head) < units)
        head = list_head(cache, ++*cls);
    return head != 0 ? head : plan_cut(cache, length_to_cut(cache, units));
}

/* Makes the block live. */
static ALWAYS_INLINE void finish_cut(const struct caches *caches, struct seat *seat,
                                     struct cache *cache, uint64_t intent, size_t units)
{
    run_cut(cache, units);
    tag_as_live(caches_tag_at(caches, entry_offset(intent)), units);
    seat_finish(seat);
}

/* Likewise. A long block still has its digits. */
static ALWAYS_INLINE void finish_pop(const struct caches *caches, struct seat *seat,
                                     struct cache *cache, uint64_t intent, size_t cls)
{
    list_pop(cache, cls, intent);
    STORE_RELAXED(*caches_tag_at(caches, entry_offset(intent)), (uint8_t)cls);
    seat_finish(seat);
}

/* Either of those, for a plan of plan_alloc. The block becomes the witness if that has died. */
static ALWAYS_INLINE void finish_planned(const struct caches *caches, struct seat *seat,
                                         struct cache *cache, uint64_t intent, size_t cls)
{
    if (!class_is_small(cls) && UNLIKELY(pool_may_be_empty(caches, cache)))
        STORE_RELAXED(cache->witness, entry_offset(intent));
    if (entry_node(intent) == IN_RUN)
        finish_cut(caches, seat, cache, intent, entry_count(intent));
    else
        finish_pop(caches, seat, cache, intent, cls);
}

/* ---- Freeing ---------------------------------------------------------------------- */

/* A long block that ends where its run starts rejoins it. So a buffer that is freed before the next
 * is taken needs no list, whatever their lengths. */
static ALWAYS_INLINE bool can_rejoin_run(const struct cache *cache, size_t offset, size_t units)
{
    return (uint32_t)(offset + units) == (uint32_t)LOAD_RELAXED(cache->runs[LONG_RUN].cursor) &&
           LOAD_RELAXED(cache->runs[LONG_RUN].end) - offset <= long_room(cache);
}

/* Once a taker has seen both stores, it may give the block to someone else. So the owner never
 * writes the tag afterwards. The intent comes first, so that a forked child can find the block. */
static ALWAYS_INLINE bool announce_free(struct seat *seat, tag_cell *tag, size_t cls,
                                        uint64_t intent)
{
    seat_intend(seat, intent);
    atomic_store_explicit(tag, freed_tag(cls), memory_order_release);
    return seat_is_running(seat);
}

static ALWAYS_INLINE void finish_push(struct seat *seat, struct cache *cache, uint64_t intent,
                                      size_t cls, size_t units)
{
    list_push(cache, cls, units, intent);
    seat_finish(seat);
}

static ALWAYS_INLINE void finish_rejoin(struct seat *seat, struct cache *cache, size_t units)
{
    run_rejoin(cache, units);
    seat_finish(seat);
}

#endif
