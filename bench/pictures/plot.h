/* SPDX-License-Identifier: MIT */
/* Draws measured rows: throughput against threads, under contention the wait percentiles too,
 * or else time against budget. */
#ifndef BENCH_PLOT_H
#define BENCH_PLOT_H

#include "run/rows.h"

/* Without budgets, the rows of each workload hold every allocator at every thread count, in that
 * order. */
void plot_rows(const struct options *options, const struct rows *rows);

#endif
