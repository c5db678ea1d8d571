/* The moves of the explored system: its threads, their store buffers and the timer. */
#ifndef EXPLORE_SCHEDULER_H
#define EXPLORE_SCHEDULER_H

#include "schedule.h"
#include "world.h"

enum { MAX_MOVES = MAX_THREADS * (BUFFER_STORES + MAX_OPS / 2) + 1 };

/* How it is decided whether an atomic access is a choice point. */
enum choosing { CHOOSE_SHARED, CHOOSE_ALL, CHOOSE_AS_RECORDED, CHOOSE_NONE };

/* Creates the world, and runs what precedes OP_GO in each script. */
void scheduler_start(void);
/* Lists the possible moves. There are none once every script has ended; a deadlock is a violation.
 */
unsigned scheduler_moves(struct move moves[MAX_MOVES]);
/* Makes a possible move, and checks the state that it leads to. */
/* Returns the shared object that the move read or wrote in memory, or 0. */
uintptr_t scheduler_move(struct move move, enum choosing how);
/* When no move is left: threads exit, what they held is freed, and the pools must be whole. */
void scheduler_finish(void);

#endif
