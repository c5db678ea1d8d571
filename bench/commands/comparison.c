/* SPDX-License-Identifier: MIT */
/* The overview's table for people: the choices side by side. */
#include "commands/digest.h"

#include "support/text.h"

#include <math.h>
#include <stdlib.h>

static char *value_text(double value, enum style style)
{
    switch (style) {
    case STYLE_TIME:
        return formatted("%s", time_label(value).text);
    case STYLE_BYTES:
        return formatted("%s", bytes_label(value).text);
    case STYLE_PERCENT:
        return formatted("%.1f%%", value);
    case STYLE_COUNT:
        return value < 1000 ? formatted("%.0f", value) : formatted("%.0fk", value / 1000);
    case STYLE_RATIO:
        return formatted("%.2f", value);
    default:
        return formatted("%.*f", value < 1000 ? 1 : 0, value);
    }
}

static void add_figures(const struct report *parts, const char *label, struct subject subject,
                        enum style style, struct report *report)
{
    char *const indented = formatted("  %s", label);
    report_text(report, indented);
    free(indented);

    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++) {
        const struct figure figure = figure_of(parts, subject, choice);
        char *text = formatted("%s", figure.noisy ? "~" : "");
        extend(&text, isfinite(figure.value) ? value_text(figure.value, style) : formatted("-"));
        report_text(report, text);
        free(text);
    }
}

static void add_heading(const char *heading, struct report *report)
{
    for (unsigned blank = 0; blank <= CHOICE_COUNT; blank++)
        report_text(report, NULL);
    report_text(report, heading);
    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++)
        report_text(report, choice_names[choice]);
}

static void add_speeds(const struct report *parts, struct report *report)
{
    struct subject work;
    for (size_t i = 0; figures_timed_work(parts, i, &work); i++) {
        char *const label =
            formatted("%s, %u thread%s", work.workload, work.threads, work.threads == 1 ? "" : "s");
        add_figures(parts, label, work, STYLE_DECIMAL, report);
        free(label);
    }
}

static void add_contention(const struct report *parts, struct report *report)
{
    static const struct {
        const char *label;
        const char *workload;
        const char *column;
        enum style style;
    } lines[] = {
        {"nowait: grants a second", "nowait", "ops_per_s", STYLE_COUNT},
        {"  refused", "nowait", "refusals_percent", STYLE_PERCENT},
        {"timeout: grants a second", "timeout", "ops_per_s", STYLE_COUNT},
        {"  timed out", "timeout", "timeouts_percent", STYLE_PERCENT},
        {"forever: grants a second", "forever", "ops_per_s", STYLE_COUNT},
        {"  found the mutex taken", "forever", "contended_percent", STYLE_PERCENT},
        {"  slept", "forever", "waits_percent", STYLE_PERCENT},
        {"  wait, 99th percentile", "forever", "p99_ns", STYLE_TIME},
        {"  wait, worst", "forever", "worst_ns", STYLE_TIME},
        {"  fairness (1 is even)", "forever", "fairness", STYLE_RATIO},
        {"tickets: grants a second", "tickets", "ops_per_s", STYLE_COUNT},
    };

    char *const heading = formatted("Too small for %d threads", MANY_THREADS);
    add_heading(heading, report);
    free(heading);
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        add_figures(parts, lines[i].label,
                    (struct subject){"contention", lines[i].column, lines[i].workload, 0},
                    lines[i].style, report);
}

void digest_compare(const struct report *parts, struct report *report)
{
    static struct column columns[1 + CHOICE_COUNT + 1] = {
        {"With room: ns for an operation", STYLE_TEXT}};
    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++)
        columns[1 + choice] = (struct column){choice_names[choice], STYLE_SETTING};

    report_table(report, "overview", NULL, columns);
    add_speeds(parts, report);
    add_contention(parts, report);
    add_heading("Memory", report);
    add_figures(parts, "full at the first refusal",
                (struct subject){"fragmentation", "full_percent", NULL, 0}, STYLE_PERCENT, report);
    add_figures(parts, "peak use in the replay",
                (struct subject){"replay", "peak_used_bytes", NULL, 0}, STYLE_BYTES, report);

    report_note(report, formatted("~ is too noisy to trust: its runs differ in speed by over %d%%, "
                                  "or there was only one.",
                                  MOST_SPREAD_PERCENT));
    report_note(report, formatted("paper is BUDDY | STEPWISE | NO_CACHE. Where it is too small, "
                                  "malloc is behind a byte count."));
}
