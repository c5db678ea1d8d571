/* SPDX-License-Identifier: MIT */
#include "commands/summary.h"

#include "run/replays.h"
#include "support/statistics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Only for the keys "target" and "met", which CSV and JSON were released with. */
struct target {
    enum { NO_TARGET, AT_LEAST, ABOVE, AT_MOST, BELOW } relation;
    double bound;
};

/* A measure compares a pool's rows with a peer's rows on the same work. */
struct measure {
    const char *name;
    const char *peer; /* NULL: the fastest on each row */
    enum { MEAN_SPEED, WORST_SPEED, WORST_TIME, REPLAY_SPEED } kind;
    struct target target;
};

static const struct measure measures[] = {
    {"mean speed over system", "system", MEAN_SPEED, {NO_TARGET, 0}},
    {"mean speed over jemalloc", "jemalloc", MEAN_SPEED, {NO_TARGET, 0}},
    {"mean speed over mimalloc", "mimalloc", MEAN_SPEED, {AT_LEAST, 2}},
    {"mean speed over tcmalloc", "tcmalloc", MEAN_SPEED, {AT_LEAST, 1.25}},
    {"mean speed over memkind", "memkind", MEAN_SPEED, {NO_TARGET, 0}},
    {"worst time over best peer", NULL, WORST_TIME, {AT_MOST, 1.75}},
    {"worst speed over system", "system", WORST_SPEED, {ABOVE, 1}},
    {"worst speed over memkind", "memkind", WORST_SPEED, {AT_LEAST, 4}},
    {"mean replay speed over system", "system", REPLAY_SPEED, {ABOVE, 1}},
};

static const struct column columns[] = {{"allocator", STYLE_TEXT},
                                        {"measure", STYLE_TEXT},
                                        {"value", STYLE_DECIMAL},
                                        {"target", STYLE_DATA},
                                        {"met", STYLE_DATA},
                                        {"over", STYLE_TEXT},
                                        {0}};

/* Takes over the text that says which rows the value covers. */
static void report_measure(struct report *report, const struct allocator *pool, const char *name,
                           double value, struct target target, char *over)
{
    static const char *const signs[] = {"", ">=", ">", "<=", "<"};
    const double bound = target.bound;
    const bool met[] = {false, value >= bound, value > bound, value <= bound, value < bound};

    /* The targets are for default flags. */
    const bool judged = target.relation != NO_TARGET && allocator_is_default_pool(pool);
    char *const wanted = formatted("%s %g", signs[target.relation], bound);

    if (!isnan(value)) {
        report_text(report, pool->name);
        report_text(report, name);
        report_number(report, value);
        report_text(report, judged ? wanted : NULL);
        report_text(report, !judged ? NULL : met[target.relation] ? "yes" : "no");
        report_text(report, over);
    }
    free(wanted);
    free(over);
}

static char *describe(const struct row *row)
{
    return formatted("%s, %u thread%s", row->label, row->work.threads,
                     row->work.threads == 1 ? "" : "s");
}

static double peer_rate(const struct rows *rows, const struct row *row, const char *peer)
{
    return peer != NULL ? rows_metric(rows, row, peer, METRIC_RATE)
                        : rows_best_peer_rate(rows, row);
}

static bool covers(const struct measure *measure, const struct row *row)
{
    const enum workload workload = row->work.workload;
    return measure->kind == REPLAY_SPEED ? workload == WORKLOAD_REPLAY && !row->job.on_budget
                                         : workload <= WORKLOAD_PRODUCER_CONSUMER;
}

static void take_measure(const struct rows *rows, const struct allocator *pool,
                         const struct measure *measure, struct report *report)
{
    struct geometric_mean mean = {0};
    const struct row *worst = NULL;
    double worst_speed = INFINITY;

    for (size_t i = 0; i < rows->count; i++) {
        const struct row *const row = &rows->each[i];
        if (strcmp(row->job.allocator.name, pool->name) != 0 || !covers(measure, row))
            continue;

        const double speed = row_rate(row) / peer_rate(rows, row, measure->peer);
        mean_add(&mean, speed);
        if (speed < worst_speed) {
            worst_speed = speed;
            worst = row;
        }
    }
    if (worst == NULL)
        return;

    if (measure->kind == MEAN_SPEED || measure->kind == REPLAY_SPEED)
        report_measure(report, pool, measure->name, mean_value(&mean), measure->target,
                       formatted("%zu row%s", mean.count, mean.count == 1 ? "" : "s"));
    else
        report_measure(report, pool, measure->name,
                       measure->kind == WORST_TIME ? 1 / worst_speed : worst_speed, measure->target,
                       describe(worst));
}

static bool has_measure(const struct allocator *peer)
{
    for (size_t m = 0; m < COUNT_OF(measures); m++) {
        if (measures[m].peer != NULL && strcmp(measures[m].peer, peer->name) == 0)
            return true;
    }
    return false;
}

static void summarize_pool(const struct rows *rows, const struct allocator *pool,
                           const struct allocators *allocators, struct report *report)
{
    for (size_t m = 0; m < COUNT_OF(measures); m++)
        take_measure(rows, pool, &measures[m], report);

    for (size_t i = 0; i < allocators->count; i++) {
        const struct allocator *const peer = &allocators->each[i];
        if (peer->family == FAMILY_POOL || has_measure(peer))
            continue;

        char *const name = formatted("mean speed over %s", peer->name);
        const struct measure measure = {name, peer->name, MEAN_SPEED, {NO_TARGET, 0}};
        take_measure(rows, pool, &measure, report);
        free(name);
    }
}

void summarize_throughput(const struct rows *rows, const struct allocators *allocators,
                          struct report *report)
{
    report_table(report, "summary",
                 "Summary of pair, churn and producer-consumer, and of replay (geometric means)",
                 columns);
    for (size_t i = 0; i < allocators->count; i++) {
        if (allocators->each[i].family == FAMILY_POOL)
            summarize_pool(rows, &allocators->each[i], allocators, report);
    }
}

static void summarize_pool_at(const struct rows *rows, const struct allocator *pool,
                              unsigned threads, double budget, struct report *report)
{
    const struct replays replays = replays_sum_up(rows, pool, threads, budget);

    report_text(report, pool->name);
    report_number(report, threads);
    report_number(report, budget);
    report_number(report, replays.over_peer);
    report_number(report, replays.ns_per_op);
    report_text(report, replays.worst_trace);
    report_number(report, replays.worst_over_peer);
    report_number(report, (double)replays.measured);
    report_number(report, (double)replays.refused);
}

void summarize_budgets(const struct rows *rows, const struct options *options,
                       struct report *report)
{
    static const struct column budget_columns[] = {
        {"allocator", STYLE_TEXT},          {"threads", STYLE_COUNT},
        {"budget", STYLE_SETTING},          {"over_peer", STYLE_DECIMAL},
        {"ns_per_op", STYLE_DECIMAL},       {"worst_trace", STYLE_TEXT},
        {"worst_over_peer", STYLE_DECIMAL}, {"measured", STYLE_COUNT},
        {"refused", STYLE_COUNT},           {0}};

    report_table(
        report, "budgets",
        "Geometric means over the traces not refused (over_peer: time over the fastest peer's)",
        budget_columns);
    for (size_t a = 0; a < options->allocators.count; a++) {
        const struct allocator *const pool = &options->allocators.each[a];
        for (size_t t = 0; t < options->thread_counts && pool->family == FAMILY_POOL; t++) {
            for (size_t b = 0; b < options->budget_count; b++)
                summarize_pool_at(rows, pool, options->threads[t], options->budgets[b], report);
        }
    }
}

void summarize_contention(const struct rows *rows, struct report *report)
{
    report_table(report, "summary", "Summary, against the hand-written budget", columns);
    for (size_t i = 0; i < rows->count; i++) {
        const struct row *const row = &rows->each[i];
        const struct allocator *const pool = &row->job.allocator;
        if (pool->family != FAMILY_POOL)
            continue;

        report_measure(report, pool, "speed over budget",
                       row_rate(row) / peer_rate(rows, row, "budget"),
                       (struct target){AT_LEAST, 0.8}, describe(row));
        if (row->work.workload != WORKLOAD_NOWAIT)
            report_measure(report, pool, "worst wait over budget",
                           row->result.metrics[METRIC_WORST] /
                               rows_metric(rows, row, "budget", METRIC_WORST),
                           (struct target){BELOW, 1}, describe(row));
    }
}
