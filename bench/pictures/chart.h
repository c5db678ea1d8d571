/* SPDX-License-Identifier: MIT */
/* A line chart with a line for each allocator. */
#ifndef BENCH_CHART_H
#define BENCH_CHART_H

#include "pictures/svg.h"
#include "run/options.h"
#include "support/text.h"

#define CHART_WIDTH 340
#define CHART_HEIGHT 280

struct chart {
    char title[128];
    const char *x_name;
    const char *y_name;
    bool durations; /* the values are nanoseconds, and get a logarithmic scale */
    size_t point_count;
    struct label x_labels[MAX_THREAD_COUNTS];
    double values[MAX_ALLOCATORS][MAX_THREAD_COUNTS]; /* NAN leaves a point out */
};

void chart_draw(struct output *svg, double left, double top, const struct chart *chart,
                const struct allocators *allocators);

/* An entry of the legend. */
double chart_key_width(const struct allocator *allocator);
void chart_draw_key(struct output *svg, double x, double y, const struct allocators *allocators,
                    size_t index);

#endif
