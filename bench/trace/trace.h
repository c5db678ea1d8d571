/* SPDX-License-Identifier: MIT */
/* Reads allocation traces, in the format of doc/traces.md. */
#ifndef BENCH_TRACE_H
#define BENCH_TRACE_H

#include "trace/turns.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define TRACE_SIGNATURE "quadpool-trace"
#define TRACE_VERSION "2"

enum op_kind { OP_ALLOC, OP_RESIZE, OP_FREE };

struct op {
    uint64_t size; /* 0 for a free */
    uint32_t slot; /* stands for the ID, and indexes an array */
    enum op_kind kind;
};

struct trace {
    char *name; /* fit to print */
    struct op *ops;
    size_t op_count;
    struct turns turns;
    uint32_t slot_count;
    uint64_t peak_bytes; /* requested, and live at once */
    uint64_t largest_request;
};

struct traces {
    struct trace *each;
    size_t count;
};

struct trace_error {
    uint64_t line;
    char cause[200];
};

/* On failure there is nothing to free. */
bool trace_read(FILE *file, struct trace *trace, struct trace_error *error);

/* Reads a file, or standard input for "-". Fails the run if that is no trace. */
struct trace trace_load(const char *path);

void trace_free(struct trace *trace);

uint32_t traces_most_threads(const struct traces *traces);

#endif
