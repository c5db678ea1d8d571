/* SPDX-License-Identifier: MIT */
/* The barrier that lets the owners of seats do without a fence, and what happens if the system
 * takes it away. That is one matter for the whole process. */
#ifndef QUADPOOL_THREAD_BARRIER_H
#define QUADPOOL_THREAD_BARRIER_H

#include "thread/seat.h"

/* Finds out whether there is a barrier. It precedes the first seat, with no mutex held. */
void quadpool_barrier_prepare(void);

/* For these two, the caller holds the mutex of the seats' pool. */

/* Lets the calling thread's own seat run, fenced if it has to be. */
void quadpool_barrier_start_seat(struct seat *seat);
/* After this, the owner of a seat that was stopped before it either sees that, or has an intent
 * that the caller can see. */
void quadpool_barrier_run(void);

#endif
