/* SPDX-License-Identifier: MIT */
/* Finds the files that come with the program, in the build tree or installed. */
#ifndef BENCH_COMPANION_H
#define BENCH_COMPANION_H

#include "trace/trace.h"

/* Each fails the run if the file is missing. The caller frees the result. */
struct trace load_sample_trace(void);
char *find_library(const char *name);

#endif
