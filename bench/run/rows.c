/* SPDX-License-Identifier: MIT */
#include "run/rows.h"

#include "run/launch.h"
#include "support/os.h"
#include "support/statistics.h"
#include "support/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_row(struct rows *rows, const struct options *options, struct work work,
                    const struct allocator *allocator)
{
    rows->each = grow(rows->each, rows->count, sizeof *rows->each);
    struct row *const row = &rows->each[rows->count++];

    *row = (struct row){.work = work};
    snprintf(row->label, sizeof row->label, "%s%s%s", workload_names[work.workload],
             work.trace != NULL ? " " : "", work.trace != NULL ? work.trace->name : "");

    const double need = plan_job(&row->job, options, &work, allocator);
    if (row->job.on_budget && row->job.config.capacity == 0) {
        row->result.outcome = OUTCOME_REFUSED;
    } else if (work.workload == WORKLOAD_TICKETS && allocator->family != FAMILY_POOL) {
        row->result.outcome = OUTCOME_ABSENT;
        snprintf(row->result.cause, sizeof row->result.cause, "only a pool has tickets");
    } else if (need > os_usable_memory()) {
        row->result.outcome = OUTCOME_TOO_LARGE;
        snprintf(row->result.cause, sizeof row->result.cause, "it needs %s, and may use %s",
                 bytes_label(need).text, bytes_label(os_usable_memory()).text);
    }
}

void rows_add(struct rows *rows, const struct options *options, struct work work,
              const struct allocators *allocators)
{
    for (size_t i = 0; i < allocators->count; i++) {
        const struct allocator *const allocator = &allocators->each[i];
        const bool on_budget =
            options->budget_count > 0 && work.trace != NULL && allocator->family == FAMILY_POOL;

        for (size_t b = 0; b < (on_budget ? options->budget_count : 1); b++) {
            work.budget = on_budget ? options->budgets[b] : 0;
            add_row(rows, options, work, allocator);
        }
    }
}

void rows_add_each_count(struct rows *rows, const struct options *options, struct work work,
                         const struct allocators *allocators)
{
    for (size_t i = 0; i < options->thread_counts; i++) {
        work.threads = options->threads[i];
        rows_add(rows, options, work, allocators);
    }
}

static void take_medians(struct row *row, const struct result *runs, unsigned count)
{
    const bool measured = row->result.outcome == OUTCOME_MEASURED;
    double *const values = allocate(count, sizeof *values);

    for (unsigned metric = 0; metric < METRIC_COUNT; metric++) {
        for (unsigned run = 0; run < count; run++)
            values[run] = runs[run].metrics[metric];
        const double middle = measured ? median(values, count) : NAN;
        row->result.metrics[metric] = middle;
        if (metric == METRIC_RATE) /* median has sorted the values */
            row->spread_percent = count > 1 ? 100 * (values[count - 1] - values[0]) / middle : NAN;
    }
    free(values);
}

static void explain(const struct row *row, struct report *report)
{
    const char *const name = row->job.allocator.name;
    const char *const cause = row->result.cause;
    char *what = formatted("%s on %s with %u thread%s", name, row->label, row->work.threads,
                           row->work.threads == 1 ? "" : "s");
    if (row->job.on_budget)
        extend(&what, formatted(" at a budget of %g", row->work.budget));

    if (row->result.outcome == OUTCOME_ABSENT) {
        const char *const library = row->job.allocator.library;
        report_note(report, formatted("%s is absent: %s%s%s.", name, library,
                                      library[0] != '\0' ? " " : "", cause));
    } else if (row->result.outcome == OUTCOME_TOO_LARGE) {
        report_note(report, formatted("This machine cannot hold %s: %s.", what, cause));
    } else if (row->result.outcome == OUTCOME_FAILED) {
        complain("%s failed: %s", what, cause);
        report->failed = true;
    }
    free(what);
}

void rows_measure(struct rows *rows, const struct options *options, struct report *report)
{
    const unsigned repeat = options->repeat;
    struct result *const runs = allocate(rows->count * repeat, sizeof *runs);

    for (unsigned round = 0; round < repeat; round++) {
        for (size_t i = 0; i < rows->count; i++) {
            struct row *const row = &rows->each[i];
            if (row->result.outcome != OUTCOME_MEASURED)
                continue;
            progress("[%zu/%zu] %s, %s, threads: %u", round * rows->count + i + 1,
                     repeat * rows->count, row->label, row->job.allocator.name, row->work.threads);
            row->result = runs[i * repeat + round] = launch(&row->job, row->work.trace);
        }
    }
    for (size_t i = 0; i < rows->count; i++) {
        take_medians(&rows->each[i], &runs[i * repeat], repeat);
        explain(&rows->each[i], report);
    }
    free(runs);
}

/* The budget does not count, since peers have none. */
static bool same_work(const struct row *one, const struct row *other)
{
    const struct work *const a = &one->work;
    const struct work *const b = &other->work;
    return a->workload == b->workload && a->threads == b->threads && a->trace == b->trace &&
           a->live == b->live && a->active == b->active;
}

double rows_metric(const struct rows *rows, const struct row *like, const char *name,
                   enum metric metric)
{
    for (size_t i = 0; i < rows->count; i++) {
        const struct row *const row = &rows->each[i];
        if (same_work(row, like) && strcmp(row->job.allocator.name, name) == 0)
            return row->result.metrics[metric];
    }
    return NAN;
}

double rows_best_peer_rate(const struct rows *rows, const struct row *like)
{
    double best = NAN;
    for (size_t i = 0; i < rows->count; i++) {
        if (rows->each[i].job.allocator.family != FAMILY_POOL && same_work(&rows->each[i], like))
            best = fmax(best, row_rate(&rows->each[i]));
    }
    return best;
}

double row_rate(const struct row *row)
{
    return row->result.metrics[METRIC_RATE];
}

double row_ns_per_op(const struct row *row)
{
    return NS_PER_SECOND / row_rate(row);
}

const char *row_status(const struct row *row)
{
    static const char *const words[] = {[OUTCOME_MEASURED] = "",
                                        [OUTCOME_ABSENT] = "absent",
                                        [OUTCOME_TOO_LARGE] = "too large",
                                        [OUTCOME_REFUSED] = "refused",
                                        [OUTCOME_FAILED] = "failed"};
    return words[row->result.outcome];
}
