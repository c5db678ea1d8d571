/* SPDX-License-Identifier: MIT */
/* Finds the smallest pool that runs some traces, by playing them. */
#ifndef BENCH_SEARCH_H
#define BENCH_SEARCH_H

#include "run/options.h"
#include "trace/trace.h"

/* The pools that differ only in capacity, and the traces that they are to run. */
struct search {
    const struct options *options;
    const struct allocator *pool;
    struct traces traces;
};

/* The one with at least this capacity. */
struct quadpool_config search_config(const struct search *search, double capacity);

/* The smallest found, from this capacity up. Success is not monotonic in capacity, so it is one
 * that has run the traces. Fails the run if there is none. */
struct quadpool_config search_from(const struct search *search, double capacity);

#endif
