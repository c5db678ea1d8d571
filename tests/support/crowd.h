/* Many threads that make random calls on one pool, fill every block and verify it before it goes
 * back. They pass blocks to each other, wait for blocks, sets, growth and tickets, time out, exit
 * and are cancelled and replaced. With QUADPOOL_PARENT they work in subpools: see estate.h. */
#ifndef TESTS_CROWD_H
#define TESTS_CROWD_H

#include <quadpool.h>

struct crowd_plan {
    quadpool *pool; /* empty and open */
    unsigned flags; /* of the pool */
    size_t threads;
    size_t largest; /* request; with subpools, it divides a twelfth of the capacity */
    uint64_t seed;

    /* The run lasts until all three are reached. */
    uint64_t operations, rounds;
    int64_t duration_ns;

    /* Called in each round by the thread that runs the crowd; may be NULL. */
    void (*meanwhile)(quadpool *pool);
};

struct crowd_tally {
    uint64_t operations; /* calls that allocate, resize or free */
    uint64_t verified;   /* blocks */
    uint64_t tickets;    /* that had to wait */
    uint64_t sets;       /* granted */
    uint64_t refusals, timeouts, cancellations, exits, checks;

    /* Only with subpools. */
    uint64_t too_big, closed_out; /* requests */
    uint64_t evictions, rebuilds, forks;
};

/* Returns when every thread has ended and every block has been freed. */
struct crowd_tally run_crowd(const struct crowd_plan *plan);

#endif
