/* SPDX-License-Identifier: MIT */
/* Counts durations, to within about 3%, in constant space. */
#ifndef BENCH_HISTOGRAM_H
#define BENCH_HISTOGRAM_H

#include <stdint.h>

enum { HISTOGRAM_STEP_BITS = 4, HISTOGRAM_BUCKETS = 64 << HISTOGRAM_STEP_BITS };

/* All zero is empty. */
struct histogram {
    uint64_t counts[HISTOGRAM_BUCKETS];
    uint64_t total;
    uint64_t most; /* exact */
};

void histogram_add(struct histogram *histogram, uint64_t value);
void histogram_merge(struct histogram *into, const struct histogram *from);

/* The value that this share of those added does not exceed; 0 if there are none. */
double histogram_quantile(const struct histogram *histogram, double share);

#endif
