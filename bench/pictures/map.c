/* SPDX-License-Identifier: MIT */
#include "pictures/map.h"

#include "pictures/svg.h"
#include "support/fail.h"
#include "support/text.h"
#include "trace/player.h"

#include <math.h>
#include <stdlib.h>

/* A panel has a column for each moment, and a row for each band of addresses. */
#define MOMENTS 400
#define BANDS 150
#define CELL 2
#define SHADES 6

/* In pixels. */
#define LEFT 90
#define RIGHT 40
#define TOP 70
#define PANEL_HEAD 28
#define PANEL_FOOT 48

#define LIVE_COLOUR "#e66100"
#define REFUSAL_COLOUR "#c00"

static const char *const shade_colours[SHADES] = {"white",   "#d6e6f4", "#a6cbe6",
                                                  "#6aa7d4", "#3579b8", "#0b4587"};

struct picture {
    unsigned char shades[BANDS][MOMENTS];
    double live_bytes[MOMENTS];
    bool refused[MOMENTS];
    double span; /* of the addresses shown */
};

/* Only an empty band is white, so that a lone block that pins a gap shows. */
static unsigned char shade_of(double share)
{
    return (unsigned char)fmin(ceil(share * (SHADES - 1)), SHADES - 1);
}

static void sample(struct picture *picture, size_t moment, const struct player *player)
{
    const double bands_per_byte = BANDS / picture->span;
    double shares[BANDS] = {0};

    for (uint32_t slot = 0; slot < player->trace->slot_count; slot++) {
        const struct held_block *const block = &player->blocks[slot];
        if (block->data == NULL)
            continue;

        const double start = (double)(block->data - player->memory) * bands_per_byte;
        const double end = start + (double)block->size * bands_per_byte;
        for (size_t band = (size_t)start; band < BANDS && (double)band < end; band++)
            shares[band] += fmin(end, (double)band + 1) - fmax(start, (double)band);
        picture->live_bytes[moment] += (double)block->size;
    }
    for (size_t band = 0; band < BANDS; band++)
        picture->shades[band][moment] = shade_of(shares[band]);
}

static void take_picture(struct picture *picture, const struct trace *trace,
                         const struct quadpool_config *config)
{
    struct player player;
    const char *const obstacle = player_open(&player, trace, config);
    if (obstacle != NULL)
        fail("%s: cannot make the pool again: %s", trace->name, obstacle);

    for (size_t moment = 0; moment < MOMENTS; moment++) {
        const size_t refusals = player.refusals;
        const uint64_t scaled = (uint64_t)trace->op_count * (moment + 1);
        player_play(&player, (size_t)((scaled + MOMENTS - 1) / MOMENTS));
        sample(picture, moment, &player);
        picture->refused[moment] = player.refusals > refusals;
    }
    player_close(&player);
}

/* One path for a shade, with a stroke for each run of it along a band. */
static void draw_shade(struct output *svg, struct frame frame, const struct picture *picture,
                       unsigned shade)
{
    fprintf(svg->file, "<path stroke='%s' stroke-width='%d' shape-rendering='crispEdges' d='M0 0",
            shade_colours[shade], CELL);
    for (unsigned band = 0; band < BANDS; band++) {
        const unsigned char *const row = picture->shades[band];
        for (unsigned start = 0, end = 0; start < MOMENTS; start = end) {
            while (end < MOMENTS && row[end] == row[start])
                end++;
            if (row[start] == shade)
                fprintf(svg->file, "M%.0f %.0fh%u", frame.x + start * CELL,
                        frame.y + frame.height - (band + 0.5) * CELL, (end - start) * CELL);
        }
    }
    fputs("'/>\n", svg->file);
}

static void draw_axes(struct output *svg, struct frame frame, double span, double op_count)
{
    const double byte_step = exp2(ceil(log2(fmax(span / 8, 1))));
    for (unsigned tick = 0; tick * byte_step <= span; tick++)
        svg_y_tick(svg, frame, tick * byte_step / span, bytes_label(tick * byte_step).text);

    const double op_step = fmax(svg_tick_step(op_count), 1);
    for (unsigned tick = 0; tick * op_step <= op_count; tick++) {
        struct label label;
        snprintf(label.text, sizeof label.text, "%.0f", tick * op_step);
        svg_x_tick(svg, frame, tick * op_step / op_count, label.text);
    }
    svg_text(svg, frame.x + frame.width / 2, frame.y + frame.height + 34, TEXT_CENTRE,
             "operations");
    svg_text(svg, 20, frame.y + frame.height / 2, TEXT_UPWARDS, "offset in the pool");
}

static void draw_picture(struct output *svg, struct frame frame, const struct picture *picture)
{
    for (unsigned shade = 1; shade < SHADES; shade++)
        draw_shade(svg, frame, picture, shade);

    fputs("<polyline fill='none' stroke='" LIVE_COLOUR "' stroke-width='1.5' points='", svg->file);
    for (unsigned moment = 0; moment < MOMENTS; moment++)
        fprintf(svg->file, "%.0f,%.1f ", frame.x + (moment + 0.5) * CELL,
                frame.y + frame.height * (1 - picture->live_bytes[moment] / picture->span));
    fputs("'/>\n", svg->file);

    for (unsigned moment = 0; moment < MOMENTS; moment++) {
        if (picture->refused[moment])
            svg_box(svg, (struct frame){frame.x + moment * CELL, frame.y - 6, CELL, 6},
                    REFUSAL_COLOUR, "none");
    }
    svg_box(svg, frame, "none", SVG_INK);
}

static void draw_legend(struct output *svg)
{
    const double y = TOP - 18;
    svg_text(svg, LEFT, y, TEXT_LEFT, "empty");
    for (unsigned shade = 0; shade < SHADES; shade++)
        svg_box(svg, (struct frame){LEFT + 44 + 18.0 * shade, y - 11, 18, 13}, shade_colours[shade],
                SVG_GRID);
    svg_text(svg, LEFT + 160, y, TEXT_LEFT, "full of requested bytes");
    svg_box(svg, (struct frame){LEFT + 340, y - 5, 24, 2}, LIVE_COLOUR, "none");
    svg_text(svg, LEFT + 370, y, TEXT_LEFT, "live bytes: the height if packed with no gaps");
    svg_box(svg, (struct frame){LEFT + 690, y - 8, 8, 8}, REFUSAL_COLOUR, "none");
    svg_text(svg, LEFT + 704, y, TEXT_LEFT, "refusals");
}

void map_draw(const char *path, const struct trace *trace, const struct map_panel *panels,
              size_t count)
{
    /* All panels have one scale, so that they can be compared. */
    double span = 1;
    for (size_t i = 0; i < count; i++)
        span = fmax(span, (double)panels[i].high_water);

    struct picture *const pictures = allocate(count, sizeof *pictures);
    for (size_t i = 0; i < count; i++) {
        pictures[i].span = span;
        take_picture(&pictures[i], trace, &panels[i].config);
    }

    const double pitch = PANEL_HEAD + BANDS * CELL + PANEL_FOOT;
    struct output svg;
    svg_open(&svg, path, LEFT + MOMENTS * CELL + RIGHT, TOP + (double)count * pitch);
    char *const title =
        formatted("%s: at most %s live", trace->name, bytes_label((double)trace->peak_bytes).text);
    svg_text(&svg, LEFT, 26, TEXT_TITLE, title);
    free(title);
    draw_legend(&svg);

    for (size_t i = 0; i < count; i++) {
        const struct frame frame = {LEFT, TOP + PANEL_HEAD + (double)i * pitch, MOMENTS * CELL,
                                    BANDS * CELL};
        char *const heading = formatted("%s: reaches %s in a pool of %s", panels[i].name,
                                        bytes_label((double)panels[i].high_water).text,
                                        bytes_label((double)panels[i].config.capacity).text);
        svg_text(&svg, LEFT, frame.y - 11, TEXT_HEADING, heading);
        free(heading);
        draw_axes(&svg, frame, span, (double)trace->op_count);
        draw_picture(&svg, frame, &pictures[i]);
    }
    svg_commit(&svg);
    free(pictures);
}
