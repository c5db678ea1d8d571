/* SPDX-License-Identifier: MIT */
/* Runs a trace on a pool, untimed, and checks what the pool does. Each thread of the trace is
 * played by a thread of its own, in the order of the trace. */
#ifndef BENCH_PLAYER_H
#define BENCH_PLAYER_H

#include "trace/relay.h"
#include "trace/trace.h"

#include <quadpool.h>

struct held_block {
    unsigned char *data; /* NULL if the slot is vacant, or its request was refused */
    size_t size;
};

struct player {
    const struct trace *trace;
    quadpool *pool;
    unsigned char *memory;     /* where the pool starts */
    struct held_block *blocks; /* by slot */
    struct relay *relay;
    bool threaded;
    bool disowns;          /* so that any thread may free a block of an owned pool */
    bool stops_at_refusal; /* the caller may set it */
    size_t turn;
    size_t goal;
    size_t played;
    size_t refusals;
    size_t first_refusal; /* the number of that operation, from 1 */
    size_t high_water;    /* the furthest offset at which a request has ended */
};

/* NULL, or why there can be no such pool. An open player must not be moved. */
const char *player_open(struct player *player, const struct trace *trace,
                        const struct quadpool_config *config);

/* Plays until so many operations have been played. A block that was changed fails the run. */
void player_play(struct player *player, size_t goal);

/* Frees the blocks that are still live, and goes back to the first operation. */
void player_rewind(struct player *player);

/* A broken invariant fails the run. The counts stay readable. */
void player_close(struct player *player);

#endif
