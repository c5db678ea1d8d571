/* SPDX-License-Identifier: MIT */
/* Random block sizes, drawn ahead of time so that a timed loop only looks them up. */
#ifndef BENCH_SIZES_H
#define BENCH_SIZES_H

#include <stdint.h>

#define SIZE_CHOICES 2048

struct size_range {
    uint32_t least;
    uint32_t most;
};

struct sizes {
    uint32_t choices[SIZE_CHOICES];
};

/* Log-uniform, one from each of equal strata, so that the mean hardly depends on the seed. */
void sizes_fill(struct sizes *sizes, struct size_range range, uint64_t seed);

/* Uses the bits of the draw just below those that draw_below uses. */
static inline uint32_t sizes_pick(const struct sizes *sizes, uint64_t draw)
{
    return sizes->choices[(uint32_t)draw / (UINT32_MAX / SIZE_CHOICES + 1)];
}

#endif
