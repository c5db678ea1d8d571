/* SPDX-License-Identifier: MIT */
/* What the overview makes of the tables of its parts. */
#ifndef BENCH_DIGEST_H
#define BENCH_DIGEST_H

#include "report/report.h"

/* Adds one table for people, with a column for each choice, and notes on how to read it. */
void digest_compare(const struct report *parts, struct report *report);

/* Adds a note for each conclusion that the figures allow. The two reports may be one. */
void digest_conclude(const struct report *parts, struct report *report);

#endif
