/* What is explored: a few threads, each with a script of calls, on one or two tiny pools. */
#ifndef EXPLORE_SCENARIO_H
#define EXPLORE_SCENARIO_H

#include "quadpool.h"

enum { MAX_THREADS = 4, MAX_POOLS = 2, MAX_SLOTS = 16, MAX_OPS = 64 };

/* Sizes are in units of min_block. A set of units fits one word, with a bit to spare. */
enum { UNIT = 4, UNITS_LIMIT = 64 };

/* The clock moves by this much at a time. It is also how long a waiter may be overtaken. */
#define TICK QUADPOOL_MSEC(1)

enum verb {
    OP_END,
    OP_GO,          /* what precedes it in a script is run first, with nothing interleaved */
    OP_OR,          /* joins calls of which the thread makes any one */
    OP_POST,        /* raises a flag, as the program's own synchronisation would */
    OP_AWAIT,       /* blocks until it is raised */
    OP_AWAIT_SLEEP, /* blocks until a thread sleeps in a call */
    OP_EXIT,
    OP_ALLOC,
    OP_CLOSE,
    OP_REOPEN,
    OP_DRAIN,
    OP_DESTROY,
    OP_TRIM,
    OP_CHECK,
    /* These act on the block in a slot, and are skipped if its allocation failed. */
    OP_FREE,
    OP_REALLOC,
    OP_DISOWN,
    OP_ADOPT
};

struct op {
    enum verb verb;
    unsigned slot; /* a variable that all threads share, a flag, or a thread */
    unsigned pool;
    unsigned units;
    unsigned keep_free;
    int priority;
    int64_t timeout;
    bool cancellable;
    bool if_handed; /* skip it unless its block has just been handed to a waiter */
};

/* The kinds of pool and system on which a scenario can run. */
enum variant {
    EXACT = 1 << 0,
    BUDDY = 1 << 1,
    STEPWISE = 1 << 2,
    EXACT_CACHED = 1 << 3,
    BUDDY_CACHED = 1 << 4,
    EXACT_FENCED = 1 << 5, /* cached, on a system with no barrier */
    BUDDY_FENCED = 1 << 6,
    EXACT_SANDBOXED = 1 << 7, /* cached, on a system that begins to refuse the barrier */

    UNCACHED = EXACT | BUDDY | STEPWISE,
    FENCED = EXACT_FENCED | BUDDY_FENCED,
    CACHED = EXACT_CACHED | BUDDY_CACHED | FENCED | EXACT_SANDBOXED,
    ANY_BUDDY = BUDDY | STEPWISE | BUDDY_CACHED | BUDDY_FENCED
};

struct scenario {
    const char *name;
    unsigned quick, deep; /* variants for every run, and further ones for a deep run */
    unsigned units, root; /* of each pool; a root is the largest request of either placement */
    unsigned flags;
    unsigned caches; /* if fewer than the threads */
    bool two_pools;
    bool colliding; /* all threads hash to one chain of caches */
    struct op scripts[MAX_THREADS][MAX_OPS];
};

/* The last has no name. */
extern const struct scenario scenarios[];

#endif
