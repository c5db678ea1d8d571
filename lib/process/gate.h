/* SPDX-License-Identifier: MIT */
/* Keeps a fork apart from whatever changes the set of pools, or visits a pool for an exiting
 * thread.
 *
 * The process mutex is not held across a fork, or while anybody waits for a pool's. So a fork
 * cannot hold up a thread's exit, nor one pool another. All these are called with that mutex held.
 */
#ifndef QUADPOOL_PROCESS_GATE_H
#define QUADPOOL_PROCESS_GATE_H

#include "pool/pool.h"

/* From when a fork is first prepared until it has ended. */
bool quadpool_gate_is_shut(void);
/* Waits until it is open and nobody visits the pool, which may be NULL. May drop the mutex. */
void quadpool_gate_pass(const quadpool *pool);

/* The gate is open. A pool outlives its visits. */
void quadpool_gate_begin_visit(quadpool *pool);
void quadpool_gate_end_visit(quadpool *pool);

/* Waits for any other fork, and then for all visits to end. May drop the mutex. */
void quadpool_gate_shut(void);
void quadpool_gate_open(void);

#endif
