/* SPDX-License-Identifier: MIT */
/* What the overview makes of the tables of its parts. */
#ifndef BENCH_DIGEST_H
#define BENCH_DIGEST_H

#include "report/report.h"

#define MANY_THREADS 16
#define MOST_SPREAD_PERCENT 25

/* What a user chooses between. */
enum choice {
    CHOICE_MALLOC,
    CHOICE_DEFAULT,
    CHOICE_NO_CACHE,
    CHOICE_FAIR,
    CHOICE_BUDDY,
    CHOICE_PAPER,
    CHOICE_COUNT
};

/* The allocators of the pools among them, as --allocators takes them. */
#define POOL_CHOICES "exact,exact+no-cache,exact+fair,buddy,paper"

extern const char *const choice_names[CHOICE_COUNT];

/* A column of one piece of work. */
struct subject {
    const char *table;
    const char *column;
    const char *workload; /* NULL for any */
    unsigned threads;     /* 0 for any */
};

struct figure {
    double value; /* NAN if it was not measured */
    bool noisy;   /* its timed runs differ too much in speed, or there was only one */
};

struct figure figure_of(const struct report *parts, struct subject subject, enum choice choice);

/* The time for an operation on throughput's piece of work of that number, counted from 0.
 * False past the last. */
bool figures_timed_work(const struct report *parts, size_t number, struct subject *subject);

/* Adds one table for people, with a column for each choice, and notes on how to read it. */
void digest_compare(const struct report *parts, struct report *report);

/* Adds a note for each conclusion that the figures allow. The two reports may be one. */
void digest_conclude(const struct report *parts, struct report *report);

#endif
