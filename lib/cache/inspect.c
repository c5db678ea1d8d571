/* SPDX-License-Identifier: MIT */
#include "cache/inspect.h"

#include "base/costs.h"

static void add_up(struct tally *total, const struct cache *cache)
{
    COUNT(steps);
    const struct tally tally = cache_tally(cache);

    total->units += tally.units;
    total->blocks += tally.blocks;
}

struct tally quadpool_caches_total(const struct caches *caches)
{
    struct tally total = {0};

    for (uint32_t index = 0, found = 0; found < caches->running; index++) {
        if (cache_is_running(caches_at(caches, index))) {
            add_up(&total, caches_at(caches, index));
            found++;
        }
    }
    if (caches->depot != NULL)
        add_up(&total, caches->depot);
    return total;
}

/* The load pairs with the clearing of an intent, which follows a call's change of a tag. */
bool quadpool_caches_are_still(const struct caches *caches)
{
    const struct seat *const own = caches_find_seat(caches, quadpool_this_thread.number);

    for (uint32_t index = 0; index < caches->plan.seats; index++) {
        const struct seat *const seat = &caches->seats[index];

        if (seat != own && LOAD_RELAXED(caches->sitters[index]) != NO_THREAD &&
            (LOAD_RELAXED(seat->state) != SEAT_STOPPED ||
             atomic_load_explicit(&seat->intent, memory_order_acquire) != NO_INTENT))
            return false;
    }
    return true;
}

static bool node_is_sound(const struct cache *cache, uint64_t entry)
{
    return entry_node(entry) - FIRST_NODE < cache->nodes;
}

static bool entry_is_sound(const struct caches *caches, struct cache *cache, size_t cls,
                           uint64_t entry)
{
    const uint32_t offset = entry_offset(entry);
    const uint32_t units = listed_units(cls, entry);

    return node_is_sound(cache, entry) && units != 0 && class_of(units) == cls &&
           (uint64_t)offset + units <= caches->space->units &&
           freed_units(caches_tag_at(caches, offset)) == units &&
           (!class_is_small(cls) ||
            entry_count(entry) == entry_count(entry_after(cache, entry)) + 1);
}

/* Nobody else can be changing the cache. */
static bool lists_are_sound(const struct caches *caches, struct cache *cache)
{
    struct tally longs = {0};
    uint32_t nodes = 0;

    for (size_t cls = 0; cls < CLASSES; cls++) {
        for (uint64_t entry = list_head(cache, cls); entry != 0;
             entry = entry_after(cache, entry)) {
            if (++nodes > cache->nodes || !entry_is_sound(caches, cache, cls, entry))
                return false;
            longs.blocks += !class_is_small(cls);
            longs.units += class_is_small(cls) ? 0 : entry_count(entry);
        }
    }
    for (uint64_t spare = LOAD_RELAXED(cache->spare); spare != 0; spare = entry_after(cache, spare))
        if (++nodes > cache->nodes || !node_is_sound(cache, spare))
            return false;
    return nodes == cache->nodes && longs.blocks == long_blocks(cache) &&
           longs.units == long_listed(cache);
}

bool quadpool_caches_are_sound(const struct caches *caches)
{
    const struct cache_plan *const plan = &caches->plan;
    const struct seat *const own = caches_find_seat(caches, quadpool_this_thread.number);
    uint32_t running = 0;
    uint32_t reported = 0;

    if (caches->used > plan->count)
        return false;
    for (uint32_t index = 0; index < caches->used; index++) {
        struct cache *const cache = caches_at(caches, index);

        if (!cache_is_running(cache))
            continue;
        running++;
        reported += cache->reported;
        if (cache->seat->cache != cache || (cache->seat == own && !lists_are_sound(caches, cache)))
            return false;
    }
    return running == caches->running && reported == caches->reported &&
           (caches->depot == NULL || lists_are_sound(caches, caches->depot));
}
