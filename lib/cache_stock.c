/* What a cache's owner does when a bin is empty or full: it asks for more room, and trades half
 * a bin with the depot or the placement. The caller holds the pool's mutex. */
#include "cache.h"

/* In sixteenths: of the pool, for which all bins together may have room; and of its free memory,
 * which the depots may hold. Cached blocks keep free ones apart, so bins too get no more room than
 * there is free memory. */
enum { BIN_SIXTEENTHS = 7, DEPOT_SIXTEENTHS = 1 };

/* A cache at its share moves room between its bins once in so many denials. */
enum { DENIALS_PER_TRADE = 8 };

enum { LONGEST_RUN = 64 };

static uint32_t room_of(const struct bin *bin)
{
    return bin->limit - bin->bottom;
}

static uint32_t count_of(struct bin *bin)
{
    return PEEK(bin->top) - bin->bottom;
}

static void push_all(struct cache *cache, struct bin *bin, const uint32_t *offsets, uint32_t count)
{
    const uint32_t top = PEEK(bin->top);

    for (uint32_t i = 0; i < count; i++)
        POKE(*cache_slot(cache, top + i), offsets[i]);
    POKE(bin->top, top + count);
}

static uint32_t pop(struct cache *cache, struct bin *bin)
{
    const uint32_t top = PEEK(bin->top) - 1;

    POKE(bin->top, top);
    return PEEK(*cache_slot(cache, top));
}

/* Moves out all but the newest blocks: to the depot while it has room, else to the placement. */
static void spill(struct caches *caches, struct cache *cache, uint32_t cls, uint32_t keep)
{
    struct bin *const bin = &cache->bins[cls];
    struct depot *const depot = &caches->depots[cls];
    _Atomic uint32_t *const slots = cache_slot(cache, bin->bottom);
    const uint32_t leaving = count_of(bin) - keep;
    const uint32_t units = class_units(cls);
    const uint32_t allowed = caches->space->free / 16 * DEPOT_SIXTEENTHS;
    const uint32_t affordable = (allowed - min32(allowed, caches->depot_units)) / units;
    const uint32_t stored = min32(leaving, min32(affordable, depot->limit - depot->top));
    uint32_t *const shelf = &caches->depot_slots[depot->top];

    for (uint32_t i = 0; i < stored; i++)
        shelf[i] = PEEK(slots[i]);
    depot->top += stored;
    caches->depot_units += stored * units;
    for (uint32_t i = stored; i < leaving; i++)
        cache_release(caches, PEEK(slots[i]));
    for (uint32_t i = 0; i < keep; i++)
        POKE(slots[i], PEEK(slots[leaving + i]));
    POKE(bin->top, bin->bottom + keep);
}

/* ---- Room ------------------------------------------------------------------------- */

static void set_room(struct caches *caches, struct cache *cache, uint32_t cls, uint32_t room)
{
    struct bin *const bin = &cache->bins[cls];

    caches->credit -= cache->credit;
    cache->credit -= room_of(bin) * class_units(cls);
    cache->credit += room * class_units(cls);
    caches->credit += cache->credit;
    bin->limit = bin->bottom + room;
}

/* The cache has credit, so some bin has room to lose. */
static void shrink_next_bin(struct caches *caches, struct cache *cache)
{
    do
        cache->victim = (cache->victim + 1) % caches->plan.classes;
    while (room_of(&cache->bins[cache->victim]) == 0);

    struct bin *const bin = &cache->bins[cache->victim];
    const uint32_t room = room_of(bin) * 3 / 4;
    spill(caches, cache, cache->victim, min32(room, count_of(bin)));
    set_room(caches, cache, cache->victim, room);
}

/* Adds half to a bin's room, as far as the cache's share allows. Any bin may lose blocks. */
static void grow(struct caches *caches, struct cache *cache, uint32_t cls)
{
    const uint32_t budget = caches->space->units / 16 * BIN_SIXTEENTHS;
    const uint32_t share =
        max32(min32(budget, caches->space->free) / caches->attached, LEAST_SHARE);
    const uint32_t room = room_of(&cache->bins[cls]);
    const uint32_t wanted =
        min32(max32(room / 2, 2), quadpool_cache_depth(&caches->plan, cls) - room);

    /* The share moves with every block cut, so a little excess is let be. */
    if (cache->credit > share + share / 4) {
        shrink_next_bin(caches, cache);
        return;
    }
    if (wanted == 0)
        return;

    const uint32_t granted =
        min32(wanted, (share - min32(share, cache->credit)) / class_units(cls));
    if (granted == 0) {
        if (class_units(cls) <= share && ++cache->denials % DENIALS_PER_TRADE == 0)
            shrink_next_bin(caches, cache);
        return;
    }
    /* Idle threads may hold shares from when they were fewer. Then everyone starts again. */
    if (caches->credit + granted * class_units(cls) >
        max32(budget, LEAST_SHARE * caches->plan.count))
        quadpool_caches_take_back(caches, PEEK(cache->owner));
    set_room(caches, cache, cls, room_of(&cache->bins[cls]) + granted);
}

/* Grows an empty bin, and returns how many blocks to bring: one to use, and half a bin. */
static uint32_t batch_for(struct caches *caches, struct cache *cache, uint32_t cls)
{
    grow(caches, cache, cls);

    const uint32_t room = room_of(&cache->bins[cls]);
    return min32(room / 2 + 1, room);
}

/* ---- Taking and putting ----------------------------------------------------------- */

static void fill_from_depot(struct caches *caches, struct cache *cache, uint32_t cls)
{
    struct depot *const depot = &caches->depots[cls];
    const uint32_t batch = batch_for(caches, cache, cls);
    const uint32_t count = min32(batch, depot->top - depot->bottom);

    depot->top -= count;
    caches->depot_units -= count * class_units(cls);
    push_all(cache, &cache->bins[cls], &caches->depot_slots[depot->top], count);
}

/* Reversed, so that the blocks are handed out in address order. */
static void fill_from_placement(struct caches *caches, struct cache *cache, uint32_t cls)
{
    uint32_t run[LONGEST_RUN];
    const uint32_t batch = min32(batch_for(caches, cache, cls), LONGEST_RUN);

    for (uint32_t left = space_take_many(caches->space, class_units(cls), batch, run); left > 0;)
        push_all(cache, &cache->bins[cls], &run[--left], 1);
}

static uint32_t take_from_bin(struct caches *caches, struct cache *cache, uint32_t cls,
                              uint32_t *length)
{
    struct bin *const bin = &cache->bins[cls];

    if (count_of(bin) == 0 && caches->depots[cls].top > caches->depots[cls].bottom)
        fill_from_depot(caches, cache, cls);
    else if (count_of(bin) == 0 && cls < FIRST_LONG_CLASS)
        fill_from_placement(caches, cache, cls);
    if (count_of(bin) == 0)
        return NO_BLOCK;

    const uint32_t offset = pop(cache, bin);
    *length = tagged_units(&caches->tags[offset], cls);
    return offset;
}

uint32_t quadpool_cache_take(struct caches *caches, struct cache *cache, uint32_t *units)
{
    const uint32_t above = class_above(*units);
    const uint32_t below = class_below(*units);
    uint32_t length = 0;

    if (above >= caches->plan.classes)
        return NO_BLOCK;

    uint32_t offset = take_from_bin(caches, cache, above, &length);
    if (offset == NO_BLOCK && below != above)
        offset = take_from_bin(caches, cache, below, &length);
    if (offset == NO_BLOCK)
        return NO_BLOCK;
    if (length >= *units) {
        *units = length;
        return offset;
    }
    /* Lengths vary in this class, so the pool is not used for one size alone, and may cut a block
     * that will serve them all. */
    cache_release(caches, offset);
    *units = class_units(above);
    return NO_BLOCK;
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
    if (count_of(bin) == room_of(bin))
        spill(caches, cache, cls, room_of(bin) / 2);
    push_all(cache, bin, &offset, 1);
    return true;
}
