/* SPDX-License-Identifier: MIT */
/* The end of the size command: chooses one pool, and says why. */
#ifndef BENCH_ADVICE_H
#define BENCH_ADVICE_H

#include "run/options.h"
#include "trace/trace.h"

/* A pool with a margin, which has run every trace. */
struct candidate {
    const struct allocator *pool;
    struct quadpool_config config;
    double smallest;    /* the capacity that the traces needed as they were recorded */
    double for_threads; /* what that would be if their threads all peaked at once */
};

double candidate_margin_percent(const struct candidate *candidate);
size_t candidate_min_block(const struct candidate *candidate);

/* As C. The caller frees it. */
char *candidate_source(const struct candidate *candidate);

/* There is a candidate for each of the allocators in the options. */
void advise(const struct options *options, const struct traces *traces,
            const struct candidate *candidates, struct report *report);

#endif
