/* SPDX-License-Identifier: MIT */
/* The three forms of a report, on standard output. */
#ifndef BENCH_PRINT_H
#define BENCH_PRINT_H

#include "report/report.h"

enum format { FORMAT_TABLE, FORMAT_CSV, FORMAT_JSON };

void print_tables(const struct report *report);
void print_csv(const struct report *report);
void print_json(const struct report *report);

#endif
