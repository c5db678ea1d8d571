/* SPDX-License-Identifier: MIT */
/* The file that a preloaded library shares with quadpool-bench. A variable of the environment
 * names it, and it starts with a census. */
#ifndef BENCH_PRELOAD_SESSION_H
#define BENCH_PRELOAD_SESSION_H

#include "preload/census.h"

#pragma GCC visibility push(hidden)

#define SESSION_BYTES 65536 /* a multiple of any page size */

/* Maps so much of the file, once, or returns NULL. Calls must not overlap. */
void *session_join(const char *variable);

/* NULL until the process has joined. */
struct census *session_census(void);

/* Opens the file for appending. No descriptor is kept, since the program might close it. */
int session_open(void);

/* Why a program that is started with this environment would be lost, if it did not arrive. */
enum loss session_risk(char *const *environment);

/* Cheap enough for every allocation. */
void session_note_served(void);

/* Counts this process as lost. */
void session_note_loss(enum loss loss);

#pragma GCC visibility pop

#endif
