/* SPDX-License-Identifier: MIT */
/* The rarer things that a space does. */
#include "placement/space.h"

uint32_t quadpool_space_take_sought(struct space *space, const struct need *need)
{
    const uint32_t offset = space->placement->seek(space->state, need);

    if (offset != NO_BLOCK)
        space->placement->take_at(space->state, (struct span){offset, need->units});
    return offset;
}

/* Only the free block around what was freed has grown, unless that has been taken from since. */
bool quadpool_space_may_have_gained(struct space *space, const struct need *need)
{
    const struct span gain = space->gain;

    if (gain.units == 0 || gain.units == MANY_GAINS)
        return gain.units != 0;

    const uint32_t after = space_free_from(space, gain.offset);
    if (after < gain.units)
        return true;

    const uint32_t before = space->placement->free_before(space->state, gain.offset);
    return span_serves((struct span){gain.offset - before, before + after}, need);
}

/* A block that is made of equal parts can only be cut down to its first. Another part is taken
 * anew, and the first is then released. */
static void narrow_by_parts(struct space *space, struct span from, struct span to)
{
    const struct placement *const placement = space->placement;

    while (from.units > to.units) {
        const uint32_t units = from.units / placement->parts;
        const struct span part = {to.offset - to.offset % units, units};

        placement->resize(space->state, from.offset, from.units, units, NULL);
        if (part.offset != from.offset) {
            placement->take_at(space->state, part);
            placement->release(space->state, from.offset, units, NULL);
        }
        from = part;
    }
}

void quadpool_space_reshape(struct space *space, struct span from, struct span to)
{
    space_merge(space);
    if (to.units < from.units && space->placement->parts != 0)
        narrow_by_parts(space, from, to);
    else
        space->placement->reshape(space->state, from, to);
    space->free += from.units;
    space_charge(space, to.units, 0);
    if (to.units > from.units)
        pages_use(&space->pages, to);
    else
        space->gain = (struct span){0, MANY_GAINS};
}
