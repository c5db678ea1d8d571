/* SPDX-License-Identifier: MIT */
/* A placement with its accounts. A call in flight counts as if it had landed, and a cached block
 * as allocated. The caller holds the pool's mutex. */
#ifndef QUADPOOL_PLACEMENT_SPACE_H
#define QUADPOOL_PLACEMENT_SPACE_H

#include "base/assertions.h"
#include "base/bits.h"
#include "base/compiler.h"
#include "placement/pages.h"

#define MANY_GAINS UINT32_MAX

/* NOLINTNEXTLINE(*.Padding): the accounts stay off the line that is read without the mutex. */
struct space {
    /* Constant. */
    const struct placement *placement;
    void *state;
    uint32_t units;

    _Alignas(CACHE_LINE) uint32_t free;
    uint32_t least_free;
    uint32_t blocks; /* allocated ones */
    bool unmerged;   /* see release_many() */
    /* What has been freed since this was last forgotten: nothing, one span, or MANY_GAINS units. */
    struct span gain;
    struct pages pages;
};

static ALWAYS_INLINE struct need need_of(uint32_t units)
{
    return (struct need){.units = units, .stride = 1};
}

/* The length of the block that serves a request. Needs no mutex. */
static ALWAYS_INLINE uint32_t space_round(const struct space *space, uint32_t units)
{
    /*@ calls buddy_round; */
    return space->placement->rounds ? space->placement->round(units) : units;
}

static inline uint32_t space_allocated(const struct space *space)
{
    return space->units - space->free;
}

static inline bool space_is_divisible(const struct space *space)
{
    return space->placement->harvest != NULL;
}

/* A cache's flush leaves the placement unmerged. This must precede any look at it after that. */
static ALWAYS_INLINE void space_merge(struct space *space)
{
    if (UNLIKELY(space->unmerged)) {
        /*@ calls no_merge; */
        space->placement->merge(space->state);
        space->unmerged = false;
    }
}

static inline uint32_t space_length(const struct space *space, uint32_t offset)
{
    ASSERT(offset < space->units);
    /*@ calls buddy_length; */
    return space->placement->length(space->state, offset);
}

static inline uint32_t space_largest_free(const struct space *space)
{
    ASSERT(!space->unmerged);
    return space->placement->largest_free(space->state);
}

/* What space_take would return. */
static inline uint32_t space_locate(struct space *space, const struct need *need)
{
    space_merge(space);

    const uint32_t offset = space->placement->locate(space->state, need);
    return offset != NO_BLOCK || need->stride == 1 ? offset
                                                   : space->placement->seek(space->state, need);
}

/* Whether some free block is so long. A divisible placement knows its longest without a search. */
static inline bool space_has_piece(struct space *space, uint32_t units)
{
    const struct need need = need_of(units);

    space_merge(space);
    return space_is_divisible(space) ? space_largest_free(space) >= units
                                     : units == 0 || space_locate(space, &need) != NO_BLOCK;
}

static inline struct room_to_grow space_room_to_grow(struct space *space, struct span block,
                                                     const struct need *need)
{
    space_merge(space);
    return space->placement->room_to_grow(space->state, block, need);
}

/* Makes a block into the cover of such room, or a cover into a block that lies within it. */
void quadpool_space_reshape(struct space *space, struct span from, struct span to);

static inline void space_forget_gains(struct space *space)
{
    space->gain = (struct span){0};
}

/* Whether a need may fit now that did not when the gains were last forgotten. */
bool quadpool_space_may_have_gained(struct space *space, const struct need *need);

/* For space_take. */
uint32_t quadpool_space_take_sought(struct space *space, const struct need *need);

static inline uint32_t space_free_from(struct space *space, uint32_t offset)
{
    ASSERT(offset < space->units);
    space_merge(space);
    return space->placement->free_from(space->state, offset);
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
    uint32_t offset;

    ASSERT(need->units == space_round(space, need->units) && is_power_of_two(need->stride));
    space_merge(space);
    /*@ calls buddy_take; */
    offset = space->placement->take(space->state, need, flight);
    if (UNLIKELY(offset == NO_BLOCK) && need->stride != 1)
        offset = quadpool_space_take_sought(space, need);
    if (offset == NO_BLOCK)
        return NO_BLOCK;
    space_charge(space, need->units, 1);
    if (!need->blank)
        pages_use(&space->pages, (struct span){offset, need->units});
    return offset;
}

/* A run is charged for, but is no block. A placement that is not divisible gives none. */
static inline void space_harvest(struct space *space, struct harvest *harvest)
{
    space_merge(space);
    if (space_is_divisible(space))
        space->placement->harvest(space->state, harvest);
    else
        harvest->count = space->placement->take_many(space->state, harvest->units, harvest->most,
                                                     harvest->offsets);
    space_charge(space, harvest->count * harvest->units + harvest->run.units, harvest->count);
    for (uint32_t i = 0; i < harvest->count; i++)
        pages_use(&space->pages, (struct span){harvest->offsets[i], harvest->units});
    if (harvest->run.units != 0)
        pages_use(&space->pages, harvest->run);
}

static inline void space_release(struct space *space, uint32_t offset, uint32_t units,
                                 struct flight *flight)
{
    ASSERT(units != 0 && units <= space->units - offset && units <= space_allocated(space));
    space_merge(space);
    /*@ calls buddy_release; */
    space->placement->release(space->state, offset, units, flight);
    space->free += units;
    space->blocks--;
    space->gain =
        space->gain.units == 0 ? (struct span){offset, units} : (struct span){0, MANY_GAINS};
}

static inline void space_release_many(struct space *space, uint32_t units, uint32_t count,
                                      const uint32_t *offsets)
{
    if (!space_is_divisible(space)) {
        for (uint32_t i = 0; i < count; i++)
            space_release(space, offsets[i], units, NULL);
        return;
    }
    space->placement->release_many(space->state, units, count, offsets);
    space->free += units * count;
    space->blocks -= count;
    space->unmerged = true;
    space->gain = (struct span){0, MANY_GAINS};
    ASSERT(space->free <= space->units);
}

static inline void space_shrink(struct space *space, uint32_t offset, uint32_t units,
                                uint32_t new_units, struct flight *flight)
{
    ASSERT(units <= space->units - offset && new_units != 0 && new_units < units);
    space_merge(space);
    space->placement->resize(space->state, offset, units, new_units, flight);
    space->free += units - new_units;
    space->gain = (struct span){0, MANY_GAINS};
}

#endif
