/* SPDX-License-Identifier: MIT */
/* The sizes that a buddy pool may have. */
#include "placement/buddy/dimensions.h"

#include "base/bits.h"

static bool is_power_of_four(size_t value)
{
    if (value == 0)
        return false;

    const uint32_t zeroes = lowest_one(value);
    return value >> zeroes == 1 && zeroes % 2 == 0;
}

const char *quadpool_buddy_complete(struct dimensions *dimensions)
{
    const size_t root_units = dimensions->max_block / dimensions->min_block;

    if (dimensions->min_block % 4 != 0)
        return "min_block must be a multiple of 4.";
    if (dimensions->max_block == 0)
        return "max_block is required for QUADPOOL_BUDDY.";
    if (dimensions->max_block % dimensions->min_block != 0 || !is_power_of_four(root_units))
        return "max_block must be min_block times a power of four.";
    if (dimensions->capacity % dimensions->max_block != 0)
        return "capacity must be a multiple of max_block.";

    dimensions->root_units = (uint32_t)root_units;
    dimensions->alignment = lowest_power_of(dimensions->max_block);
    return NULL;
}
