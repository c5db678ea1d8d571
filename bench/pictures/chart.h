/* SPDX-License-Identifier: MIT */
/* A line chart with a line for each allocator. */
#ifndef BENCH_CHART_H
#define BENCH_CHART_H

#include "pictures/svg.h"
#include "run/options.h"
#include "support/text.h"

#define CHART_WIDTH 340
#define CHART_HEIGHT 280
#define MAX_POINTS 32

_Static_assert(MAX_THREAD_COUNTS <= MAX_POINTS && MAX_BUDGETS <= MAX_POINTS,
               "a chart holds them all");

struct chart {
    char title[128];
    const char *x_name;
    const char *y_name;
    bool durations;   /* the values are nanoseconds, and get a logarithmic scale */
    bool level_peers; /* a peer has only its first value, which is drawn right across */
    size_t point_count;
    struct label x_labels[MAX_POINTS];
    double x_values[MAX_POINTS]; /* ascending, for a logarithmic scale; all 0 for even steps */
    double values[MAX_ALLOCATORS][MAX_POINTS];   /* NAN leaves a point out */
    size_t refusals[MAX_ALLOCATORS][MAX_POINTS]; /* a point with any is hollow, and off its line */
};

void chart_draw(struct output *svg, struct frame area, const struct chart *chart,
                const struct allocators *allocators);

/* What chart_draw needs on top of the usual height, to count the refusals. */
double chart_extra_height(const struct chart *chart);

/* An entry of the legend. */
double chart_key_width(const struct allocator *allocator);
void chart_draw_key(struct output *svg, double x, double y, const struct allocators *allocators,
                    size_t index);

#endif
