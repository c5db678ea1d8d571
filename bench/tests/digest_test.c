/* SPDX-License-Identifier: MIT */
/* The overview's conclusions and marks, on given figures. */
#include "commands/digest.h"

#include <math.h>
#include <string.h>

#define STEADY MOST_SPREAD_PERCENT
#define NOISY (MOST_SPREAD_PERCENT + 1)

/* A row of any table. Its value goes into each column of figures. */
struct given {
    const char *table;
    const char *workload;
    unsigned threads;
    const char *allocator;
    double value;
    double spread;
};

static const struct given givens[] = {
    {"throughput", "pair", 1, "system", 80, STEADY},
    {"throughput", "pair", 1, "exact", 10, STEADY},
    {"throughput", "pair", 1, "exact+no-cache", 200, STEADY},
    {"throughput", "pair", 1, "exact+fair", 10.5, STEADY},
    {"throughput", "pair", 1, "paper", NAN, NAN},
    {"throughput", "churn", 1, "system", 20, STEADY},
    {"throughput", "churn", 1, "exact", 40, STEADY},
    {"throughput", "pair", MANY_THREADS, "system", 30, STEADY},
    {"throughput", "pair", MANY_THREADS, "exact", 45, STEADY},
    {"contention", "nowait", MANY_THREADS, "exact", 1, STEADY},
    {"contention", "forever", MANY_THREADS, "exact", 9000, STEADY},
    {"contention", "forever", MANY_THREADS, "exact+fair", 3000, STEADY},
    {"contention", "forever", MANY_THREADS, "budget", 7000, STEADY},
    {"fragmentation", "", MANY_THREADS, "exact", 91, STEADY},
    {"fragmentation", "", MANY_THREADS, "buddy", 48, STEADY},
};

static void add_table(struct report *parts, const char *name, const struct given *rows,
                      size_t count)
{
    static const struct column columns[] = {
        {"workload", STYLE_TEXT},          {"threads", STYLE_COUNT},
        {"allocator", STYLE_TEXT},         {"spread_percent", STYLE_PERCENT},
        {"ns_per_op", STYLE_DECIMAL},      {"ops_per_s", STYLE_COUNT},
        {"refusals_percent", STYLE_COUNT}, {"contended_percent", STYLE_COUNT},
        {"waits_percent", STYLE_COUNT},    {"p99_ns", STYLE_TIME},
        {"worst_ns", STYLE_TIME},          {"fairness", STYLE_DECIMAL},
        {"full_percent", STYLE_PERCENT},   {0}};

    report_table(parts, name, name, columns);
    for (const struct given *row = rows; row < rows + count; row++) {
        if (strcmp(row->table, name) != 0)
            continue;
        report_text(parts, row->workload);
        report_number(parts, row->threads);
        report_text(parts, row->allocator);
        report_number(parts, row->spread);
        for (const struct column *column = &columns[4]; column->name != NULL; column++)
            report_number(parts, row->value);
    }
}

/* The digest of the first so many givens, of which one has another spread. */
static struct report digest(size_t count, size_t odd_row, double spread)
{
    static const char *const tables[] = {"throughput", "contention", "fragmentation", "replay"};
    struct given rows[COUNT_OF(givens)];
    struct report parts = {0};
    struct report report = {0};

    memcpy(rows, givens, sizeof rows);
    rows[odd_row].spread = spread;
    for (size_t t = 0; t < COUNT_OF(tables); t++)
        add_table(&parts, tables[t], rows, count);
    digest_conclude(&parts, &report);
    digest_compare(&parts, &report);
    report_free(&parts);
    return report;
}

static void says(const struct report *report, size_t note, const char *wanted)
{
    const char *const found = note < report->note_count ? report->notes[note] : "";
    if (strstr(found, wanted) == NULL)
        fail("note %zu is \"%s\", without \"%s\"", note, found, wanted);
}

static void shows(const struct report *report, const char *label, enum choice choice,
                  const char *wanted)
{
    const struct table *const table = &report->tables[0];
    for (size_t row = 0; row < table->row_count; row++) {
        const struct cell *const cells = table_row(table, row);
        if (cells[0].text != NULL && strstr(cells[0].text, label) != NULL &&
            strcmp(cells[1 + choice].text, wanted) == 0)
            return;
    }
    fail("no row \"%s\" has %s for %s", label, wanted, choice_names[choice]);
}

static void test_steady_figures(void)
{
    struct report report = digest(COUNT_OF(givens), 0, STEADY);

    says(&report, 0, "is 2.0 times as fast on 1 thread, and 1.5 times as slow on 16 threads.");
    says(&report, 1, "worst at churn on 1 thread: 2.0 times as slow.");
    says(&report, 2, "default, no cache is 20 times as slow, fair is about as fast.");
    says(&report, 3, "is 3 us to the default's 9 us, and it is 3.0 times as slow.");
    says(&report, 4, "91% full when it first refuses, and a buddy 48%.");
    shows(&report, "pair, 1 thread", CHOICE_MALLOC, "80.0");
    shows(&report, "pair, 16 threads", CHOICE_DEFAULT, "45.0");
    shows(&report, "pair, 1 thread", CHOICE_PAPER, "-");
    shows(&report, "forever: grants", CHOICE_MALLOC, "7k");
    report_free(&report);
}

static void test_noise(double spread)
{
    struct report report = digest(COUNT_OF(givens), 5, spread);
    says(&report, 0, "as fast (1 of 2 noisy) on 1 thread, and 1.5 times as slow on 16");
    says(&report, 1, "2.0 times as slow (noisy).");
    shows(&report, "churn, 1 thread", CHOICE_MALLOC, "~20.0");
    shows(&report, "churn, 1 thread", CHOICE_DEFAULT, "40.0");
    report_free(&report);

    report = digest(COUNT_OF(givens), 6, spread);
    says(&report, 1, "2.0 times as slow (noisy).");
    report_free(&report);

    report = digest(COUNT_OF(givens), 1, spread);
    says(&report, 2, "20 times as slow (noisy), fair is about as fast (noisy).");
    report_free(&report);

    report = digest(COUNT_OF(givens), 11, spread);
    says(&report, 3, "3.0 times as slow (noisy).");
    report_free(&report);
}

/* With only malloc's figure, the one note is the legend. */
static void test_missing_figures(void)
{
    struct report report = digest(1, 0, STEADY);
    says(&report, 0, "~ is too noisy");
    report_free(&report);
}

int main(void)
{
    test_steady_figures();
    test_noise(NOISY);
    test_noise(NAN);
    test_missing_figures();
    return 0;
}
