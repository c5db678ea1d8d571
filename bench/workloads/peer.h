/* SPDX-License-Identifier: MIT */
/* Checks that a preloaded library serves malloc, or the system's would be timed in its name. */
#ifndef BENCH_PEER_H
#define BENCH_PEER_H

/* Abandons the job as absent unless it does. */
void peer_check(const char *library);

/* Abandons the job as absent, for a library that could not be loaded. */
_Noreturn void peer_missing(const char *library);

#endif
