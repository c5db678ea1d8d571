/* SPDX-License-Identifier: MIT */
#include "job/sizes.h"

#include "support/random.h"

#include <math.h>

void sizes_fill(struct sizes *sizes, struct size_range range, uint64_t seed)
{
    const double ratio = (double)range.most / range.least;
    uint64_t draw = scramble(seed);

    for (unsigned i = 0; i < SIZE_CHOICES; i++) {
        draw = next_draw(draw);
        const double share = (i + (double)draw * 0x1p-64) / SIZE_CHOICES;
        sizes->choices[i] = (uint32_t)lround(range.least * pow(ratio, share));
    }
}
