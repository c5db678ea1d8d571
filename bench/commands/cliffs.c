/* SPDX-License-Identifier: MIT */
/* The cliffs command: the cases in which caches, or a pool's size, could make calls slow. */
#include "commands/commands.h"

#include "run/rows.h"
#include "support/text.h"

#include <math.h>
#include <stdlib.h>

#define CLIFF 1.5 /* times the cost without caches; decides the released key "met" */
#define FEWEST_LIVE 10000
#define MOST_LIVE 10000000
#define HOT_BLOCKS 1000 /* few enough to stay in the processor's caches */

/* Every pool of the options, then the same with one flag more; and the system malloc. */
static struct allocators with_twins(const struct options *options, const char *flag, bool system)
{
    struct allocators list = {0};
    for (size_t i = 0; i < options->allocators.count; i++) {
        list.each[list.count++] = options->allocators.each[i];
        list.each[list.count] = options->allocators.each[i];
        allocator_add_flag(&list.each[list.count++], flag);
    }
    if (system)
        allocator_parse("system", &list.each[list.count++]);
    return list;
}

/* The costs of a pool, of its twin, which is the next row, and of the system malloc. Returns
 * the first over the second. */
static double report_costs(const struct rows *rows, const struct row *row, struct report *report)
{
    report_text(report, row->job.allocator.name);
    report_number(report, row_ns_per_op(row));
    report_number(report, row_ns_per_op(row + 1));
    report_number(report, NS_PER_SECOND / rows_metric(rows, row, "system", METRIC_RATE));
    report_number(report, fmax(row->spread_percent, row[1].spread_percent));
    return row_ns_per_op(row) / row_ns_per_op(row + 1);
}

typedef void line_function(const struct rows *rows, const struct row *row, struct report *report);

/* Measures the rows and frees them. Each pool with default flags gets a line of the table. */
static void report_twins(struct rows *rows, const struct options *options, line_function *line,
                         struct report *report)
{
    rows_measure(rows, options, report);
    for (size_t i = 0; i < rows->count; i++) {
        const struct row *const row = &rows->each[i];
        if (allocator_is_default_pool(&row->job.allocator)) {
            line(rows, row, report);
            report_text(report,
                        row_status(row->result.outcome != OUTCOME_MEASURED ? row : row + 1));
        }
    }
    free(rows->each);
}

static void plan_cases(struct rows *rows, const struct options *options)
{
    static const enum workload cases[] = {WORKLOAD_NEARLY_FULL, WORKLOAD_REFUSALS,
                                          WORKLOAD_SHORT_THREADS, WORKLOAD_FEW_CACHES,
                                          WORKLOAD_MANY_POOLS};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (!(options->workloads & BIT(cases[i])))
            continue;

        const struct allocators list =
            with_twins(options, "no-cache", cases[i] != WORKLOAD_REFUSALS);
        unsigned last = 0;
        for (size_t t = 0; t < options->thread_counts; t++) {
            struct work work = {.workload = cases[i], .threads = options->threads[t]};
            if (work.workload == WORKLOAD_MANY_POOLS)
                work.threads = 1;
            if (work.workload == WORKLOAD_FEW_CACHES && work.threads == 1)
                work.threads = 2; /* one cannot outnumber the caches */
            if (work.threads != last)
                rows_add(rows, options, work, &list);
            last = work.threads;
        }
    }
}

static void case_line(const struct rows *rows, const struct row *row, struct report *report)
{
    report_text(report, row->label);
    report_number(report, row->work.threads);
    const double ratio = report_costs(rows, row, report);
    report_number(report, ratio);
    report_text(report, isnan(ratio) ? NULL : ratio <= CLIFF ? "yes" : "no");
}

static void compare_with_no_cache(const struct options *options, struct report *report)
{
    static const struct column columns[] = {{"workload", STYLE_TEXT},
                                            {"threads", STYLE_COUNT},
                                            {"allocator", STYLE_TEXT},
                                            {"ns_per_op", STYLE_DECIMAL},
                                            {"no_cache_ns", STYLE_DECIMAL},
                                            {"system_ns", STYLE_DECIMAL},
                                            {"spread_percent", STYLE_PERCENT},
                                            {"ratio", STYLE_DECIMAL},
                                            {"met", STYLE_DATA},
                                            {"status", STYLE_TEXT},
                                            {0}};
    struct rows rows = {0};

    plan_cases(&rows, options);
    report_table(report, "cliffs", "Default flags beside QUADPOOL_NO_CACHE (ratio of the times)",
                 columns);
    report_twins(&rows, options, case_line, report);
}

static void live_line(const struct rows *rows, const struct row *row, struct report *report)
{
    report_number(report, row->work.live);
    report_number(report, row->work.active);
    report_costs(rows, row, report);
}

static void vary_live_blocks(const struct options *options, struct report *report)
{
    static const struct column columns[] = {{"live_blocks", STYLE_COUNT},
                                            {"churning", STYLE_COUNT},
                                            {"allocator", STYLE_TEXT},
                                            {"ns_per_op", STYLE_DECIMAL},
                                            {"no_cache_ns", STYLE_DECIMAL},
                                            {"system_ns", STYLE_DECIMAL},
                                            {"spread_percent", STYLE_PERCENT},
                                            {"status", STYLE_TEXT},
                                            {0}};
    const struct allocators list = with_twins(options, "no-cache", true);
    const uint64_t most = options->live != 0 ? options->live : MOST_LIVE;
    struct rows rows = {0};

    for (int hot = 1; hot >= 0; hot--) {
        for (uint64_t live = most < FEWEST_LIVE ? most : FEWEST_LIVE; live <= most; live *= 10) {
            const struct work work = {.workload = WORKLOAD_LIVE_BLOCKS,
                                      .threads = 1,
                                      .live = (uint32_t)live,
                                      .active = hot ? HOT_BLOCKS : (uint32_t)live};
            if (!hot || live > HOT_BLOCKS)
                rows_add(&rows, options, work, &list);
        }
    }

    report_table(report, "live_blocks",
                 "Cost as the live blocks grow (when all of them churn, it includes cache misses)",
                 columns);
    report_twins(&rows, options, live_line, report);
}

static void membarrier_line(const struct rows *rows, const struct row *row, struct report *report)
{
    report_text(report, row->label);
    report_number(report, row->work.threads);
    report_number(report, 1 / report_costs(rows, row, report));
}

static void forbid_membarrier(const struct options *options, struct report *report)
{
    static const struct column columns[] = {{"workload", STYLE_TEXT},
                                            {"threads", STYLE_COUNT},
                                            {"allocator", STYLE_TEXT},
                                            {"ns_per_op", STYLE_DECIMAL},
                                            {"no_membarrier_ns", STYLE_DECIMAL},
                                            {"system_ns", STYLE_DECIMAL},
                                            {"spread_percent", STYLE_PERCENT},
                                            {"slowdown", STYLE_DECIMAL},
                                            {"status", STYLE_TEXT},
                                            {0}};
    const struct allocators list = with_twins(options, "no-membarrier", true);
    struct rows rows = {0};

    for (enum workload workload = WORKLOAD_PAIR; workload <= WORKLOAD_PRODUCER_CONSUMER; workload++)
        rows_add_each_count(&rows, options, (struct work){.workload = workload}, &list);

    report_table(report, "no_membarrier", "With membarrier, and without it as on macOS", columns);
    report_twins(&rows, options, membarrier_line, report);
}

void run_cliffs(const struct options *options, const struct traces *traces, struct report *report)
{
    /* Here --live is the end of the scale, and the other workloads keep their own counts. */
    struct options usual = *options;
    usual.live = 0;

    (void)traces;
    compare_with_no_cache(&usual, report);
    if (options->workloads & BIT(WORKLOAD_LIVE_BLOCKS))
        vary_live_blocks(options, report);
    if (options->workloads & BIT(WORKLOAD_NO_MEMBARRIER))
        forbid_membarrier(&usual, report);
}
