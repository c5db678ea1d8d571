/* SPDX-License-Identifier: MIT */
/* Runs a job in a new process, so that no allocator inherits the state or the memory of another. */
#ifndef BENCH_LAUNCH_H
#define BENCH_LAUNCH_H

#include "job/job.h"
#include "trace/trace.h"

/* The trace is NULL unless the job replays one. */
struct result launch(const struct job *job, const struct trace *trace);

#endif
