/* SPDX-License-Identifier: MIT */
/* A report for people: aligned columns, with units. */
#include "report/print.h"

#include "support/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GUTTER 2

static struct label number_label(double number, enum style style)
{
    if (style == STYLE_SETTING)
        return isfinite(number) ? plain_label(number) : (struct label){""};

    struct label label = {"-"};
    if (!isfinite(number))
        return label;
    if (style == STYLE_BYTES)
        return bytes_label(number);
    if (style == STYLE_TIME)
        return time_label(number);

    static const int decimals[] = {
        [STYLE_COUNT] = 0, [STYLE_DECIMAL] = 2, [STYLE_RATIO] = 3, [STYLE_PERCENT] = 1};
    snprintf(label.text, sizeof label.text, "%.*f%s", decimals[style], number,
             style == STYLE_PERCENT ? "%" : "");
    return label;
}

/* Row 0 is the heading. The result may lie in *room. */
static const char *shown(const struct table *table, size_t row, size_t column, struct label *room)
{
    const enum style style = table->columns[column].style;
    if (row == 0) {
        /* These cells carry their own unit, so the heading drops the one that ends its name. */
        snprintf(room->text, sizeof room->text, "%s", table->columns[column].name);
        char *const unit = strrchr(room->text, '_');
        if (unit != NULL && (style == STYLE_BYTES || style == STYLE_TIME || style == STYLE_PERCENT))
            *unit = '\0';
        return room->text;
    }

    const struct cell *const cell = &table_row(table, row - 1)[column];
    if (style == STYLE_TEXT || cell->text != NULL)
        return cell->text != NULL ? cell->text : "";
    *room = number_label(cell->number, style);
    return room->text;
}

/* 0 for a column that is not to be shown. */
static int column_width(const struct table *table, size_t column)
{
    const enum style style = table->columns[column].style;
    if (style == STYLE_CODE || style == STYLE_DATA)
        return 0;

    struct label room;
    size_t width = 0;
    for (size_t row = table->row_count; row > 0; row--) {
        const size_t length = strlen(shown(table, row, column, &room));
        width = length > width ? length : width;
    }
    const size_t heading = strlen(shown(table, 0, column, &room));
    return (int)(width > 0 && heading > width ? heading : width);
}

static void print_row(const struct table *table, size_t row, const int *widths)
{
    int owed = 0; /* spaces, printed only if something follows them */
    for (size_t column = 0; column < table->column_count; column++) {
        if (widths[column] == 0)
            continue;

        struct label room;
        const char *const text = shown(table, row, column, &room);
        const int slack = widths[column] - (int)strlen(text);
        const bool flush_left = table->columns[column].style == STYLE_TEXT;
        if (text[0] != '\0') {
            printf("%*s%s", flush_left ? owed : owed + slack, "", text);
            owed = 0;
        }
        owed += flush_left ? slack + GUTTER : GUTTER;
    }
    putchar('\n');
}

static void print_table(const struct table *table)
{
    int *const widths = allocate(table->column_count, sizeof *widths);
    for (size_t column = 0; column < table->column_count; column++)
        widths[column] = column_width(table, column);

    if (table->title != NULL)
        printf("%s\n\n", table->title);
    for (size_t row = 0; row <= table->row_count; row++)
        print_row(table, row, widths);
    free(widths);

    for (size_t row = 0; row < table->row_count; row++) {
        for (size_t column = 0; column < table->column_count; column++) {
            if (table->columns[column].style == STYLE_CODE)
                printf("\n%s\n", table_row(table, row)[column].text);
        }
    }
}

void print_tables(const struct report *report)
{
    const char *gap = "";
    for (size_t t = 0; t < report->table_count; t++) {
        if (report->tables[t].row_count == 0)
            continue;
        fputs(gap, stdout);
        print_table(&report->tables[t]);
        gap = "\n";
    }
    for (size_t i = 0; i < report->note_count; i++)
        printf("%s%s\n", i == 0 ? gap : "", report->notes[i]);
}
