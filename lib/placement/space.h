/* SPDX-License-Identifier: MIT */
/* A placement with its accounts. A call in flight counts as if it had landed, and a cached block
 * as allocated. The caller holds the pool's mutex. */
#ifndef QUADPOOL_PLACEMENT_SPACE_H
#define QUADPOOL_PLACEMENT_SPACE_H

#include "base/assertions.h"
#include "base/bits.h"
#include "base/compiler.h"
#include "placement/placement.h"

/* NOLINTNEXTLINE(*.Padding): the accounts stay off the line that is read without the mutex. */
struct space {
    /* Constant. */
    const struct placement *placement;
    void *state;
    uint32_t units;

    _Alignas(CACHE_LINE) uint32_t free;
    uint32_t least_free;
    uint32_t blocks; /* allocated ones */
};

/* The length of the block that serves a request. Needs no mutex. */
static ALWAYS_INLINE uint32_t space_round(const struct space *space, uint32_t units)
{
    return space->placement->rounds ? space->placement->round(units) : units;
}

static inline uint32_t space_length(const struct space *space, uint32_t offset)
{
    ASSERT(offset < space->units);
    return space->placement->length(space->state, offset);
}

static inline uint32_t space_largest_free(const struct space *space)
{
    return space->placement->largest_free(space->state);
}

static inline void space_charge(struct space *space, uint32_t units, uint32_t blocks)
{
    ASSERT(units <= space->free);
    space->free -= units;
    space->least_free = min32(space->least_free, space->free);
    space->blocks += blocks;
}

static inline uint32_t space_take(struct space *space, const struct need *need,
                                  struct flight *flight)
{
    ASSERT(need->units == space_round(space, need->units) && is_power_of_two(need->stride));

    const uint32_t offset = space->placement->take(space->state, need, flight);
    if (offset != NO_BLOCK)
        space_charge(space, need->units, 1);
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
    ASSERT(units != 0 && units == space_length(space, offset));
    space->placement->release(space->state, offset, units, flight);
    space->free += units;
    space->blocks--;
}

static inline bool space_resize(struct space *space, uint32_t offset, uint32_t units,
                                uint32_t new_units, struct flight *flight)
{
    ASSERT(units == space_length(space, offset) && new_units != 0 && new_units != units);
    if (!space->placement->resize(space->state, offset, units, new_units, flight))
        return false;
    space->free += units;
    space_charge(space, new_units, 0);
    return true;
}

/* The block that starts at an offset: 0, or the end of another. Past the last, it has no units. */
static inline struct extent space_block_at(const struct space *space, uint32_t offset)
{
    struct extent block = {0};

    if (offset < space->units)
        block = space->placement->block_at(space->state, offset);
    block.offset = offset;
    return block;
}

/* Visits every allocated and free block in address order. */
#define FOR_EACH_BLOCK(block, space)                                                               \
    for (struct extent block = space_block_at(space, 0); (block).units != 0;                       \
         (block) = space_block_at(space, (block).offset + (block).units))

#endif
