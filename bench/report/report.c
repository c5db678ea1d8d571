/* SPDX-License-Identifier: MIT */
#include "report/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void report_table(struct report *report, const char *name, const char *title,
                  const struct column *columns)
{
    struct table table = {.name = name, .title = title, .columns = columns};
    while (columns[table.column_count].name != NULL)
        table.column_count++;

    report->tables = grow(report->tables, report->table_count, sizeof table);
    report->tables[report->table_count++] = table;
}

static void add_cell(struct report *report, struct cell cell)
{
    struct table *const table = &report->tables[report->table_count - 1];
    table->cells = grow(table->cells, table->cell_count, sizeof cell);
    table->cells[table->cell_count++] = cell;
    table->row_count = table->cell_count / table->column_count;
}

void report_text(struct report *report, const char *text)
{
    const bool empty = text == NULL || text[0] == '\0';
    add_cell(report, (struct cell){.text = empty ? NULL : formatted("%s", text), .number = NAN});
}

void report_number(struct report *report, double number)
{
    add_cell(report, (struct cell){.number = number});
}

void report_note(struct report *report, char *raw)
{
    char *const note = printable(raw);
    free(raw);
    for (size_t i = 0; i < report->note_count; i++) {
        if (strcmp(report->notes[i], note) == 0) {
            free(note);
            return;
        }
    }
    report->notes = grow(report->notes, report->note_count, sizeof note);
    report->notes[report->note_count++] = note;
}

void report_free(struct report *report)
{
    for (size_t t = 0; t < report->table_count; t++) {
        for (size_t i = 0; i < report->tables[t].cell_count; i++)
            free(report->tables[t].cells[i].text);
        free(report->tables[t].cells);
    }
    for (size_t i = 0; i < report->note_count; i++)
        free(report->notes[i]);
    free(report->tables);
    free(report->notes);
    free(report->ending);
}
