/* SPDX-License-Identifier: MIT */
/* Turns the command line into options. */
#ifndef BENCH_PARSE_H
#define BENCH_PARSE_H

#include "run/options.h"

/* Exits after --help, --version or a mistake. */
void options_parse(struct options *options, int argc, char **argv);

/* Gives every choice that is still open the default of options->command. */
void options_complete(struct options *options);

#endif
