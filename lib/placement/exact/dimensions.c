/* SPDX-License-Identifier: MIT */
/* The sizes that an exact pool may have. */
#include "placement/exact/dimensions.h"

#include "base/bits.h"

const char *quadpool_exact_complete(struct dimensions *dimensions)
{
    const size_t min_block = dimensions->min_block;

    if (min_block < 4 || !is_power_of_two(min_block))
        return "min_block must be a power of two, 4 or more.";
    if (dimensions->capacity < min_block)
        return "capacity must be at least min_block.";
    if (dimensions->max_block > dimensions->capacity)
        return "max_block must be at most capacity.";
    if (dimensions->max_block != 0 && dimensions->max_block < min_block)
        return "max_block must be at least min_block.";

    dimensions->capacity -= dimensions->capacity % min_block;
    if (dimensions->max_block == 0 || dimensions->max_block > dimensions->capacity)
        dimensions->max_block = dimensions->capacity;
    dimensions->alignment = (size_t)1 << highest_one(dimensions->capacity);
    return NULL;
}
