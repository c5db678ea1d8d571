/* SPDX-License-Identifier: MIT */
#include "pictures/plot.h"

#include "pictures/chart.h"
#include "run/replays.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MARGIN 16
#define LEGEND_TOP 52
#define LEGEND_LINE 20
#define BUDGET_CHART_WIDTH 540

/* Charts in a grid, below a title and a legend. */
struct page {
    const char *title;
    const char *footnote; /* or NULL */
    struct chart *charts;
    size_t count;
    size_t across;
    double chart_width;
};

/* The rows are those of one workload. */
static void chart_throughput(struct chart *chart, const struct options *options,
                             const struct row *rows)
{
    snprintf(chart->title, sizeof chart->title, "%s", rows->label);
    chart->x_name = "threads";
    chart->y_name = "million operations a second";
    chart->point_count = options->thread_counts;

    for (size_t t = 0; t < chart->point_count; t++) {
        chart->x_labels[t] = plain_label(options->threads[t]);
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

static void chart_budgets(struct chart *chart, const struct options *options,
                          const struct rows *rows, unsigned threads)
{
    chart->x_name = "budget: capacity and bookkeeping over peak live bytes";
    chart->y_name = "ns per operation";
    chart->level_peers = true;
    chart->point_count = options->budget_count;

    size_t traces = 0;
    for (size_t b = 0; b < chart->point_count; b++) {
        chart->x_values[b] = options->budgets[b];
        chart->x_labels[b] = plain_label(options->budgets[b]);
        for (size_t a = 0; a < options->allocators.count; a++) {
            const struct allocator *const allocator = &options->allocators.each[a];
            const double budget = allocator->family == FAMILY_POOL ? options->budgets[b] : 0;
            const struct replays replays = replays_sum_up(rows, allocator, threads, budget);
            chart->values[a][b] = replays.ns_per_op;
            chart->refusals[a][b] = replays.refused;
            if (replays.measured + replays.refused > traces)
                traces = replays.measured + replays.refused;
        }
    }
    snprintf(chart->title, sizeof chart->title, "%u thread%s, geometric mean of %zu trace%s",
             threads, threads == 1 ? "" : "s", traces, traces == 1 ? "" : "s");
}

static bool has_run(const struct rows *rows, const struct allocator *allocator)
{
    for (size_t i = 0; i < rows->count; i++) {
        const enum outcome outcome = rows->each[i].result.outcome;
        if ((outcome == OUTCOME_MEASURED || outcome == OUTCOME_REFUSED) &&
            strcmp(rows->each[i].job.allocator.name, allocator->name) == 0)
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
        if (!has_run(rows, &allocators->each[a]))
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

static struct page page_of_workloads(const struct options *options, const struct rows *rows)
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

    return (struct page){.title =
                             waits ? "A pool that is too small" : "Throughput (higher is better)",
                         .charts = charts,
                         .count = count,
                         .across = charts_across(count, waits ? workloads : 0),
                         .chart_width = CHART_WIDTH};
}

static struct page page_of_budgets(const struct options *options, const struct rows *rows)
{
    struct page page = {.title = "Time against budget (lower is better)",
                        .charts = allocate(options->thread_counts, sizeof *page.charts),
                        .count = options->thread_counts,
                        .across = options->thread_counts > 1 ? 2 : 1,
                        .chart_width = BUDGET_CHART_WIDTH};

    for (size_t t = 0; t < page.count; t++) {
        chart_budgets(&page.charts[t], options, rows, options->threads[t]);
        if (chart_extra_height(&page.charts[t]) > 0)
            page.footnote =
                "refused: traces that did not run. A hollow point is the mean of the rest.";
    }
    return page;
}

void plot_rows(const struct options *options, const struct rows *rows)
{
    const struct allocators *const allocators = &options->allocators;
    const struct page page = options->budget_count > 0 ? page_of_budgets(options, rows)
                                                       : page_of_workloads(options, rows);
    double pitch = CHART_HEIGHT;
    for (size_t i = 0; i < page.count; i++)
        pitch = fmax(pitch, CHART_HEIGHT + chart_extra_height(&page.charts[i]));

    const size_t down = (page.count + page.across - 1) / page.across;
    const double width = (double)page.across * page.chart_width + MARGIN;
    const double top = draw_legend(NULL, allocators, rows, width);
    const double bottom = top + (double)down * pitch;

    struct output svg;
    svg_open(&svg, options->output, width, bottom + (page.footnote != NULL ? LEGEND_LINE : 0));
    svg_text(&svg, MARGIN, 26, TEXT_TITLE, page.title);
    draw_legend(&svg, allocators, rows, width);
    for (size_t i = 0; i < page.count; i++) {
        const size_t line = i / page.across;
        const struct frame area = {(double)(i % page.across) * page.chart_width,
                                   top + (double)line * pitch, page.chart_width, pitch};
        chart_draw(&svg, area, &page.charts[i], allocators);
    }
    if (page.footnote != NULL)
        svg_text(&svg, MARGIN, bottom + 10, TEXT_LEFT, page.footnote);
    svg_commit(&svg);
    free(page.charts);
}
