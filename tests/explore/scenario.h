/* What is explored: a few threads, each with a script of calls, on one or two tiny pools. */
#ifndef EXPLORE_SCENARIO_H
#define EXPLORE_SCENARIO_H

#include "quadpool.h"

enum { MAX_THREADS = 4, MAX_POOLS = 2, MAX_SLOTS = 16, MAX_OPS = 64, MAX_SET = 3 };

/* The members of a family are pool 0 and its subpools. */
enum { ROOT = 0, MAX_MEMBERS = 4, NO_MEMBER = MAX_MEMBERS };

/* Sizes are in units of min_block. A pool has fewer than the limit. */
enum { UNITS_LIMIT = 832 };

/* A short unit keeps a state small, but only the usual one reaches a call's first tier. */
enum { SHORT_UNIT = 4, USUAL_UNIT = 16 };

/* The clock moves by this much at a time. It is also how long a waiter may be overtaken. */
#define TICK QUADPOOL_MSEC(1)

enum verb {
    OP_END,
    OP_GO,           /* what precedes it in a script is run first, with nothing interleaved */
    OP_OR,           /* joins calls of which the thread makes any one */
    OP_POST,         /* raises a flag, as the program's own synchronisation would */
    OP_AWAIT,        /* blocks until it is raised */
    OP_AWAIT_SLEEP,  /* blocks until a thread sleeps in a call */
    OP_AWAIT_QUEUED, /* blocks until a thread has queued a ticket, or is past that call */
    OP_EXIT,
    OP_ALLOC,
    OP_CLOSE,
    OP_REOPEN,
    OP_DRAIN,
    OP_DESTROY,
    OP_TRIM,
    OP_CHECK,
    OP_SET_LIMIT,
    OP_SET_RECLAIMER,
    OP_REMOVE_RECLAIMER,
    OP_RECLAIM,
    OP_OFFER, /* lets the reclaimer of a block's pool evict it */
    /* These act on the block in a slot, and are skipped if its allocation failed. */
    OP_FREE,
    OP_REALLOC,
    OP_DISOWN,
    OP_ADOPT
};

/* How a request that is made with a ticket ends, if it has to wait. */
enum ticket_use { NO_TICKET, COLLECT_WHEN_WOKEN, WITHDRAW };

struct op {
    enum verb verb;
    unsigned slot; /* a variable that all threads share, a flag, or a thread */
    unsigned pool;
    unsigned member; /* no script may close or drain a subpool, or resize under a limit */
    unsigned units;
    unsigned count;     /* if not 0, a set of so many, for consecutive slots */
    unsigned alignment; /* in units */
    enum ticket_use ticket;
    unsigned keep_free;
    int priority;
    bool zeroed; /* by quadpool_calloc */
    bool cancellable;
    bool by_root;   /* a subpool's block is named through the root */
    bool if_handed; /* skip it unless its block has just been handed to a waiter */
    int64_t timeout;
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

/* What a search may come across. */
enum situation {
    /* A seat has been stopped during a call, and the taker has or has not seen its intent. */
    POP_SEEN = 1 << 0,
    POP_UNSEEN = 1 << 1,
    PUSH_SEEN = 1 << 2,
    PUSH_UNSEEN = 1 << 3,
    CUT_SEEN = 1 << 4,
    CUT_UNSEEN = 1 << 5,
    REJOIN_SEEN = 1 << 6,
    REJOIN_UNSEEN = 1 << 7,
    EARLIER_SEEN = 1 << 8, /* it has seen that of the call before */
    CACHE_GONE = 1 << 9,   /* the call was planned in a cache that is now another thread's */

    LONG_LISTED = 1 << 10,
    OVERFLOWED = 1 << 11,
    RESTOCKED = 1 << 12,
    DEPOT_STOCKED = 1 << 13,
    DISPLACED = 1 << 14, /* a thread has found its first seat taken */
    UNMERGED = 1 << 15,
    INNER_WORDS = 1 << 16, /* a hole has some */
    HELD_UP = 1 << 17,     /* a request waits for a trim to lift its cordon */
    COMPOUND_GRANTED = 1 << 18,
    UNFIT_REMEMBERED = 1 << 19,
    WITHDRAWN_WITH_BLOCK = 1 << 20,
    TOO_BIG_IN_QUEUE = 1 << 21,
    /* In a fair pool, an earlier request is in the way but for a guarantee, or for a limit. */
    PASSED_BY_GUARANTEE = 1 << 22,
    PASSED_AT_LIMIT = 1 << 23,
    CACHE_BESIDE_WAITER = 1 << 24,
    EVICTED_FOR_ITSELF = 1 << 25,
    EVICTED_FOR_ANOTHER = 1 << 26, /* by quadpool_reclaim */
    /* During a destroy, a cached call's change of a tag has yet to land, or it has cut a block. */
    TAG_BESIDE_DESTROY = 1 << 27,
    CUT_BESIDE_DESTROY = 1 << 28,

    EVICTIONS = EVICTED_FOR_ITSELF | EVICTED_FOR_ANOTHER,

    /* These need no cache. */
    OF_ANY_POOL = INNER_WORDS | HELD_UP | COMPOUND_GRANTED | UNFIT_REMEMBERED |
                  WITHDRAWN_WITH_BLOCK | TOO_BIG_IN_QUEUE | PASSED_BY_GUARANTEE | PASSED_AT_LIMIT |
                  EVICTIONS,

    POP_RACES = POP_SEEN | POP_UNSEEN,
    PUSH_RACES = PUSH_SEEN | PUSH_UNSEEN,
    CUT_RACES = CUT_SEEN | CUT_UNSEEN,
    REJOIN_RACES = REJOIN_SEEN | REJOIN_UNSEEN
};

struct subpool {
    unsigned capacity, guaranteed;
    unsigned parent; /* an earlier member */
};

struct scenario {
    const char *name;
    unsigned quick, deep; /* variants for every run, and further ones for a deep run */
    unsigned units, root; /* of each pool; a root is the largest request of either placement */
    unsigned flags;
    unsigned page;    /* in units; by default the pool has no whole one, and a trim only gathers */
    unsigned caches;  /* if fewer than the threads */
    unsigned reaches; /* situations that some schedule must reach, in each variant that has them */
    bool usual_unit;
    bool two_pools;
    bool colliding;                      /* all threads start their search at one seat */
    struct subpool members[MAX_MEMBERS]; /* from 1 on, for as long as they have a capacity */
    struct op scripts[MAX_THREADS][MAX_OPS];
};

/* The last has no name. */
extern const struct scenario scenarios[];

#endif
