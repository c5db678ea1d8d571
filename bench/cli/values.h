/* SPDX-License-Identifier: MIT */
/* Reads the value of each option. */
#ifndef BENCH_VALUES_H
#define BENCH_VALUES_H

#include "run/options.h"

struct option_rule {
    const char *name;
    unsigned commands; /* a BIT for each that takes it */
    bool list;         /* set is called for each of the items between commas */
    bool (*set)(struct options *options, const char *value);
    const char *expected;
};

/* NULL if there is none whose name is these length characters. */
const struct option_rule *option_find(const char *name, size_t length);

/* Fails the run if the value is bad. */
void option_set(struct options *options, const struct option_rule *rule, const char *value);
void option_set_named(struct options *options, const char *name, const char *value);

/* A BIT for each workload that the command can run. */
unsigned workloads_of(enum command command);

#endif
