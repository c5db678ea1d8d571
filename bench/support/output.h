/* SPDX-License-Identifier: MIT */
/* Writes a file so that one of the same name survives until the new one is whole. */
#ifndef BENCH_OUTPUT_H
#define BENCH_OUTPUT_H

#include <stdio.h>

struct output {
    FILE *file;
    char *path;
    char *draft; /* NULL if the path is a device or a pipe, and is written directly */
};

/* Each fails the run if it cannot do its part. */
void output_open(struct output *output, const char *path);
void output_commit(struct output *output);

/* For use before a long run: fails it now if the path is one of its inputs, which end with
 * NULL, or could not be written. */
void output_check(const char *path, char *const *inputs);

#endif
