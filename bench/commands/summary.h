/* SPDX-License-Identifier: MIT */
/* Compares the rows of each pool with those of the peers. */
#ifndef BENCH_SUMMARY_H
#define BENCH_SUMMARY_H

#include "run/rows.h"

void summarize_throughput(const struct rows *rows, const struct allocators *allocators,
                          struct report *report);
void summarize_budgets(const struct rows *rows, const struct options *options,
                       struct report *report);
void summarize_contention(const struct rows *rows, struct report *report);

#endif
