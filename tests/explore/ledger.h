/* What the program knows: which blocks it holds, and what each call under way may return. It is
 * kept from calls and results, and judges each result by the rules of quadpool.h. */
#ifndef EXPLORE_LEDGER_H
#define EXPLORE_LEDGER_H

#include "view.h"

enum slot_state { SLOT_EMPTY, SLOT_LIVE, SLOT_GIVEN_UP };

struct slot {
    uint16_t state, pool, offset, length;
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
    bool saw_open, saw_closed;
    bool saw_closed_in_queue;
    bool saw_idle;
    bool saw_obstacle; /* a reason to refuse, at or after the deadline */
    bool saw_reserve;  /* room for the block and for keep_free */
};

struct ledger {
    struct slot slots[MAX_SLOTS];
    struct call calls[MAX_THREADS];
    unit_set free_at_rest[MAX_POOLS]; /* when the mutex was last seen free */
    unit_set handed[MAX_POOLS];       /* blocks that then awaited their waiters */
    bool closed[MAX_POOLS];
};

extern struct ledger ledger;

unsigned ledger_pool_of(const struct op *op);
char *ledger_block(unsigned slot);
/* The length of the block that serves a request. */
unsigned ledger_rounded(unsigned units);
/* Of all the blocks that it asks for. */
unsigned ledger_total(const struct op *op);
/* Whether the first units of a slot's block hold what the program wrote there. */
bool ledger_is_intact(unsigned slot, unsigned units);

/* False if the thread's next op is to be skipped. */
bool ledger_begin(unsigned id);
void ledger_locked(unsigned id);
/* The thread has just made an atomic access. */
void ledger_accessed(unsigned id);
void ledger_unlocked(unsigned id, unsigned pool);
void ledger_end(unsigned id, uint64_t result, int error);

#endif
