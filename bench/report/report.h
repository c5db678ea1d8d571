/* SPDX-License-Identifier: MIT */
/* Gathers a command's tables and notes. */
#ifndef BENCH_REPORT_H
#define BENCH_REPORT_H

#include "support/fail.h"

#include <stdbool.h>

/* How people see a value. CSV and JSON hold plain bytes and nanoseconds. */
enum style {
    STYLE_TEXT,
    STYLE_CODE, /* text of several lines, shown below the table */
    STYLE_DATA, /* text for CSV and JSON only */
    STYLE_COUNT,
    STYLE_BYTES,
    STYLE_TIME,
    STYLE_DECIMAL,
    STYLE_RATIO,
    STYLE_SETTING, /* a number as it was typed; blank if none, so an unused column is hidden */
    STYLE_PERCENT
};

/* A list of columns ends with one that has no name. */
struct column {
    const char *name;
    enum style style;
};

struct cell {
    char *text; /* or NULL, and then the cell is empty unless the number is finite */
    double number;
};

struct table {
    const char *name;
    const char *title;
    const struct column *columns;
    size_t column_count;
    struct cell *cells; /* row by row */
    size_t cell_count;
    size_t row_count; /* of whole rows */
};

static inline const struct cell *table_row(const struct table *table, size_t row)
{
    return &table->cells[row * table->column_count];
}

/* All zero is an empty report. */
struct report {
    struct table *tables;
    size_t table_count;
    char **notes;
    size_t note_count;
    char *ending; /* or NULL: lines that people are shown last; the report frees them */
    bool failed;
};

/* Starts a table, whose cells follow row by row. People are not shown one with no rows. */
void report_table(struct report *report, const char *name, const char *title,
                  const struct column *columns);
void report_text(struct report *report, const char *text); /* NULL or "" for none */
void report_number(struct report *report, double number);  /* NAN for none */

/* Takes over the result of formatted(). A note is shown once, however often it is made. */
void report_note(struct report *report, char *raw);

void report_free(struct report *report);

#endif
