/* SPDX-License-Identifier: MIT */
/* Medians and means. */
#ifndef BENCH_STATISTICS_H
#define BENCH_STATISTICS_H

#include <stddef.h>

void sort_ascending(double *values, size_t count);

/* Sorts the values, of which there is at least one. */
double median(double *values, size_t count);

/* All zero is the mean of nothing. */
struct geometric_mean {
    double log_sum;
    size_t count;
};

void mean_add(struct geometric_mean *mean, double value); /* skips NAN */
double mean_value(const struct geometric_mean *mean);     /* NAN if nothing was added */

#endif
