/* SPDX-License-Identifier: MIT */
#ifndef BENCH_HELP_H
#define BENCH_HELP_H

#include "run/options.h"

/* Every command, and every option. */
void print_help(void);

/* One command, with the options that it takes and its defaults. */
void print_command_help(enum command command);

#endif
