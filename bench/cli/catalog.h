/* SPDX-License-Identifier: MIT */
/* What the command line knows of each command. A new one needs a row here, a place among the sets
 * of commands in cli/values.c, and a function in commands/main.c. */
#ifndef BENCH_CATALOG_H
#define BENCH_CATALOG_H

#include "run/options.h"

struct command_entry {
    const char *name;
    const char *usage;   /* what follows the name */
    const char *summary; /* fits beside the name on one line */
    const char *about;   /* whole lines */
    bool takes_program;  /* the operands are a command line */

    /* Defaults, as they would be typed; NULL if the command has no use for one. */
    const char *allocators;
    const char *threads;
    const char *sizes;
};

extern const struct command_entry catalog[COMMAND_COUNT];

#endif
