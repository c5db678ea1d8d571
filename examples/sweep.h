/* Runs a client on ever larger pools, and then subpools. It must run out of memory cleanly on those
 * that are too small, get the right answer on one, and give back every block either way. */
#ifndef EXAMPLES_SWEEP_H
#define EXAMPLES_SWEEP_H

#include <quadpool.h>

enum outcome { RIGHT_ANSWER, OUT_OF_MEMORY, WRONG };

/* Returns an exit status. */
int sweep(enum outcome (*client)(quadpool *pool));

#endif
