/* SPDX-License-Identifier: MIT */
#include "support/histogram.h"

#include <math.h>

#define STEPS (1U << HISTOGRAM_STEP_BITS) /* buckets for each doubling */

static unsigned bucket_of(uint64_t value)
{
    const unsigned top_bit = 63 - (unsigned)__builtin_clzll(value | STEPS);
    const unsigned shift = top_bit - HISTOGRAM_STEP_BITS;
    return shift * STEPS + (unsigned)(value >> shift);
}

static double middle_of(unsigned bucket)
{
    if (bucket < 2 * STEPS)
        return bucket;
    return ldexp(STEPS + bucket % STEPS + 0.5, (int)(bucket / STEPS) - 1);
}

void histogram_add(struct histogram *histogram, uint64_t value)
{
    histogram->counts[bucket_of(value)]++;
    histogram->total++;
    if (value > histogram->most)
        histogram->most = value;
}

void histogram_merge(struct histogram *into, const struct histogram *from)
{
    for (unsigned bucket = 0; bucket < HISTOGRAM_BUCKETS; bucket++)
        into->counts[bucket] += from->counts[bucket];
    into->total += from->total;
    if (from->most > into->most)
        into->most = from->most;
}

double histogram_quantile(const struct histogram *histogram, double share)
{
    uint64_t seen = 0;
    for (unsigned bucket = 0; bucket < HISTOGRAM_BUCKETS; bucket++) {
        seen += histogram->counts[bucket];
        if ((double)seen >= share * (double)histogram->total)
            return fmin(middle_of(bucket), (double)histogram->most);
    }
    return (double)histogram->most;
}
