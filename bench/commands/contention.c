/* SPDX-License-Identifier: MIT */
/* The contention command: a pool that is too small, in each timeout mode and with tickets. */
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
                                            {"capacity_bytes", STYLE_BYTES},
                                            {"ops_per_s", STYLE_COUNT},
                                            {"spread_percent", STYLE_PERCENT},
                                            {"contended_percent", STYLE_PERCENT},
                                            {"waits_percent", STYLE_PERCENT},
                                            {"timeouts_percent", STYLE_PERCENT},
                                            {"refusals_percent", STYLE_PERCENT},
                                            {"p50_ns", STYLE_TIME},
                                            {"p99_ns", STYLE_TIME},
                                            {"p99.9_ns", STYLE_TIME},
                                            {"worst_ns", STYLE_TIME},
                                            {"fairness", STYLE_DECIMAL},
                                            {"status", STYLE_TEXT},
                                            {"tickets", STYLE_SETTING},
                                            {0}};
    static const enum metric events[] = {METRIC_CONTENDED, METRIC_WAITS, METRIC_TIMEOUTS,
                                         METRIC_REFUSALS};

    report_table(
        report, "contention",
        "Contention (events per 100 requests; time that a request took; fairness 1 is even)",
        columns);
    for (size_t i = 0; i < rows->count; i++) {
        const struct row *const row = &rows->each[i];
        const double *const metrics = row->result.metrics;
        const double requests =
            metrics[METRIC_OPS] + metrics[METRIC_TIMEOUTS] + metrics[METRIC_REFUSALS];

        report_text(report, row->label);
        report_number(report, row->work.threads);
        report_text(report, row->job.allocator.name);
        report_number(report, (double)row->job.config.capacity);
        report_number(report, row_rate(row));
        report_number(report, row->spread_percent);
        for (size_t e = 0; e < COUNT_OF(events); e++)
            report_number(report, 100 * metrics[events[e]] / requests);
        for (enum metric metric = METRIC_P50; metric <= METRIC_FAIRNESS; metric++)
            report_number(report, metrics[metric]);
        report_text(report, row_status(row));
        report_number(report, row->work.workload == WORKLOAD_TICKETS ? (double)row->job.live : NAN);
    }
}

void run_contention(const struct options *options, const struct traces *traces,
                    struct report *report)
{
    struct rows rows = {0};

    (void)traces;
    for (enum workload mode = WORKLOAD_NOWAIT; mode <= WORKLOAD_TICKETS; mode++) {
        if (options->workloads & BIT(mode))
            rows_add_each_count(&rows, options, (struct work){.workload = mode},
                                &options->allocators);
    }

    rows_measure(&rows, options, report);
    report_rows(&rows, report);
    if (!options->brief)
        summarize_contention(&rows, report);
    if (options->output != NULL)
        plot_rows(options, &rows);
    free(rows.each);
}
