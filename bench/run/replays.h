/* SPDX-License-Identifier: MIT */
/* Sums up the replay rows of one allocator, thread count and budget over all traces. */
#ifndef BENCH_REPLAYS_H
#define BENCH_REPLAYS_H

#include "run/rows.h"

/* The means are geometric, over the traces that were measured; NAN if there are none. */
struct replays {
    double ns_per_op;
    double over_peer;        /* the time over that of the fastest peer on each trace */
    const char *worst_trace; /* by that ratio, or by time if no peer ran; or NULL */
    double worst_over_peer;
    size_t measured;
    size_t refused;
};

/* The budget of a peer is 0. */
struct replays replays_sum_up(const struct rows *rows, const struct allocator *allocator,
                              unsigned threads, double budget);

#endif
