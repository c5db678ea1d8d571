/* SPDX-License-Identifier: MIT */
/* The overview: a short run of the other commands. */
#include "commands/commands.h"

#include "cli/parse.h"
#include "cli/values.h"

static const struct {
    enum command command;
    command_function *run;
    const char *allocators;
    const char *threads;
} parts[] = {
    {COMMAND_THROUGHPUT, run_throughput, "exact,buddy,paper,system", "1,16"},
    {COMMAND_CONTENTION, run_contention, "exact,buddy,paper,budget", "16"},
    {COMMAND_FRAGMENTATION, run_fragmentation, "exact,buddy,paper", "16"},
    {COMMAND_REPLAY, run_replay, "exact,buddy,paper", "1"},
};

void run_overview(const struct options *options, const struct traces *traces, struct report *report)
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

    report_note(report, formatted("exact and buddy are the two placements, with default flags."));
    report_note(report,
                formatted("paper is the system of Zhao and Sanan: BUDDY | STEPWISE | NO_CACHE."));
    report_note(report,
                formatted("budget is malloc behind a count of bytes, a mutex and a broadcast."));
}
