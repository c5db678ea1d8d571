/* SPDX-License-Identifier: MIT */
#include "pictures/chart.h"

#include <math.h>
#include <string.h>

/* In pixels. */
#define INSET_LEFT 72
#define INSET_RIGHT 10
#define INSET_TOP 30
#define INSET_BOTTOM 48
#define KEY_LINE 26
#define KEY_GAP 18
#define LETTER_WIDTH 7

/* The values at the bottom and at the top of the frame, and between two ticks. For durations,
 * their logarithms. */
struct scale {
    double bottom;
    double top;
    double step;
};

/* After Okabe and Ito, whose colours stay apart for the colour-blind. */
static const char *colour_of(size_t index)
{
    static const char *const colours[] = {"#0072b2", "#d55e00", "#000000", "#009e73",
                                          "#cc79a7", "#e69f00", "#56b4e9", "#888888"};
    return colours[index % COUNT_OF(colours)];
}

/* Pools are solid and peers dashed. The caller adds the points and closes the element. */
static void begin_line(struct output *svg, const struct allocators *allocators, size_t index)
{
    const bool pool = allocators->each[index].family == FAMILY_POOL;
    fprintf(svg->file, "<polyline fill='none' stroke='%s' %s points='", colour_of(index),
            pool ? "stroke-width='2.5'" : "stroke-width='1.5' stroke-dasharray='5 3'");
}

static double height_of(const struct chart *chart, double value)
{
    return chart->durations && !isnan(value) ? log10(fmax(value, 1)) : value;
}

static struct scale scale_of(const struct chart *chart, size_t line_count)
{
    double least = INFINITY;
    double most = 0;
    for (size_t line = 0; line < line_count; line++) {
        for (size_t point = 0; point < chart->point_count; point++) {
            least = fmin(least, height_of(chart, chart->values[line][point]));
            most = fmax(most, height_of(chart, chart->values[line][point]));
        }
    }
    if (most == 0)
        return (struct scale){0, 1, 1};
    if (chart->durations)
        return (struct scale){floor(least), floor(most) + 1, 1};

    const double step = svg_tick_step(most);
    return (struct scale){0, ceil(most / step) * step, step};
}

static double share_across(const struct chart *chart, size_t point)
{
    return ((double)point + 0.5) / (double)chart->point_count;
}

static void draw_axes(struct output *svg, struct frame frame, const struct chart *chart,
                      struct scale scale)
{
    const long ticks = lround((scale.top - scale.bottom) / scale.step);
    for (long tick = 0; tick <= ticks; tick++) {
        const double height = scale.bottom + (double)tick * scale.step;
        struct label label;
        if (chart->durations)
            label = time_label(round(pow(10, height)));
        else
            snprintf(label.text, sizeof label.text, "%g", height);
        svg_y_tick(svg, frame, (double)tick / (double)ticks, label.text);
    }
    for (size_t point = 0; point < chart->point_count; point++)
        svg_x_tick(svg, frame, share_across(chart, point), chart->x_labels[point].text);

    svg_box(svg, frame, "none", SVG_INK);
    svg_text(svg, frame.x, frame.y - 8, TEXT_HEADING, chart->title);
    svg_text(svg, frame.x + frame.width / 2, frame.y + frame.height + 34, TEXT_CENTRE,
             chart->x_name);
    svg_text(svg, frame.x - 52, frame.y + frame.height / 2, TEXT_UPWARDS, chart->y_name);
}

void chart_draw(struct output *svg, double left, double top, const struct chart *chart,
                const struct allocators *allocators)
{
    const struct frame frame = {left + INSET_LEFT, top + INSET_TOP,
                                CHART_WIDTH - INSET_LEFT - INSET_RIGHT,
                                CHART_HEIGHT - INSET_TOP - INSET_BOTTOM};
    const struct scale scale = scale_of(chart, allocators->count);
    draw_axes(svg, frame, chart, scale);

    /* Backwards, so that the first allocator lies on top. */
    for (size_t line = allocators->count; line-- > 0;) {
        double x[MAX_THREAD_COUNTS];
        double y[MAX_THREAD_COUNTS];
        size_t count = 0;

        begin_line(svg, allocators, line);
        for (size_t point = 0; point < chart->point_count; point++) {
            const double height = height_of(chart, chart->values[line][point]);
            if (isnan(height))
                continue;
            x[count] = frame.x + frame.width * share_across(chart, point);
            y[count] = frame.y + frame.height * (scale.top - height) / (scale.top - scale.bottom);
            fprintf(svg->file, "%.1f,%.1f ", x[count], y[count]);
            count++;
        }
        fputs("'/>\n", svg->file);
        for (size_t i = 0; i < count; i++)
            fprintf(svg->file, "<circle cx='%.1f' cy='%.1f' r='3' fill='%s'/>\n", x[i], y[i],
                    colour_of(line));
    }
}

double chart_key_width(const struct allocator *allocator)
{
    return KEY_LINE + KEY_GAP + LETTER_WIDTH * (double)strlen(allocator->name);
}

void chart_draw_key(struct output *svg, double x, double y, const struct allocators *allocators,
                    size_t index)
{
    begin_line(svg, allocators, index);
    fprintf(svg->file, "%.1f,%.1f %.1f,%.1f'/>\n", x, y - 4, x + KEY_LINE - 4, y - 4);
    svg_text(svg, x + KEY_LINE, y, TEXT_LEFT, allocators->each[index].name);
}
