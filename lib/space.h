/* SPDX-License-Identifier: MIT */
/* A placement with its accounts. A call in flight counts as if it had landed, and a cached block
 * as allocated. The caller holds the pool's mutex. */
#ifndef QUADPOOL_SPACE_H
#define QUADPOOL_SPACE_H

#include "bits.h"
#include "placement.h"

struct space {
    const struct placement *placement;
    void *state;
    struct flight *flights; /* stepwise calls under way, landed or not */
    uint32_t units;
    uint32_t free;
    uint32_t least_free;
    uint32_t blocks;  /* allocated ones */
    uint32_t longest; /* that has ever been taken */
};

static inline void space_charge(struct space *space, uint32_t units, uint32_t blocks)
{
    space->free -= units;
    space->least_free = min32(space->least_free, space->free);
    space->blocks += blocks;
}

static inline uint32_t space_take(struct space *space, const struct want *want,
                                  struct flight *flight)
{
    const uint32_t offset = space->placement->take(space->state, want, flight);

    if (offset == NO_BLOCK)
        return NO_BLOCK;
    space_charge(space, want->units, 1);
    space->longest = max32(space->longest, want->units);
    return offset;
}

static inline uint32_t space_take_many(struct space *space, uint32_t units, uint32_t count,
                                       uint32_t *offsets)
{
    count = space->placement->take_many(space->state, units, count, offsets);
    space_charge(space, units * count, count);
    return count;
}

static inline void space_release(struct space *space, uint32_t offset, uint32_t units,
                                 struct flight *flight)
{
    space->placement->release(space->state, offset, units, flight);
    space->free += units;
    space->blocks--;
}

static inline bool space_resize(struct space *space, uint32_t offset, uint32_t units,
                                uint32_t new_units, struct flight *flight)
{
    if (!space->placement->resize(space->state, offset, units, new_units, flight))
        return false;
    space->free += units;
    space_charge(space, new_units, 0);
    return true;
}

static inline uint32_t space_length(const struct space *space, uint32_t offset)
{
    return space->placement->length(space->state, offset);
}

static inline uint32_t space_largest_free(const struct space *space)
{
    return space->placement->largest_free(space->state);
}

static inline struct extent space_block_at(const struct space *space, uint32_t offset)
{
    return space->placement->block_at(space->state, offset);
}

/* Takes all the remaining steps of every call in flight, on their callers' behalf. */
static inline void space_land_flights(struct space *space)
{
    for (struct flight *flight = space->flights; flight != NULL; flight = flight->next)
        while (flight->node != NO_BLOCK)
            space->placement->step(space->state, flight);
}

#endif
