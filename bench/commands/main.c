/* SPDX-License-Identifier: MIT */
/* quadpool-bench: measures pools, and sizes them. doc/bench.md has a map of its files. */
#include "config.h"

#include "commands/commands.h"

#include "cli/parse.h"
#include "commands/companion.h"
#include "support/output.h"
#include "workloads/measure.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static struct traces load_traces(const struct options *options)
{
    struct traces traces = {allocate(options->operand_count + 1, sizeof *traces.each), 0};
    for (; traces.count < options->operand_count; traces.count++) {
        progress("reading %s", options->operands[traces.count]);
        traces.each[traces.count] = trace_load(options->operands[traces.count]);
    }
    const bool replays = options->workloads & BIT(WORKLOAD_REPLAY);
    if (traces.count == 0 && (replays || options->command == COMMAND_OVERVIEW))
        traces.each[traces.count++] = load_sample_trace();
    return traces;
}

static int run_and_report(const struct options *options)
{
    static command_function *const functions[COMMAND_COUNT] = {
        [COMMAND_OVERVIEW] = run_overview,     [COMMAND_THROUGHPUT] = run_throughput,
        [COMMAND_CONTENTION] = run_contention, [COMMAND_FRAGMENTATION] = run_fragmentation,
        [COMMAND_TENANTS] = run_tenants,       [COMMAND_CLIFFS] = run_cliffs,
        [COMMAND_REPLAY] = run_replay,         [COMMAND_SIZE] = run_size,
    };
    static void (*const printers[])(const struct report *) = {
        [FORMAT_TABLE] = print_tables, [FORMAT_CSV] = print_csv, [FORMAT_JSON] = print_json};

    const struct traces traces = load_traces(options);
    struct report report = {0};
    functions[options->command](options, &traces, &report);
    progress_clear();
    printers[options->format](&report);
    if (report.ending != NULL)
        printf("\n%s\n", report.ending);
    if (fflush(stdout) != 0 || ferror(stdout))
        fail("cannot write the results: %s", write_error(errno));

    const int status = report.failed ? EXIT_FAILURE : EXIT_SUCCESS;
    report_free(&report);
    for (size_t i = 0; i < traces.count; i++)
        trace_free(&traces.each[i]);
    free(traces.each);
    return status;
}

static void do_nothing(int signal_number)
{
    (void)signal_number;
}

/* A write past ulimit -f then fails, and can be explained. SIG_IGN would pass to children. */
static void outlive_file_size_limit(void)
{
    struct sigaction action;
    sigaction(SIGXFSZ, NULL, &action);
    if (action.sa_handler != SIG_IGN)
        sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = do_nothing}, NULL);
}

int main(int argc, char **argv)
{
    static struct options options;

    signal(SIGCHLD, SIG_DFL); /* if it came ignored, the status of every child would be lost */
    if (argc == 2 && strcmp(argv[1], MEASURE_ARGUMENT) == 0)
        return measure_main();

    outlive_file_size_limit();
    options_parse(&options, argc, argv);
    if (options.output != NULL)
        output_check(options.output, options.operands);
    if (options.command == COMMAND_RUN)
        return run_on_pool(&options);
    return options.command == COMMAND_RECORD ? run_record(&options) : run_and_report(&options);
}
