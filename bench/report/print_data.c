/* SPDX-License-Identifier: MIT */
/* A report for programs: CSV or JSON. */
#include "report/print.h"

#include "support/text.h"

#include <math.h>
#include <quadpool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_number(double number, enum style style)
{
    const bool whole = style == STYLE_COUNT || style == STYLE_BYTES || style == STYLE_TIME;
    printf("%.*f", whole ? 0 : 4, number);
}

/* A spreadsheet runs such a cell, even in quotes, unless an apostrophe comes first. */
static bool is_formula(const char *text)
{
    const char first = text[strspn(text, " \t\r\n")];
    return first != '\0' && strchr("=+-@", first) != NULL;
}

static void print_csv_text(const char *text)
{
    /* In many countries a spreadsheet starts a new cell at a semicolon. */
    const char *const quote = strpbrk(text, ",;\"\r\n") != NULL ? "\"" : "";

    printf("%s%s", quote, is_formula(text) ? "'" : "");
    for (; *text != '\0'; text++) {
        if (*text == '"')
            putchar('"');
        putchar(*text);
    }
    fputs(quote, stdout);
}

/* Prints nothing if the table has no column of that name. */
static void print_csv_cell(const struct table *table, const struct cell *row, const char *name)
{
    for (size_t column = 0; column < table->column_count; column++) {
        if (strcmp(table->columns[column].name, name) != 0)
            continue;
        if (row[column].text != NULL)
            print_csv_text(row[column].text);
        else if (isfinite(row[column].number))
            print_number(row[column].number, table->columns[column].style);
    }
}

struct heading {
    const char **names;
    size_t count;
};

/* Columns that tables gained after their release. They come last, so that no other one moves. */
static bool is_late(const char *name)
{
    return strcmp(name, "budget") == 0 || strcmp(name, "tickets") == 0;
}

/* Adds the names of the late columns of all tables, or of the others, each once. */
static void add_names(struct heading *heading, const struct report *report, bool late)
{
    for (size_t t = 0; t < report->table_count; t++) {
        for (const struct column *column = report->tables[t].columns; column->name; column++) {
            size_t known = 0;
            while (known < heading->count && strcmp(heading->names[known], column->name) != 0)
                known++;
            if (known == heading->count && is_late(column->name) == late) {
                heading->names = grow(heading->names, heading->count, sizeof *heading->names);
                heading->names[heading->count++] = column->name;
            }
        }
    }
}

/* CSV allows one heading, so the tables share it, and each row starts with its table's name. */
void print_csv(const struct report *report)
{
    struct heading heading = {0};
    add_names(&heading, report, false);
    add_names(&heading, report, true);

    fputs("table", stdout);
    for (size_t i = 0; i < heading.count; i++)
        printf(",%s", heading.names[i]);
    putchar('\n');

    for (size_t t = 0; t < report->table_count; t++) {
        const struct table *const table = &report->tables[t];
        for (size_t row = 0; row < table->row_count; row++) {
            fputs(table->name, stdout);
            for (size_t i = 0; i < heading.count; i++) {
                putchar(',');
                print_csv_cell(table, table_row(table, row), heading.names[i]);
            }
            putchar('\n');
        }
    }
    free(heading.names);

    for (size_t i = 0; i < report->note_count; i++)
        complain("%s", report->notes[i]);
}

static void print_json_text(const char *text)
{
    putchar('"');
    while (*text != '\0') {
        const size_t length = utf8_length(text);
        if (length == 0)
            fputs("\\ufffd", stdout);
        else if (*text == '\n')
            fputs("\\n", stdout);
        else if (*text == '"' || *text == '\\')
            printf("\\%c", *text);
        else if ((unsigned char)*text < ' ')
            printf("\\u%04x", (unsigned)*text);
        else
            fwrite(text, 1, length, stdout);
        text += length > 0 ? length : 1;
    }
    putchar('"');
}

static void print_json_row(const struct table *table, const struct cell *row)
{
    for (size_t column = 0; column < table->column_count; column++) {
        printf("%s\"%s\": ", column == 0 ? "{" : ", ", table->columns[column].name);
        if (row[column].text != NULL)
            print_json_text(row[column].text);
        else if (isfinite(row[column].number))
            print_number(row[column].number, table->columns[column].style);
        else
            fputs("null", stdout);
    }
    putchar('}');
}

void print_json(const struct report *report)
{
    printf("{\n  \"version\": \"%s\",\n", quadpool_version());
    for (size_t t = 0; t < report->table_count; t++) {
        const struct table *const table = &report->tables[t];
        printf("  \"%s\": [", table->name);
        for (size_t row = 0; row < table->row_count; row++) {
            fputs(row == 0 ? "\n    " : ",\n    ", stdout);
            print_json_row(table, table_row(table, row));
        }
        fputs("\n  ],\n", stdout);
    }

    fputs("  \"notes\": [", stdout);
    for (size_t i = 0; i < report->note_count; i++) {
        fputs(i == 0 ? "\n    " : ",\n    ", stdout);
        print_json_text(report->notes[i]);
    }
    fputs("\n  ]\n}\n", stdout);
}
