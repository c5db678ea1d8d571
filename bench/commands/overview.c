/* SPDX-License-Identifier: MIT */
/* The overview: a short run of the other commands, and what follows from it. */
#include "commands/commands.h"

#include "cli/parse.h"
#include "cli/values.h"
#include "commands/digest.h"

#include <string.h>

#define SCREEN_WIDTH 100
#define QUOTED(text) #text
#define AS_TYPED(number) QUOTED(number)

static const struct {
    enum command command;
    command_function *run;
    const char *allocators;
    const char *threads;
} parts[] = {
    {COMMAND_THROUGHPUT, run_throughput, POOL_CHOICES ",system", "1," AS_TYPED(MANY_THREADS)},
    {COMMAND_CONTENTION, run_contention, POOL_CHOICES ",budget", AS_TYPED(MANY_THREADS)},
    {COMMAND_FRAGMENTATION, run_fragmentation, POOL_CHOICES, AS_TYPED(MANY_THREADS)},
    {COMMAND_REPLAY, run_replay, POOL_CHOICES, "1"},
};

static void run_parts(const struct options *options, const struct traces *traces,
                      struct report *report)
{
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        struct options part = *options;
        part.command = parts[i].command;
        part.brief = true;
        option_set(&part, OPTION_ALLOCATORS, parts[i].allocators);
        option_set(&part, OPTION_THREADS, parts[i].threads);
        options_complete(&part);
        parts[i].run(&part, traces, report);
    }
}

/* Turns spaces into line breaks, so that the text fits the screen. A remark in brackets stays
 * with the word before it. */
static void wrap(char *text)
{
    char *space = NULL;
    bool in_brackets = false;

    for (char *line = text; *text != '\0'; text++) {
        in_brackets = *text == '(' || (in_brackets && *text != ')');
        if (*text == ' ' && !in_brackets && text[1] != '(')
            space = text;
        if (text - line >= SCREEN_WIDTH && space != NULL) {
            *space = '\n';
            line = space + 1;
            space = NULL;
        }
    }
}

static void report_for_people(const struct report *measured, struct report *report)
{
    digest_compare(measured, report);
    for (size_t i = 0; i < measured->note_count; i++) {
        /* The table shows as much, and has no allocator of that name. */
        if (strstr(measured->notes[i], "budget is absent") == NULL)
            report_note(report, formatted("%s", measured->notes[i]));
    }
    report_note(report, formatted("%s", ""));
    digest_conclude(measured, report);
    for (size_t i = 0; i < report->note_count; i++)
        wrap(report->notes[i]);
    report->failed = measured->failed;
}

void run_overview(const struct options *options, const struct traces *traces, struct report *report)
{
    if (options->format == FORMAT_TABLE) {
        struct report measured = {0};
        run_parts(options, traces, &measured);
        report_for_people(&measured, report);
        report_free(&measured);
        return;
    }

    run_parts(options, traces, report);
    report_note(report, formatted("exact and buddy are the two placements, with default flags."));
    report_note(report,
                formatted("paper is the system of Zhao and Sanan: BUDDY | STEPWISE | NO_CACHE."));
    report_note(report,
                formatted("budget is malloc behind a count of bytes, a mutex and a broadcast."));
    digest_conclude(report, report);
}
