/* SPDX-License-Identifier: MIT */
/* The size command: the smallest pool that runs a trace, and a configuration to paste. */
#include "commands/commands.h"

#include "run/geometry.h"
#include "support/statistics.h"
#include "support/text.h"
#include "trace/player.h"

#include <math.h>
#include <stdlib.h>

#define PRECISION 0.001 /* of the search, as a share of the capacity */
#define FIRST_STEP 0.01

/* The pools that differ only in capacity, and the traces that they are to run. */
struct search {
    const struct options *options;
    const struct allocator *pool;
    struct traces traces;
};

static struct quadpool_config config_of(const struct search *search, double capacity)
{
    double largest = 0;
    for (size_t i = 0; i < search->traces.count; i++)
        largest = fmax(largest, (double)search->traces.each[i].largest_request);
    return geometry_config(search->options, search->pool, capacity, largest);
}

static bool runs_trace(const struct search *search, const struct quadpool_config *config,
                       const struct trace *trace)
{
    const char *const name = search->pool->name;
    progress("%s on %s: trying %s", trace->name, name, bytes_label((double)config->capacity).text);
    if (search->options->max_block != 0 && trace->largest_request > config->max_block)
        fail_usage("--max-block: %s has a request of %.0f bytes", trace->name,
                   (double)trace->largest_request);

    struct player player;
    const char *const obstacle = player_open(&player, trace, config);
    if (obstacle != NULL)
        fail("%s: %s needs a pool of about %s or more: %s", trace->name, name,
             bytes_label((double)config->capacity).text, obstacle);

    player.stops_at_refusal = true;
    for (unsigned pass = 0; pass < search->options->passes && player.refusals == 0; pass++) {
        if (pass > 0)
            player_rewind(&player);
        player_play(&player, trace->op_count);
    }
    player_close(&player);
    return player.refusals == 0;
}

static bool runs(const struct search *search, const struct quadpool_config *config)
{
    for (size_t i = 0; i < search->traces.count; i++) {
        if (!runs_trace(search, config, &search->traces.each[i]))
            return false;
    }
    return true;
}

/* Climbs from a capacity in ever longer steps until a pool runs the traces, then bisects the
 * last step. Success is not monotonic in capacity, so only a pool that has run is returned. */
static struct quadpool_config smallest_from(const struct search *search, double capacity)
{
    struct quadpool_config good = config_of(search, capacity);
    double bad = (double)good.capacity;
    double step = FIRST_STEP;
    while (!runs(search, &good)) {
        bad = (double)good.capacity;
        good = config_of(search, bad * (1 + step));
        step = fmin(2 * step, 1);
    }

    const double grain = (double)geometry_grain(&good);
    while ((double)good.capacity - bad > fmax(grain, bad * PRECISION)) {
        const struct quadpool_config middle =
            config_of(search, floor((bad + (double)good.capacity) / 2 / grain) * grain);
        if (runs(search, &middle))
            good = middle;
        else
            bad = (double)middle.capacity;
    }
    return good;
}

static char *config_source(const struct allocator *pool, const struct quadpool_config *config,
                           double margin_percent)
{
    const bool buddy = config->placement == QUADPOOL_BUDDY;
    const struct {
        const char *name;
        size_t value;
    } optional[] = {{"min_block", config->min_block},
                    {"max_block", config->max_block},
                    {"caches", config->caches}};

    char *const flags = flags_source(config->flags);
    char *source = formatted("/* %s: %s, a margin of %.0f%% */\n"
                             "struct quadpool_config config = {\n"
                             "    .capacity = %zu,\n"
                             "    .placement = %s,\n"
                             "    .flags = %s,\n",
                             pool->name, bytes_label((double)config->capacity).text, margin_percent,
                             config->capacity, buddy ? "QUADPOOL_BUDDY" : "QUADPOOL_EXACT", flags);
    free(flags);

    for (size_t i = 0; i < COUNT_OF(optional); i++) {
        if (optional[i].value != 0)
            extend(&source, formatted("    .%s = %zu,\n", optional[i].name, optional[i].value));
    }
    extend(&source, formatted("};"));
    return source;
}

static void report_geometry(struct report *report, const struct allocator *pool,
                            const struct quadpool_config *config)
{
    report_text(report, pool->name);
    report_number(report, (double)config->capacity);
    report_number(report, (double)quadpool_bookkeeping_size(config));
    report_number(report, config->max_block != 0 ? (double)config->max_block : NAN);
}

/* What the traces have needed of one kind of pool. */
struct needs {
    struct geometric_mean ratio;
    double capacity;
};

static void report_smallest(const struct search *search, struct needs *needs, struct report *report)
{
    const struct trace *const trace = search->traces.each;
    const struct quadpool_config config =
        smallest_from(search, geometry_peak(search->options, search->pool, trace));
    const double total = (double)config.capacity + (double)quadpool_bookkeeping_size(&config);
    const double ratio = trace->peak_bytes > 0 ? total / (double)trace->peak_bytes : NAN;

    report_text(report, trace->name);
    report_number(report, (double)trace->peak_bytes);
    report_geometry(report, search->pool, &config);
    report_number(report, ratio);

    mean_add(&needs->ratio, ratio);
    needs->capacity = fmax(needs->capacity, (double)config.capacity);
}

static void report_means(const struct allocators *pools, const struct needs *needs,
                         struct report *report)
{
    static const struct column columns[] = {
        {"allocator", STYLE_TEXT}, {"traces", STYLE_COUNT}, {"ratio", STYLE_RATIO}, {0}};

    report_table(report, "mean", "Geometric mean of the ratios", columns);
    for (size_t p = 0; p < pools->count; p++) {
        report_text(report, pools->each[p].name);
        report_number(report, (double)needs[p].ratio.count);
        report_number(report, mean_value(&needs[p].ratio));
    }
}

static void report_config(const struct search *search, double smallest, struct report *report)
{
    const struct quadpool_config config =
        smallest_from(search, smallest * (1 + search->options->margin_percent / 100));
    const double margin_percent = 100 * ((double)config.capacity / smallest - 1);
    char *const source = config_source(search->pool, &config, margin_percent);

    report_geometry(report, search->pool, &config);
    report_number(report, margin_percent);
    report_text(report, source);
    free(source);
}

void run_size(const struct options *options, const struct traces *traces, struct report *report)
{
    static const struct column smallest_columns[] = {{"trace", STYLE_TEXT},
                                                     {"peak_live_bytes", STYLE_BYTES},
                                                     {"allocator", STYLE_TEXT},
                                                     {"capacity_bytes", STYLE_BYTES},
                                                     {"bookkeeping_bytes", STYLE_BYTES},
                                                     {"max_block_bytes", STYLE_BYTES},
                                                     {"ratio", STYLE_RATIO},
                                                     {0}};
    static const struct column config_columns[] = {{"allocator", STYLE_TEXT},
                                                   {"capacity_bytes", STYLE_BYTES},
                                                   {"bookkeeping_bytes", STYLE_BYTES},
                                                   {"max_block_bytes", STYLE_BYTES},
                                                   {"margin_percent", STYLE_PERCENT},
                                                   {"source", STYLE_CODE},
                                                   {0}};
    const struct allocators *const pools = &options->allocators;
    struct needs needs[MAX_ALLOCATORS] = {0};

    report_table(
        report, "size",
        "Smallest pool with no refusal (ratio: capacity and bookkeeping over peak live bytes)",
        smallest_columns);
    for (size_t t = 0; t < traces->count; t++) {
        for (size_t p = 0; p < pools->count; p++) {
            const struct search search = {options, &pools->each[p], {&traces->each[t], 1}};
            report_smallest(&search, &needs[p], report);
        }
    }
    if (traces->count > 1)
        report_means(pools, needs, report);

    report_table(report, "config", "With a margin; each of these has run every trace",
                 config_columns);
    for (size_t p = 0; p < pools->count; p++)
        report_config(&(struct search){options, &pools->each[p], *traces}, needs[p].capacity,
                      report);
    if (options->passes > 1)
        report_note(report, formatted("Each pool ran its trace %u times over.", options->passes));
}
