/* SPDX-License-Identifier: MIT */
#include "placement/buddy/search.h"

#include "base/costs.h"
#include "placement/buddy/tree.h"

/* A free block that is shorter than the stride may happen to be aligned. */
uint32_t quadpool_buddy_seek(const void *self, const struct need *need)
{
    const struct buddy *const buddy = self;

    for (uint32_t level = level_for(buddy, need->units); buddy_units(buddy, level) < need->stride;
         level--) {
        for (uint32_t node = list_last_below(&buddy->list, buddy->first[level + 1]);
             node != NO_BLOCK && node >= buddy->first[level];
             node = list_last_below(&buddy->list, node)) {
            COUNT(steps);
            if (buddy_offset(buddy, node, level) % need->stride == 0)
                return buddy_offset(buddy, node, level);
        }
    }
    return NO_BLOCK;
}

/* The nearest ancestor that is long enough and aligned, if the block is all that is in it. */
struct room_to_grow quadpool_buddy_room_to_grow(const void *self, struct span block,
                                                const struct need *need)
{
    const struct buddy *const buddy = self;
    uint32_t node = buddy_node_at(buddy, block.offset, level_for(buddy, block.units));

    while (block.units < need->units || block.offset % need->stride != 0) {
        if (!can_merge(buddy, node))
            return (struct room_to_grow){.offset = NO_BLOCK};
        node = buddy_parent(buddy, node);
        block.units *= BUDDY_FANOUT;
        block.offset -= block.offset % block.units;
    }
    return (struct room_to_grow){block.offset, block};
}

uint32_t quadpool_buddy_free_before(const void *self, uint32_t offset)
{
    const struct buddy *const buddy = self;
    uint32_t level = buddy->depth;

    while (buddy_state(buddy, buddy_node_at(buddy, offset, level)) == NODE_NOEXIST)
        level--;
    return offset % buddy_units(buddy, level);
}
