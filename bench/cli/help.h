/* SPDX-License-Identifier: MIT */
#ifndef BENCH_HELP_H
#define BENCH_HELP_H

void print_help(void);

#endif
