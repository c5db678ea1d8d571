/* SPDX-License-Identifier: MIT */
/* The throughput command. */
#include "commands/commands.h"

#include "commands/summary.h"
#include "pictures/plot.h"

#include <math.h>
#include <stdlib.h>

static void report_rows(const struct rows *rows, struct report *report)
{
    static const struct column columns[] = {{"workload", STYLE_TEXT},
                                            {"threads", STYLE_COUNT},
                                            {"allocator", STYLE_TEXT},
                                            {"budget", STYLE_SETTING},
                                            {"ops_per_s", STYLE_COUNT},
                                            {"ns_per_op", STYLE_DECIMAL},
                                            {"spread_percent", STYLE_PERCENT},
                                            {"vs_system", STYLE_DECIMAL},
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"refusals", STYLE_COUNT},
                                            {"status", STYLE_TEXT},
                                            {0}};

    report_table(
        report, "throughput",
        "Throughput of all threads together (vs_system: times as fast as the system malloc)",
        columns);
    for (size_t i = 0; i < rows->count; i++) {
        const struct row *const row = &rows->each[i];
        const bool is_pool = row->job.allocator.family == FAMILY_POOL;
        const size_t capacity = row->job.config.capacity;

        report_text(report, row->label);
        report_number(report, row->work.threads);
        report_text(report, row->job.allocator.name);
        report_number(report, row->job.on_budget ? row->work.budget : NAN);
        report_number(report, row_rate(row));
        report_number(report, row_ns_per_op(row));
        report_number(report, row->spread_percent);
        report_number(report, row_rate(row) / rows_metric(rows, row, "system", METRIC_RATE));
        report_number(report, is_pool && capacity > 0 ? (double)capacity : NAN);
        report_number(report, row->result.metrics[METRIC_REFUSALS]);
        report_text(report, row_status(row));
    }
}

void run_throughput(const struct options *options, const struct traces *traces,
                    struct report *report)
{
    const struct allocators *const allocators = &options->allocators;
    struct rows rows = {0};

    for (enum workload workload = WORKLOAD_PAIR; workload < WORKLOAD_REPLAY; workload++) {
        if (options->workloads & BIT(workload))
            rows_add_each_count(&rows, options, (struct work){.workload = workload}, allocators);
    }
    for (size_t t = 0; t < traces->count; t++) {
        const struct work work = {.workload = WORKLOAD_REPLAY, .trace = &traces->each[t]};
        rows_add_each_count(&rows, options, work, allocators);
    }

    rows_measure(&rows, options, report);
    report_rows(&rows, report);
    if (!options->brief)
        summarize_throughput(&rows, allocators, report);
    if (options->budget_count > 0)
        summarize_budgets(&rows, options, report);
    if (options->output != NULL)
        plot_rows(options, &rows);
    free(rows.each);
}
