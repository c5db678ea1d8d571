/* SPDX-License-Identifier: MIT */
#include "commands/digest.h"

#include <math.h>
#include <string.h>

const char *const choice_names[CHOICE_COUNT] = {"malloc", "default", "no cache",
                                                "fair",   "buddy",   "paper"};

static const char *allocator_of(enum choice choice, const struct table *table)
{
    static const char *const allocators[CHOICE_COUNT] = {"system",     "exact", "exact+no-cache",
                                                         "exact+fair", "buddy", "paper"};

    /* Plain malloc is never full, so it makes nobody wait. */
    return choice == CHOICE_MALLOC && strcmp(table->name, "contention") == 0 ? "budget"
                                                                             : allocators[choice];
}

static const struct table *find_table(const struct report *parts, const char *name)
{
    for (size_t t = 0; t < parts->table_count; t++) {
        if (strcmp(parts->tables[t].name, name) == 0)
            return &parts->tables[t];
    }
    fail("the overview has no table '%s'", name);
}

static bool find_column(const struct table *table, const char *name, size_t *column)
{
    for (*column = 0; *column < table->column_count; ++*column) {
        if (strcmp(table->columns[*column].name, name) == 0)
            return true;
    }
    return false;
}

static const struct cell *cell_at(const struct table *table, size_t row, const char *name)
{
    size_t column = 0;
    if (!find_column(table, name, &column))
        fail("the table '%s' has no column '%s'", table->name, name);
    return &table_row(table, row)[column];
}

static bool reads(const struct table *table, size_t row, const char *column, const char *text)
{
    return strcmp(cell_at(table, row, column)->text, text) == 0;
}

static bool is_noisy(const struct table *table, size_t row)
{
    size_t column = 0;
    if (!find_column(table, "spread_percent", &column))
        return false;

    const double spread = table_row(table, row)[column].number;
    return isnan(spread) || spread > MOST_SPREAD_PERCENT;
}

struct figure figure_of(const struct report *parts, struct subject subject, enum choice choice)
{
    const struct table *const table = find_table(parts, subject.table);

    for (size_t row = 0; row < table->row_count; row++) {
        if (reads(table, row, "allocator", allocator_of(choice, table)) &&
            (subject.workload == NULL || reads(table, row, "workload", subject.workload)) &&
            (subject.threads == 0 || cell_at(table, row, "threads")->number == subject.threads)) {
            const double value = cell_at(table, row, subject.column)->number;
            return (struct figure){value, isfinite(value) && is_noisy(table, row)};
        }
    }
    return (struct figure){NAN, false};
}

bool figures_timed_work(const struct report *parts, size_t number, struct subject *subject)
{
    const struct table *const table = find_table(parts, "throughput");

    for (size_t row = 0; row < table->row_count; row++) {
        if (reads(table, row, "allocator", allocator_of(CHOICE_DEFAULT, table)) && number-- == 0) {
            *subject =
                (struct subject){table->name, "ns_per_op", cell_at(table, row, "workload")->text,
                                 (unsigned)cell_at(table, row, "threads")->number};
            return true;
        }
    }
    return false;
}
