/* SPDX-License-Identifier: MIT */
/* Draws measured rows: throughput against threads, and under contention the wait percentiles. */
#ifndef BENCH_PLOT_H
#define BENCH_PLOT_H

#include "run/rows.h"

/* For each workload, the rows hold every allocator at every thread count, in that order. */
void plot_rows(const struct options *options, const struct rows *rows);

#endif
