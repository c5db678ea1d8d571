/* SPDX-License-Identifier: MIT */
#include "support/statistics.h"

#include <math.h>
#include <stdlib.h>

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void sort_ascending(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
}

double median(double *values, size_t count)
{
    sort_ascending(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

void mean_add(struct geometric_mean *mean, double value)
{
    if (isfinite(value) && value > 0) {
        mean->log_sum += log(value);
        mean->count++;
    }
}

double mean_value(const struct geometric_mean *mean)
{
    return mean->count > 0 ? exp(mean->log_sum / (double)mean->count) : NAN;
}
