/* SPDX-License-Identifier: MIT */
/* What a request under contention does alike, whether a thread waits for it or a ticket. */
#ifndef BENCH_WAITING_H
#define BENCH_WAITING_H

#include "workloads/crew.h"

/* Touches the block, then spins for so long, or yields if that is 0. */
void waiting_hold(void *block, int64_t hold_ns);

/* Counts the time that a request took, given the phases in which it began and ended. */
void waiting_note(struct worker *worker, int64_t waited_ns, enum phase before, enum phase after);

#endif
