/* SPDX-License-Identifier: MIT */
#include "pictures/plot.h"

#include "pictures/chart.h"

#include <math.h>
#include <stdlib.h>

#define MARGIN 16
#define LEGEND_TOP 52
#define LEGEND_LINE 20

/* The rows are those of one workload. */
static void chart_throughput(struct chart *chart, const struct options *options,
                             const struct row *rows)
{
    snprintf(chart->title, sizeof chart->title, "%s", rows->label);
    chart->x_name = "threads";
    chart->y_name = "million operations a second";
    chart->point_count = options->thread_counts;

    for (size_t t = 0; t < chart->point_count; t++) {
        snprintf(chart->x_labels[t].text, sizeof chart->x_labels[t].text, "%u",
                 options->threads[t]);
        for (size_t a = 0; a < options->allocators.count; a++)
            chart->values[a][t] = row_rate(&rows[t * options->allocators.count + a]) / 1e6;
    }
}

/* The rows are those of one workload and thread count. */
static void chart_waits(struct chart *chart, const struct options *options, const struct row *rows)
{
    static const struct label percentiles[] = {{"p50"}, {"p99"}, {"p99.9"}, {"worst"}};

    snprintf(chart->title, sizeof chart->title, "%s, threads: %u", rows->label, rows->work.threads);
    chart->x_name = "percentile of the requests";
    chart->y_name = "wait";
    chart->durations = true;
    chart->point_count = COUNT_OF(percentiles);

    for (size_t p = 0; p < chart->point_count; p++) {
        chart->x_labels[p] = percentiles[p];
        for (size_t a = 0; a < options->allocators.count; a++)
            chart->values[a][p] = rows[a].result.metrics[METRIC_P50 + p];
    }
}

static bool was_measured(const struct rows *rows, size_t allocator, size_t allocator_count)
{
    for (size_t i = allocator; i < rows->count; i += allocator_count) {
        if (!isnan(row_rate(&rows->each[i])))
            return true;
    }
    return false;
}

/* Returns where it ends. Given no picture, it only works that out. */
static double draw_legend(struct output *svg, const struct allocators *allocators,
                          const struct rows *rows, double width)
{
    double x = MARGIN;
    double y = LEGEND_TOP;
    for (size_t a = 0; a < allocators->count; a++) {
        if (!was_measured(rows, a, allocators->count))
            continue;

        const double length = chart_key_width(&allocators->each[a]);
        if (x + length > width && x > MARGIN) {
            x = MARGIN;
            y += LEGEND_LINE;
        }
        if (svg != NULL)
            chart_draw_key(svg, x, y, allocators, a);
        x += length;
    }
    return y + MARGIN;
}

/* Keeps the columns that the charts come in, if there are several. */
static size_t charts_across(size_t count, size_t columns)
{
    if (columns > 1)
        return columns;
    if (count <= 1)
        return 1;
    return count == 2 || count == 4 ? 2 : 3;
}

void plot_rows(const struct options *options, const struct rows *rows)
{
    const struct allocators *const allocators = &options->allocators;
    const bool waits = options->command == COMMAND_CONTENTION;
    const size_t per_workload = options->thread_counts * allocators->count;
    const size_t workloads = rows->count / per_workload;
    const size_t count = workloads * (waits ? 1 + options->thread_counts : 1);

    /* Under contention each workload has a column, with its waits below its throughput. */
    struct chart *const charts = allocate(count, sizeof *charts);
    for (size_t w = 0; w < workloads; w++) {
        const struct row *const first = &rows->each[w * per_workload];
        chart_throughput(&charts[w], options, first);
        for (size_t t = 0; waits && t < options->thread_counts; t++)
            chart_waits(&charts[(t + 1) * workloads + w], options, &first[t * allocators->count]);
    }

    const size_t across = charts_across(count, waits ? workloads : 0);
    const size_t down = (count + across - 1) / across;
    const double width = (double)across * CHART_WIDTH + MARGIN;
    const double top = draw_legend(NULL, allocators, rows, width);

    struct output svg;
    svg_open(&svg, options->output, width, top + (double)down * CHART_HEIGHT);
    svg_text(&svg, MARGIN, 26, TEXT_TITLE,
             waits ? "A pool that is too small" : "Throughput (higher is better)");
    draw_legend(&svg, allocators, rows, width);
    for (size_t i = 0; i < count; i++) {
        const size_t line = i / across;
        chart_draw(&svg, (double)(i % across) * CHART_WIDTH, top + (double)line * CHART_HEIGHT,
                   &charts[i], allocators);
    }
    svg_commit(&svg);
    free(charts);
}
