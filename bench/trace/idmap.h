/* SPDX-License-Identifier: MIT */
/* Gives each live 64-bit ID a small number, its slot, in constant time. Slots are reused. */
#ifndef BENCH_IDMAP_H
#define BENCH_IDMAP_H

#include <stddef.h>
#include <stdint.h>

#define NO_SLOT UINT32_MAX

/* All zero is an empty map. */
struct idmap {
    struct idmap_slot *slots;
    uint32_t slot_count; /* the most IDs that have been live at once */
    uint32_t vacant;     /* links, here and below, are a slot plus one; 0 ends a list */
    uint32_t *buckets;
    size_t bucket_count;
    uint64_t salt;
};

/* The slot of a live ID, else NO_SLOT. */
uint32_t idmap_find(const struct idmap *map, uint64_t id);

/* The ID must not be live. */
uint32_t idmap_add(struct idmap *map, uint64_t id);

/* The slot must be in use. */
void idmap_remove(struct idmap *map, uint32_t slot);

void idmap_free(struct idmap *map);

#endif
