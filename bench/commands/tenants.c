/* SPDX-License-Identifier: MIT */
/* The tenants command: what subpools cost, beside the same work without them. */
#include "commands/commands.h"

#include "run/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool has_baseline(enum workload workload)
{
    return workload != WORKLOAD_SMALL_CHURN && workload != WORKLOAD_ROOT_QUERY;
}

static enum workload baseline_of(enum workload workload)
{
    return workload == WORKLOAD_CROWDED_QUERY   ? WORKLOAD_SUBPOOL_QUERY
           : workload == WORKLOAD_SUBPOOL_QUERY ? WORKLOAD_ROOT_QUERY
                                                : WORKLOAD_SMALL_CHURN;
}

/* NAN if that was not asked for. */
static double baseline_ns(const struct rows *rows, const struct row *row)
{
    for (const struct row *other = rows->each; other < rows->each + rows->count; other++)
        if (other->work.workload == baseline_of(row->work.workload) &&
            other->work.threads == row->work.threads &&
            strcmp(other->job.allocator.name, row->job.allocator.name) == 0)
            return row_ns_per_op(other);
    return NAN;
}

void run_tenants(const struct options *options, const struct traces *traces, struct report *report)
{
    static const struct column columns[] = {{"workload", STYLE_TEXT},
                                            {"threads", STYLE_COUNT},
                                            {"allocator", STYLE_TEXT},
                                            {"ns_per_op", STYLE_DECIMAL},
                                            {"spread_percent", STYLE_PERCENT},
                                            {"ratio", STYLE_DECIMAL},
                                            {"baseline", STYLE_TEXT},
                                            {"status", STYLE_TEXT},
                                            {0}};
    struct rows rows = {0};

    (void)traces;
    for (enum workload workload = 0; workload < WORKLOAD_COUNT; workload++)
        if (options->workloads & BIT(workload))
            rows_add_each_count(&rows, options, (struct work){.workload = workload},
                                &options->allocators);
    rows_measure(&rows, options, report);
    report_table(report, "tenants", "Subpools (ratio of the time to the baseline's)", columns);
    for (const struct row *row = rows.each; row < rows.each + rows.count; row++) {
        const bool compared = has_baseline(row->work.workload);

        report_text(report, row->label);
        report_number(report, row->work.threads);
        report_text(report, row->job.allocator.name);
        report_number(report, row_ns_per_op(row));
        report_number(report, row->spread_percent);
        report_number(report, compared ? row_ns_per_op(row) / baseline_ns(&rows, row) : NAN);
        report_text(report, compared ? workload_names[baseline_of(row->work.workload)] : NULL);
        report_text(report, row_status(row));
    }
    free(rows.each);
}
