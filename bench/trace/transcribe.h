/* SPDX-License-Identifier: MIT */
/* Turns the recorder's log into the lines of a trace. */
#ifndef BENCH_TRANSCRIBE_H
#define BENCH_TRANSCRIBE_H

#include <stdint.h>
#include <stdio.h>

struct transcript {
    uint64_t operations;
    uint32_t processes; /* that allocated */
};

/* The log is the whole file, mapped. Processes that are still running may go on adding to it. */
struct transcript transcribe(const void *log, size_t size, FILE *trace);

#endif
