/* SPDX-License-Identifier: MIT */
/* What a cache's owner does when a bin is empty or full: it asks for more room, and trades half
 * a bin with the depot or the placement. The caller holds the pool's mutex. */
#include "cache/cache.h"

#include <string.h>

/* Cached blocks keep free ones apart, which matters the more as the pool fills and the longer its
 * requests are. So caches are generous only with the free memory beyond a reserve: a part of the
 * pool, and several of the longest block. */
enum { RESERVED_PART = 6, RESERVED_BLOCKS = 8, ROOM_PER_SPARE_UNIT = 2, FREE_PER_LEAST_ROOM = 3 };

/* Depots may hold this part of what bins may have room for. */
enum { DEPOT_PART = 4 };

/* A cache at its share moves room between its bins once in so many denials. */
enum { DENIALS_PER_TRADE = 8 };

enum { LONGEST_RUN = 64 };

/* The room that bins may yet be given: the hard bound is half the pool. */
static uint32_t unspent(const struct caches *caches)
{
    return max32(caches->space->units / 2, LEAST_SHARE * caches->plan.count) - caches->credit;
}

/* The room that all bins together had best have now. */
static uint32_t allowance(const struct caches *caches)
{
    const struct space *const space = caches->space;
    const uint64_t reserve =
        space->units / RESERVED_PART + (uint64_t)caches->longest * RESERVED_BLOCKS;
    const uint32_t spare = space->free > reserve ? space->free - (uint32_t)reserve : 0;

    return min32(max32(spare * ROOM_PER_SPARE_UNIT, space->free / FREE_PER_LEAST_ROOM),
                 space->units / 2);
}

static uint32_t room_of(const struct bin *bin)
{
    return (uint32_t)(bin->limit - bin->bottom);
}

static uint32_t count_of(struct bin *bin)
{
    return LOAD_RELAXED(bin->top) - bin->bottom;
}

/* Whoever else reads a cache's slots holds the mutex, so here they can be plain memory. */
static uint32_t *slots_of(struct cache *cache, const struct bin *bin)
{
    return (uint32_t *)(void *)cache + bin->bottom;
}

/* Follows every change to a bin's slots. */
static void set_count(struct cache *cache, uint32_t cls, uint32_t count)
{
    struct bin *const bin = &cache->bins[cls];

    STORE_RELAXED(bin->top, bin->bottom + count);
    if (count > 0)
        cache->newest[cls] = slots_of(cache, bin)[count - 1];
}

/* Moves out the oldest blocks: up to most to the depot, and then more to the placement until the
 * least have gone. */
static void spill(struct caches *caches, struct cache *cache, uint32_t cls, uint32_t least,
                  uint32_t most)
{
    struct bin *const bin = &cache->bins[cls];
    struct depot *const depot = &caches->depots[cls];
    uint32_t *const slots = slots_of(cache, bin);
    const uint32_t units = class_units(cls);
    const uint32_t allowed = allowance(caches) / DEPOT_PART;
    const uint32_t affordable = (allowed - min32(allowed, caches->depot_units)) / units;
    uint32_t gone = min32(most, min32(affordable, depot->limit - depot->top));

    memcpy(&caches->depot_slots[depot->top], slots, gone * sizeof *slots);
    depot->top += gone;
    caches->depot_units += gone * units;
    for (; gone < least; gone++)
        cache_release(caches, slots[gone]);
    memmove(slots, slots + gone, (count_of(bin) - gone) * sizeof *slots);
    set_count(cache, cls, count_of(bin) - gone);
}

/* ---- Room ------------------------------------------------------------------------- */

static void set_room(struct caches *caches, struct cache *cache, uint32_t cls, uint32_t room)
{
    struct bin *const bin = &cache->bins[cls];

    caches->credit -= cache->credit;
    cache->credit -= room_of(bin) * class_units(cls);
    cache->credit += room * class_units(cls);
    caches->credit += cache->credit;
    bin->limit = (uint16_t)(bin->bottom + room);
}

/* The cache has credit, so some bin has room to lose. */
static void shrink_next_bin(struct caches *caches, struct cache *cache)
{
    do
        cache->victim = (cache->victim + 1) % caches->plan.classes;
    while (room_of(&cache->bins[cache->victim]) == 0);

    struct bin *const bin = &cache->bins[cache->victim];
    const uint32_t room = room_of(bin) * 3 / 4;
    const uint32_t excess = count_of(bin) - min32(room, count_of(bin));
    spill(caches, cache, cache->victim, excess, excess);
    set_room(caches, cache, cache->victim, room);
}

/* Adds half to a bin's room, as far as the cache's share allows. Any bin may lose blocks. */
static void grow(struct caches *caches, struct cache *cache, uint32_t cls)
{
    const uint32_t share = max32(allowance(caches) / caches->attached, LEAST_SHARE);
    const uint32_t units = class_units(cls);

    /* The share moves with every block cut, so only a clear excess shrinks a bin. */
    if (cache->credit > share + share / 4) {
        shrink_next_bin(caches, cache);
        return;
    }
    /* Idle threads may hold shares from when they were fewer. Then everyone starts again. */
    if (unspent(caches) < units && cache->credit + units <= share / 2)
        quadpool_caches_take_back(caches, LOAD_RELAXED(cache->owner));

    const uint32_t room = room_of(&cache->bins[cls]);
    /* The first blocks of a bin are its busiest. Where the pool can afford it, they fill a line of
     * tags, so that two threads do not keep writing to one. */
    const uint32_t step =
        room == 0 && share > LEAST_SHARE ? (CACHE_LINE + units - 1) / units : room / 2;
    const uint32_t wanted = min32(max32(step, 2), quadpool_cache_depth(&caches->plan, cls) - room);
    const uint32_t affordable = min32(share - min32(share, cache->credit), unspent(caches)) / units;
    if (affordable > 0)
        set_room(caches, cache, cls, room + min32(wanted, affordable));
    else if (wanted > 0 && units <= share && cache->credit > 0 &&
             ++cache->denials % DENIALS_PER_TRADE == 0)
        shrink_next_bin(caches, cache);
}

/* Grows an empty bin, and returns how many blocks to bring: all of its first room, and later half
 * a bin and one to use. */
static uint32_t batch_for(struct caches *caches, struct cache *cache, uint32_t cls)
{
    const bool first = room_of(&cache->bins[cls]) == 0;

    grow(caches, cache, cls);

    const uint32_t room = room_of(&cache->bins[cls]);
    return first ? room : min32(room / 2 + 1, room);
}

/* ---- Taking and putting ----------------------------------------------------------- */

static void fill_from_depot(struct caches *caches, struct cache *cache, uint32_t cls)
{
    struct bin *const bin = &cache->bins[cls];
    struct depot *const depot = &caches->depots[cls];
    const uint32_t batch = batch_for(caches, cache, cls);
    const uint32_t count = min32(batch, depot->top - depot->bottom);

    depot->top -= count;
    caches->depot_units -= count * class_units(cls);
    memcpy(slots_of(cache, bin), &caches->depot_slots[depot->top], count * sizeof(uint32_t));
    set_count(cache, cls, count);
}

/* Reversed, so that the blocks are handed out in address order. */
static void fill_from_placement(struct caches *caches, struct cache *cache, uint32_t cls)
{
    struct bin *const bin = &cache->bins[cls];
    uint32_t run[LONGEST_RUN];
    const uint32_t batch = min32(batch_for(caches, cache, cls), LONGEST_RUN);
    const uint32_t count = space_take_many(caches->space, class_units(cls), batch, run);

    for (uint32_t i = 0; i < count; i++)
        slots_of(cache, bin)[i] = run[count - 1 - i];
    set_count(cache, cls, count);
}

/* The newest block of a class, if it has at least *units; its length is put there. */
static uint32_t take_from_bin(struct caches *caches, struct cache *cache, uint32_t cls,
                              uint32_t *units)
{
    struct bin *const bin = &cache->bins[cls];

    if (count_of(bin) == 0 && caches->depots[cls].top > caches->depots[cls].bottom)
        fill_from_depot(caches, cache, cls);
    else if (count_of(bin) == 0 && cls < FIRST_LONG_CLASS)
        fill_from_placement(caches, cache, cls);
    if (count_of(bin) == 0)
        return NO_BLOCK;

    const uint32_t offset = cache->newest[cls];
    const uint32_t length = tagged_units(&caches->tags[offset], cls);
    if (length < *units) {
        cache->mixed = true;
        return NO_BLOCK;
    }
    set_count(cache, cls, count_of(bin) - 1);
    *units = length;
    return offset;
}

/* A block of at least *units, with its length in *units; or NO_BLOCK, and in *units the length
 * that the caller had best cut. */
static uint32_t take_from_bins(struct caches *caches, struct cache *cache, uint32_t *units)
{
    const uint32_t above = class_above(*units);

    if (above >= caches->plan.classes)
        return NO_BLOCK;

    uint32_t offset = take_from_bin(caches, cache, above, units);
    if (offset != NO_BLOCK || above <= FIRST_LONG_CLASS || *units == class_units(above))
        return offset;
    offset = take_from_bin(caches, cache, above - 1, units);
    if (offset != NO_BLOCK)
        return offset;

    /* A pool that is not used for one size alone may cut a block that will serve a whole class; but
     * not out of its last memory, which keep_free may have saved for this very request. */
    const bool varied = cache->mixed && cache->last_miss != *units;
    cache->last_miss = *units;
    if (varied && caches->space->free > caches->space->units / RESERVED_PART + class_units(above))
        *units = class_units(above);
    return NO_BLOCK;
}

struct span quadpool_cache_take(struct caches *caches, struct cache *cache, uint32_t units)
{
    struct need need = {.units = units, .stride = 1};
    uint32_t offset = take_from_bins(caches, cache, &need.units);

    if (offset == NO_BLOCK && need.units != units)
        offset = space_take(caches->space, &need, NULL);
    return (struct span){offset, offset != NO_BLOCK ? need.units : units};
}

bool quadpool_cache_put(struct caches *caches, struct cache *cache, uint32_t offset, uint32_t units)
{
    const uint32_t cls = class_below(units);

    if (cls >= caches->plan.classes)
        return false;

    struct bin *const bin = &cache->bins[cls];
    if (count_of(bin) == room_of(bin))
        grow(caches, cache, cls);
    if (room_of(bin) == 0)
        return false;
    if (count_of(bin) == room_of(bin)) {
        const uint32_t half = (room_of(bin) + 1) / 2;

        /* Long blocks come back from the placement one at a time, so they go there so too. */
        spill(caches, cache, cls, cls < FIRST_LONG_CLASS ? half : 1, half);
    }
    slots_of(cache, bin)[count_of(bin)] = offset;
    set_count(cache, cls, count_of(bin) + 1);
    return true;
}
