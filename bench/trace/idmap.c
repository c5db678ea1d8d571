/* SPDX-License-Identifier: MIT */
#include "trace/idmap.h"

#include "support/fail.h"
#include "support/random.h"

#include <stdlib.h>
#include <time.h>

struct idmap_slot {
    uint64_t id;
    uint32_t next; /* in its bucket, or among the vacant */
};

static uint32_t *bucket_of(const struct idmap *map, uint64_t id)
{
    return &map->buckets[scramble(id ^ map->salt) & (map->bucket_count - 1)];
}

static void link_slot(struct idmap *map, uint32_t slot)
{
    uint32_t *const bucket = bucket_of(map, map->slots[slot].id);
    map->slots[slot].next = *bucket;
    *bucket = slot + 1;
}

/* No slot is vacant. */
static void double_buckets(struct idmap *map)
{
    free(map->buckets);
    map->bucket_count = map->bucket_count > 0 ? 2 * map->bucket_count : 16;
    map->buckets = allocate(map->bucket_count, sizeof *map->buckets);

    /* With a salt that differs from run to run, no set of IDs always collides. */
    map->salt = scramble((uintptr_t)map->buckets ^ (uint64_t)time(NULL));
    for (uint32_t slot = 0; slot < map->slot_count; slot++)
        link_slot(map, slot);
}

uint32_t idmap_find(const struct idmap *map, uint64_t id)
{
    if (map->slot_count == 0)
        return NO_SLOT;

    for (uint32_t link = *bucket_of(map, id); link != 0; link = map->slots[link - 1].next) {
        if (map->slots[link - 1].id == id)
            return link - 1;
    }
    return NO_SLOT;
}

static uint32_t take_slot(struct idmap *map)
{
    if (map->vacant != 0) {
        const uint32_t slot = map->vacant - 1;
        map->vacant = map->slots[slot].next;
        return slot;
    }
    if (map->slot_count == NO_SLOT)
        fail("too many blocks are live at once");
    if (map->slot_count == map->bucket_count)
        double_buckets(map);
    map->slots = grow(map->slots, map->slot_count, sizeof *map->slots);
    return map->slot_count++;
}

uint32_t idmap_add(struct idmap *map, uint64_t id)
{
    const uint32_t slot = take_slot(map);
    map->slots[slot].id = id;
    link_slot(map, slot);
    return slot;
}

void idmap_remove(struct idmap *map, uint32_t slot)
{
    uint32_t *link = bucket_of(map, map->slots[slot].id);
    while (*link != slot + 1)
        link = &map->slots[*link - 1].next;

    *link = map->slots[slot].next;
    map->slots[slot].next = map->vacant;
    map->vacant = slot + 1;
}

void idmap_free(struct idmap *map)
{
    free(map->slots);
    free(map->buckets);
    *map = (struct idmap){0};
}
