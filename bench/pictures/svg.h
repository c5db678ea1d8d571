/* SPDX-License-Identifier: MIT */
/* The little of SVG that the pictures share. */
#ifndef BENCH_SVG_H
#define BENCH_SVG_H

#include "support/output.h"

#define SVG_INK "#222"
#define SVG_GRID "#ddd"

/* A rectangle on the page; y grows downwards. */
struct frame {
    double x;
    double y;
    double width;
    double height;
};

enum text_style { TEXT_LEFT, TEXT_CENTRE, TEXT_RIGHT, TEXT_UPWARDS, TEXT_HEADING, TEXT_TITLE };

void svg_open(struct output *svg, const char *path, double width, double height);
void svg_commit(struct output *svg);

void svg_text(struct output *svg, double x, double y, enum text_style style, const char *text);
void svg_line(struct output *svg, double x1, double y1, double x2, double y2, const char *colour);
void svg_box(struct output *svg, struct frame frame, const char *fill, const char *outline);

/* A grid line and its label, at a share of the way from the frame's left or bottom edge. */
void svg_x_tick(struct output *svg, struct frame frame, double share, const char *label);
void svg_y_tick(struct output *svg, struct frame frame, double share, const char *label);

/* 1, 2 or 5 times a power of ten, so that about five ticks span the range. */
double svg_tick_step(double range);

#endif
