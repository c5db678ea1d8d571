/* SPDX-License-Identifier: MIT */
#include "placement/buddy/idle.h"

#include "base/bits.h"
#include "placement/buddy/tree.h"

_Static_assert(2 * (BUDDY_MAX_DEPTH + 1) <= MOST_PARTS, "each level has two");

/* A node whose partners all lie in the range does not exist, unless it is a free root. Either is a
 * zero cell, but a free root may have a bit in the list. */
size_t quadpool_buddy_idle_parts(const void *self, struct span range, struct part *parts)
{
    const struct buddy *const buddy = self;
    size_t count = 0;

    for (uint32_t level = 0; level <= buddy->depth; level++) {
        const uint32_t shift = buddy_shift(buddy, level);
        const uint32_t lowest = (range.offset >> shift) + BUDDY_FANOUT;
        const uint32_t after = span_end(range) >> shift;

        if (after <= lowest + BUDDY_FANOUT)
            continue;

        /* The numbers run against the addresses. */
        const uint32_t first = buddy->first[level + 1] - (after - BUDDY_FANOUT);
        const uint32_t end = buddy->first[level + 1] - lowest;
        const uint64_t first_word =
            round_up((uint64_t)buddy->list.base + first, LIST_FANOUT) / LIST_FANOUT;
        const uint64_t end_word = ((uint64_t)buddy->list.base + end) / LIST_FANOUT;

        parts[count++] = (struct part){buddy->cells + first, end - first};
        if (level > 0 && first_word < end_word)
            parts[count++] = (struct part){buddy->list.words + first_word,
                                           (size_t)(end_word - first_word) * sizeof(uint64_t)};
    }
    return count;
}
