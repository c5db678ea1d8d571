/* SPDX-License-Identifier: MIT */
/* The measuring process. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

/* Receives a job, runs it and sends the result. Returns an exit status. */
int measure_main(void);

#endif
