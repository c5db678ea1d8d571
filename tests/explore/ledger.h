/* What the program knows: which blocks it holds, and what each call under way may return. It is
 * kept from calls and results, and judges each result by the rules of quadpool.h. */
#ifndef EXPLORE_LEDGER_H
#define EXPLORE_LEDGER_H

#include "view.h"

/* A block is doomed while its subpool is being destroyed. */
enum slot_state { SLOT_EMPTY, SLOT_LIVE, SLOT_GIVEN_UP, SLOT_DOOMED };

struct slot {
    uint8_t state, pool;
    uint16_t member, offset, length;
    uint16_t owner;      /* a thread's number, or 0 */
    uint16_t owner_gone; /* whether that thread has exited */
};

struct call {
    int64_t deadline; /* before which it may not time out */
    uint32_t verdict; /* the errno value that the state of its block calls for */
    uint16_t offset;  /* of the block that it is freeing or resizing, if that is leaving */
    bool leaving;
    bool under_way;
    bool vetted; /* the verdict is in */
    bool queued; /* it has been in a queue */
    bool served; /* it has been seen to get its block */
    uint8_t pool;
    uint8_t ahead; /* the threads in the queue that came before it */
    /* What has been true at some moment of the call. */
    uint16_t highest_limit[MAX_MEMBERS];
    bool saw_too_big, saw_possible; /* under the limits */
    bool saw_open, saw_closed;
    bool saw_closed_in_queue;
    bool saw_idle;
    bool saw_obstacle; /* a reason to refuse, at or after the deadline */
    bool saw_reserve;  /* room for the block and for keep_free */
};

enum member_fate { MEMBER_ALIVE, MEMBER_DYING, MEMBER_GONE };

struct member {
    uint16_t limit;
    uint8_t fate;
    bool has_reclaimer; /* from the start of the call that sets it, to the end of its removal */
};

struct ledger {
    struct member members[MAX_MEMBERS];
    struct slot slots[MAX_SLOTS];
    struct call calls[MAX_THREADS];
    unit_set free_at_rest[MAX_POOLS]; /* when the mutex was last seen free */
    unit_set handed[MAX_POOLS];       /* blocks that then awaited their waiters */
    bool closed[MAX_POOLS];
};

extern struct ledger ledger;

/* Starts afresh, for pools that have just been made. */
void ledger_open(void);

unsigned ledger_pool_of(const struct op *op);
/* The one on which the call is made. */
unsigned ledger_member_of(const struct op *op);
char *ledger_block(unsigned slot);
/* The length of the block that serves a request. */
unsigned ledger_rounded(unsigned units);
/* Of all the blocks that it asks for. */
unsigned ledger_total(const struct op *op);
/* Whether the present limits rule a request out. */
bool ledger_is_too_big(const struct op *op);
/* Whether the first units of a slot's block hold what the program wrote there. */
bool ledger_is_intact(unsigned slot, unsigned units);

/* False if the thread's next op is to be skipped. */
bool ledger_begin(unsigned id);
void ledger_locked(unsigned id);
/* The thread has just made an atomic access. */
void ledger_accessed(unsigned id);
void ledger_unlocked(unsigned id, unsigned pool);
/* Around the free that a reclaimer makes within the thread's call. */
void ledger_begin_eviction(unsigned id, unsigned slot);
void ledger_end_eviction(unsigned id);
void ledger_end(unsigned id, uint64_t result, int error);

#endif
