/* SPDX-License-Identifier: MIT */
/* The commands. Each that reports adds its tables, and sets report->failed if a run failed. */
#ifndef BENCH_COMMANDS_H
#define BENCH_COMMANDS_H

#include "run/options.h"
#include "trace/trace.h"

/* The traces are those named, or the sample if the command replays and none is named. */
typedef void command_function(const struct options *options, const struct traces *traces,
                              struct report *report);

command_function run_overview;
command_function run_throughput;
command_function run_contention;
command_function run_fragmentation;
command_function run_tenants;
command_function run_cliffs;
command_function run_replay;
command_function run_size;

/* Each runs a program, and returns the exit status. */
int run_record(const struct options *options);
int run_on_pool(const struct options *options);

#endif
