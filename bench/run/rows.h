/* SPDX-License-Identifier: MIT */
/* A row is one allocator on one piece of work, run several times. */
#ifndef BENCH_ROWS_H
#define BENCH_ROWS_H

#include "run/plan.h"

struct row {
    struct work work;
    char label[96]; /* of the workload */
    struct job job;
    struct result result;  /* the median of each metric; NAN unless all runs were measured */
    double spread_percent; /* the fastest run less the slowest, over the median */
};

/* All zero is empty. Rows on the same work are neighbours. */
struct rows {
    struct row *each;
    size_t count;
};

/* Adds a row for each allocator; for a pool that replays, one for each of any --budget. */
void rows_add(struct rows *rows, const struct options *options, struct work work,
              const struct allocators *allocators);

/* Likewise, for each count of --threads. */
void rows_add_each_count(struct rows *rows, const struct options *options, struct work work,
                         const struct allocators *allocators);

/* Runs every row once, then every row again, so that a slow minute hits all alike. The report
 * gets a note on each row that could not be measured. */
void rows_measure(struct rows *rows, const struct options *options, struct report *report);

/* A metric of the allocator of that name on the work of this row; NAN if there is none. */
double rows_metric(const struct rows *rows, const struct row *like, const char *name,
                   enum metric metric);

/* Likewise, the rate of the fastest peer. */
double rows_best_peer_rate(const struct rows *rows, const struct row *like);

double row_rate(const struct row *row);
double row_ns_per_op(const struct row *row);

/* "" for a row that was measured, else a word or two. */
const char *row_status(const struct row *row);

#endif
