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
#define REFUSALS_LINE 16
#define REFUSALS_GAP 6

#define SIDE_SHARE 0.06 /* of a scaled axis, left free at each end */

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
    const double *const x = chart->x_values;
    const double last = x[chart->point_count - 1];
    if (last == x[0])
        return ((double)point + 0.5) / (double)chart->point_count;
    return SIDE_SHARE + (1 - 2 * SIDE_SHARE) * log(x[point] / x[0]) / log(last / x[0]);
}

static void draw_axes(struct output *svg, struct frame frame, const struct chart *chart,
                      struct scale scale)
{
    const long ticks = lround((scale.top - scale.bottom) / scale.step);
    for (long tick = 0; tick <= ticks; tick++) {
        const double height = scale.bottom + (double)tick * scale.step;
        const struct label label =
            chart->durations ? time_label(round(pow(10, height))) : plain_label(height);
        svg_y_tick(svg, frame, (double)tick / (double)ticks, label.text);
    }

    /* A label that would run into the one before it is left out. */
    double taken = -INFINITY;
    for (size_t point = 0; point < chart->point_count; point++) {
        const char *const label = chart->x_labels[point].text;
        const double share = share_across(chart, point);
        const double half = LETTER_WIDTH * (double)strlen(label) / 2;
        const bool fits = share * frame.width - half >= taken;
        svg_x_tick(svg, frame, share, fits ? label : "");
        if (fits)
            taken = share * frame.width + half;
    }

    svg_box(svg, frame, "none", SVG_INK);
    svg_text(svg, frame.x + frame.width / 2, frame.y + frame.height + 34, TEXT_CENTRE,
             chart->x_name);
    svg_text(svg, frame.x - 52, frame.y + frame.height / 2, TEXT_UPWARDS, chart->y_name);
}

static double x_of(struct frame frame, const struct chart *chart, size_t point)
{
    return frame.x + frame.width * share_across(chart, point);
}

static double y_of(struct frame frame, const struct chart *chart, struct scale scale, double value)
{
    return frame.y +
           frame.height * (scale.top - height_of(chart, value)) / (scale.top - scale.bottom);
}

static void draw_level(struct output *svg, struct frame frame, double y,
                       const struct allocators *allocators, size_t line)
{
    if (isnan(y))
        return;
    begin_line(svg, allocators, line);
    fprintf(svg->file, "%.1f,%.1f %.1f,%.1f'/>\n", frame.x, y, frame.x + frame.width, y);
}

static void draw_curve(struct output *svg, struct frame frame, const struct chart *chart,
                       struct scale scale, const struct allocators *allocators, size_t line)
{
    const double *const values = chart->values[line];
    const size_t *const refusals = chart->refusals[line];

    /* The line breaks at a refusal, or it would seem to pass through that budget. */
    for (size_t start = 0, end = 0; start < chart->point_count; start = end + 1) {
        for (end = start; end < chart->point_count && refusals[end] == 0;)
            end++;
        if (end - start < 2)
            continue;

        begin_line(svg, allocators, line);
        for (size_t point = start; point < end; point++) {
            if (!isnan(values[point]))
                fprintf(svg->file, "%.1f,%.1f ", x_of(frame, chart, point),
                        y_of(frame, chart, scale, values[point]));
        }
        fputs("'/>\n", svg->file);
    }

    for (size_t point = 0; point < chart->point_count; point++) {
        if (isnan(values[point]))
            continue;
        fprintf(svg->file, "<circle cx='%.1f' cy='%.1f' ", x_of(frame, chart, point),
                y_of(frame, chart, scale, values[point]));
        if (refusals[point] > 0)
            fprintf(svg->file, "r='4' fill='white' stroke-width='1.5' stroke='%s'/>\n",
                    colour_of(line));
        else
            fprintf(svg->file, "r='3' fill='%s'/>\n", colour_of(line));
    }
}

static bool has_refusals(const struct chart *chart, size_t line)
{
    for (size_t point = 0; point < chart->point_count; point++) {
        if (chart->refusals[line][point] > 0)
            return true;
    }
    return false;
}

double chart_extra_height(const struct chart *chart)
{
    double height = 0;
    for (size_t line = 0; line < MAX_ALLOCATORS; line++)
        height += has_refusals(chart, line) ? REFUSALS_LINE : 0;
    return height > 0 ? height + REFUSALS_GAP : 0;
}

/* Above the frame, a row of counts for each allocator that has any. */
static void draw_refusals(struct output *svg, struct frame frame, const struct chart *chart)
{
    double y = frame.y - chart_extra_height(chart) - 5;
    for (size_t line = 0; line < MAX_ALLOCATORS; line++) {
        if (!has_refusals(chart, line))
            continue;

        y += REFUSALS_LINE;
        fprintf(svg->file, "<g fill='%s' font-weight='bold'>\n", colour_of(line));
        svg_text(svg, frame.x - 7, y, TEXT_RIGHT, "refused");

        /* A count moves right if it would join the one before it into a single number. */
        double taken = -INFINITY;
        for (size_t point = 0; point < chart->point_count; point++) {
            if (chart->refusals[line][point] == 0)
                continue;
            const struct label count = plain_label((double)chart->refusals[line][point]);
            const double half = LETTER_WIDTH * (double)(strlen(count.text) + 1) / 2;
            const double x = fmax(x_of(frame, chart, point), taken + half);
            svg_text(svg, x, y, TEXT_CENTRE, count.text);
            taken = x + half;
        }
        fputs("</g>\n", svg->file);
    }
}

void chart_draw(struct output *svg, struct frame area, const struct chart *chart,
                const struct allocators *allocators)
{
    /* Measured from the bottom, so that the frames of neighbouring charts line up. */
    const double height = CHART_HEIGHT - INSET_TOP - INSET_BOTTOM;
    const struct frame frame = {area.x + INSET_LEFT, area.y + area.height - INSET_BOTTOM - height,
                                area.width - INSET_LEFT - INSET_RIGHT, height};
    const struct scale scale = scale_of(chart, allocators->count);

    svg_text(svg, frame.x, area.y + INSET_TOP - 8, TEXT_HEADING, chart->title);
    draw_axes(svg, frame, chart, scale);
    draw_refusals(svg, frame, chart);

    /* Backwards, so that the first allocator lies on top. */
    for (size_t line = allocators->count; line-- > 0;) {
        if (chart->level_peers && allocators->each[line].family != FAMILY_POOL)
            draw_level(svg, frame, y_of(frame, chart, scale, chart->values[line][0]), allocators,
                       line);
        else
            draw_curve(svg, frame, chart, scale, allocators, line);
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
