/* SPDX-License-Identifier: MIT */
#include "run/replays.h"

#include "support/statistics.h"

#include <math.h>
#include <string.h>

struct replays replays_sum_up(const struct rows *rows, const struct allocator *allocator,
                              unsigned threads, double budget)
{
    struct replays replays = {0};
    struct geometric_mean times = {0};
    struct geometric_mean ratios = {0};
    double highest_ratio = 0;
    double longest_ns = 0;

    for (size_t i = 0; i < rows->count; i++) {
        const struct row *const row = &rows->each[i];
        if (row->work.trace == NULL || row->work.threads != threads || row->work.budget != budget ||
            strcmp(row->job.allocator.name, allocator->name) != 0)
            continue;

        replays.refused += row->result.outcome == OUTCOME_REFUSED;
        if (row->result.outcome != OUTCOME_MEASURED)
            continue;

        const double ns = row_ns_per_op(row);
        const double ratio = rows_best_peer_rate(rows, row) / row_rate(row);
        mean_add(&times, ns);
        mean_add(&ratios, ratio);
        if (ratios.count > 0 ? ratio > highest_ratio : ns > longest_ns) {
            replays.worst_trace = row->work.trace->name;
            highest_ratio = fmax(highest_ratio, ratio);
            longest_ns = ns;
        }
    }
    replays.ns_per_op = mean_value(&times);
    replays.over_peer = mean_value(&ratios);
    replays.worst_over_peer = ratios.count > 0 ? highest_ratio : NAN;
    replays.measured = times.count;
    return replays;
}
