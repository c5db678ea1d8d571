/* SPDX-License-Identifier: MIT */
/* The size command: the smallest pools that run some traces, and a configuration to paste. */
#include "commands/commands.h"

#include "commands/advice.h"
#include "run/geometry.h"
#include "run/search.h"
#include "support/statistics.h"

#include <math.h>
#include <stdlib.h>

/* The other values of min_block are powers of two up to this. None is below the default, since a
 * trace does not say how its blocks must be aligned. */
#define LONGEST_MIN_BLOCK 4096
#define MIN_BLOCKS_TO_TRY 2
#define WORTHWHILE 0.99 /* another min_block must bring the memory below this share */

static void report_geometry(struct report *report, const struct allocator *pool,
                            const struct quadpool_config *config)
{
    report_text(report, pool->name);
    report_number(report, (double)config->capacity);
    report_number(report, (double)quadpool_bookkeeping_size(config));
    report_number(report, config->max_block != 0 ? (double)config->max_block : NAN);
}

/* Finds the smallest pool for one trace, and raises the candidate's needs to cover it. */
static struct quadpool_config fit_trace(const struct options *options, struct candidate *candidate,
                                        struct trace *trace)
{
    const struct search search = {options, candidate->pool, {trace, 1}};
    const double peak = geometry_peak(options, candidate->pool, trace);
    const struct quadpool_config config = search_from(&search, peak);
    const double capacity = (double)config.capacity;
    const double overlap = geometry_joint_peak(options, candidate->pool, trace) / peak;

    candidate->smallest = fmax(candidate->smallest, capacity);
    candidate->for_threads = fmax(candidate->for_threads, capacity * overlap);
    return config;
}

static void add_margin(const struct options *options, const struct traces *traces,
                       struct candidate *candidate)
{
    candidate->config = search_from(&(struct search){options, candidate->pool, *traces},
                                    candidate->for_threads * (1 + options->margin_percent / 100));
}

static void report_smallest(const struct options *options, const struct traces *traces,
                            struct candidate *candidates, struct report *report)
{
    static const struct column columns[] = {{"trace", STYLE_TEXT},
                                            {"peak_live_bytes", STYLE_BYTES},
                                            {"allocator", STYLE_TEXT},
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"bookkeeping_bytes", STYLE_BYTES},
                                            {"max_block_bytes", STYLE_BYTES},
                                            {"ratio", STYLE_RATIO},
                                            {0}};
    static const struct column mean_columns[] = {
        {"allocator", STYLE_TEXT}, {"traces", STYLE_COUNT}, {"ratio", STYLE_RATIO}, {0}};
    struct geometric_mean means[MAX_ALLOCATORS] = {0};

    report_table(
        report, "size",
        "Smallest pool with no refusal (ratio: capacity and bookkeeping over peak live bytes)",
        columns);
    for (struct trace *trace = traces->each; trace < traces->each + traces->count; trace++) {
        for (size_t p = 0; p < options->allocators.count; p++) {
            const struct quadpool_config config = fit_trace(options, &candidates[p], trace);
            const double peak = (double)trace->peak_bytes;
            const double ratio = peak > 0 ? geometry_total(&config) / peak : NAN;

            report_text(report, trace->name);
            report_number(report, peak);
            report_geometry(report, candidates[p].pool, &config);
            report_number(report, ratio);
            mean_add(&means[p], ratio);
        }
    }
    if (traces->count == 1)
        return;

    report_table(report, "mean", "Geometric mean of the ratios", mean_columns);
    for (size_t p = 0; p < options->allocators.count; p++) {
        report_text(report, candidates[p].pool->name);
        report_number(report, (double)means[p].count);
        report_number(report, mean_value(&means[p]));
    }
}

static void report_candidate(const struct candidate *candidate, struct report *report)
{
    report_geometry(report, candidate->pool, &candidate->config);
    report_number(report, candidate_margin_percent(candidate));
}

static void report_configs(const struct options *options, const struct traces *traces,
                           struct candidate *candidates, struct report *report)
{
    static const struct column columns[] = {{"allocator", STYLE_TEXT},
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"bookkeeping_bytes", STYLE_BYTES},
                                            {"max_block_bytes", STYLE_BYTES},
                                            {"margin_percent", STYLE_PERCENT},
                                            {"source", STYLE_DATA},
                                            {0}};

    report_table(report, "config", "With a margin; each of these has run every trace", columns);
    for (size_t p = 0; p < options->allocators.count; p++) {
        add_margin(options, traces, &candidates[p]);
        report_candidate(&candidates[p], report);

        char *const source = candidate_source(&candidates[p]);
        report_text(report, source);
        free(source);
    }
}

/* What a pool with a margin would take if it had no gaps; infinite if there can be none. */
static double least_total(const struct search *search)
{
    double peak = 0;
    for (size_t t = 0; t < search->traces.count; t++)
        peak =
            fmax(peak, geometry_joint_peak(search->options, search->pool, &search->traces.each[t]));

    const struct quadpool_config config =
        search_config(search, peak * (1 + search->options->margin_percent / 100));
    return quadpool_config_error(&config) == NULL ? geometry_total(&config) : INFINITY;
}

struct prospect {
    size_t min_block;
    double least_total;
};

static int by_least_total(const void *one, const void *other)
{
    const struct prospect *const a = one;
    const struct prospect *const b = other;
    if (a->least_total != b->least_total)
        return a->least_total < b->least_total ? -1 : 1;
    return a->min_block < b->min_block ? -1 : a->min_block > b->min_block;
}

/* A search is slow, so only the values that round the requests best get one. */
static void try_min_blocks(const struct options *options, const struct traces *traces,
                           struct candidate *best, struct report *report)
{
    struct options tried = *options;
    struct prospect *prospects = NULL;
    size_t count = 0;

    for (tried.min_block = (size_t)2 * DEFAULT_MIN_BLOCK; tried.min_block <= LONGEST_MIN_BLOCK;
         tried.min_block *= 2) {
        prospects = grow(prospects, count, sizeof *prospects);
        prospects[count++] = (struct prospect){
            tried.min_block, least_total(&(struct search){&tried, best->pool, *traces})};
    }
    qsort(prospects, count, sizeof *prospects, by_least_total);

    for (size_t i = 0; i < MIN_BLOCKS_TO_TRY && isfinite(prospects[i].least_total); i++) {
        const double goal = WORTHWHILE * geometry_total(&best->config);
        if (i > 0 && prospects[i].least_total >= goal)
            break;

        struct candidate candidate = {.pool = best->pool};
        tried.min_block = prospects[i].min_block;
        for (size_t t = 0; t < traces->count; t++)
            fit_trace(&tried, &candidate, &traces->each[t]);
        add_margin(&tried, traces, &candidate);

        report_candidate(&candidate, report);
        report_number(report, (double)tried.min_block);
        if (geometry_total(&candidate.config) < goal)
            *best = candidate;
    }
    free(prospects);
}

static void report_min_blocks(const struct options *options, const struct traces *traces,
                              struct candidate *candidates, struct report *report)
{
    static const struct column columns[] = {{"allocator", STYLE_TEXT},
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"bookkeeping_bytes", STYLE_BYTES},
                                            {"max_block_bytes", STYLE_BYTES},
                                            {"margin_percent", STYLE_PERCENT},
                                            {"min_block_bytes", STYLE_BYTES},
                                            {0}};

    report_table(report, "min_block", "The same, with the most promising other values of min_block",
                 columns);
    for (size_t p = 0; p < options->allocators.count; p++)
        try_min_blocks(options, traces, &candidates[p], report);
}

void run_size(const struct options *options, const struct traces *traces, struct report *report)
{
    struct candidate candidates[MAX_ALLOCATORS] = {0};
    for (size_t p = 0; p < options->allocators.count; p++)
        candidates[p].pool = &options->allocators.each[p];

    report_smallest(options, traces, candidates, report);
    report_configs(options, traces, candidates, report);
    if (options->min_block == 0)
        report_min_blocks(options, traces, candidates, report);
    if (options->passes > 1)
        report_note(report, formatted("Each pool ran its trace %u times over.", options->passes));
    advise(options, traces, candidates, report);
}
