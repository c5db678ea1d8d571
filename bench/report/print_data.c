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

static void print_csv_text(const char *text)
{
    if (strpbrk(text, ",\"\r\n") == NULL) {
        fputs(text, stdout);
        return;
    }
    putchar('"');
    for (; *text != '\0'; text++) {
        if (*text == '"')
            putchar('"');
        putchar(*text);
    }
    putchar('"');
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

/* The names of the columns of all tables, each once. */
static const char **column_names(const struct report *report, size_t *count)
{
    const char **names = NULL;
    for (size_t t = 0; t < report->table_count; t++) {
        for (const struct column *column = report->tables[t].columns; column->name; column++) {
            size_t known = 0;
            while (known < *count && strcmp(names[known], column->name) != 0)
                known++;
            if (known == *count) {
                names = grow(names, *count, sizeof *names);
                names[(*count)++] = column->name;
            }
        }
    }
    return names;
}

/* CSV allows one heading, so the tables share it, and each row starts with its table's name. */
void print_csv(const struct report *report)
{
    size_t count = 0;
    const char **const names = column_names(report, &count);

    fputs("table", stdout);
    for (size_t i = 0; i < count; i++)
        printf(",%s", names[i]);
    putchar('\n');

    for (size_t t = 0; t < report->table_count; t++) {
        const struct table *const table = &report->tables[t];
        for (size_t row = 0; row < table->row_count; row++) {
            fputs(table->name, stdout);
            for (size_t i = 0; i < count; i++) {
                putchar(',');
                print_csv_cell(table, table_row(table, row), names[i]);
            }
            putchar('\n');
        }
    }
    free(names);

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
