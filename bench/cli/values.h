/* SPDX-License-Identifier: MIT */
/* Reads the value of each option. */
#ifndef BENCH_VALUES_H
#define BENCH_VALUES_H

#include "run/options.h"

enum option_id {
    OPTION_FORMAT,
    OPTION_ALLOCATORS,
    OPTION_PLACEMENT,
    OPTION_FLAGS,
    OPTION_CAPACITY,
    OPTION_BUDGET,
    OPTION_MIN_BLOCK,
    OPTION_MAX_BLOCK,
    OPTION_CACHES,
    OPTION_WORKLOADS,
    OPTION_THREADS,
    OPTION_SIZES,
    OPTION_LARGE_SIZES,
    OPTION_LIVE,
    OPTION_SECONDS,
    OPTION_OPS,
    OPTION_REPEAT,
    OPTION_SEED,
    OPTION_TIMEOUT,
    OPTION_HOLD,
    OPTION_TICKETS,
    OPTION_MARGIN,
    OPTION_PASSES,
    OPTION_PLOT,
    OPTION_MAP,
    OPTION_OUTPUT,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
};

struct option_rule {
    const char *name;
    unsigned commands;    /* a BIT for each that takes it */
    bool list;            /* the value is items between commas */
    const char *expected; /* NULL if it takes no value */
};

extern const struct option_rule option_rules[OPTION_COUNT];

/* Fails the run if the value is bad. */
void option_set(struct options *options, enum option_id option, const char *value);

/* A BIT for each workload that the command can run. */
unsigned workloads_of(enum command command);

#endif
