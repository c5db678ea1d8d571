/* SPDX-License-Identifier: MIT */
#include "pictures/svg.h"

#include "support/text.h"

#include <math.h>
#include <string.h>

void svg_open(struct output *svg, const char *path, double width, double height)
{
    output_open(svg, path);
    fprintf(svg->file,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%.0f' height='%.0f' "
            "viewBox='0 0 %.0f %.0f' font-family='sans-serif' font-size='12' fill='%s'>\n",
            width, height, width, height, SVG_INK);
    svg_box(svg, (struct frame){0, 0, width, height}, "white", "none");
}

void svg_commit(struct output *svg)
{
    fputs("</svg>\n", svg->file);
    output_commit(svg);
}

void svg_text(struct output *svg, double x, double y, enum text_style style, const char *text)
{
    static const char *const attributes[] = {
        [TEXT_LEFT] = "",
        [TEXT_CENTRE] = " text-anchor='middle'",
        [TEXT_RIGHT] = " text-anchor='end'",
        [TEXT_UPWARDS] = " text-anchor='middle'",
        [TEXT_HEADING] = " font-size='13' font-weight='bold'",
        [TEXT_TITLE] = " font-size='16' font-weight='bold'",
    };

    fprintf(svg->file, "<text x='%.1f' y='%.1f'%s", x, y, attributes[style]);
    if (style == TEXT_UPWARDS)
        fprintf(svg->file, " transform='rotate(-90 %.1f %.1f)'", x, y);
    fputc('>', svg->file);
    while (*text != '\0') {
        const size_t length = printable_length(text);
        if (length == 0)
            fputc('?', svg->file);
        else if (strchr("<>&", *text) != NULL)
            fprintf(svg->file, "&#%d;", *text);
        else
            fwrite(text, 1, length, svg->file);
        text += length > 0 ? length : 1;
    }
    fputs("</text>\n", svg->file);
}

void svg_line(struct output *svg, double x1, double y1, double x2, double y2, const char *colour)
{
    fprintf(svg->file, "<path d='M%.1f %.1fL%.1f %.1f' stroke='%s'/>\n", x1, y1, x2, y2, colour);
}

void svg_box(struct output *svg, struct frame frame, const char *fill, const char *outline)
{
    fprintf(svg->file,
            "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s' stroke='%s'/>\n", frame.x,
            frame.y, frame.width, frame.height, fill, outline);
}

void svg_x_tick(struct output *svg, struct frame frame, double share, const char *label)
{
    const double x = frame.x + share * frame.width;
    const double bottom = frame.y + frame.height;
    svg_line(svg, x, frame.y, x, bottom + 4, SVG_GRID);
    svg_text(svg, x, bottom + 17, TEXT_CENTRE, label);
}

void svg_y_tick(struct output *svg, struct frame frame, double share, const char *label)
{
    const double y = frame.y + (1 - share) * frame.height;
    svg_line(svg, frame.x - 4, y, frame.x + frame.width, y, SVG_GRID);
    svg_text(svg, frame.x - 7, y + 4, TEXT_RIGHT, label);
}

double svg_tick_step(double range)
{
    const double rough = range / 6;
    const double power = pow(10, floor(log10(rough)));
    return power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
}
