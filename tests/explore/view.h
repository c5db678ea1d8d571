/* Reads a pool's bookkeeping, and checks the invariants that it must keep by itself. Only the view
 * files know the library's structs, and they call none of its checks. */
#ifndef EXPLORE_VIEW_H
#define EXPLORE_VIEW_H

#include "unit_set.h"
#include "world.h"

/* A longer block is long: it shares its class with other lengths. */
enum { LONGEST_SMALL = 64 };

struct handed {
    unsigned offset, length;
};

struct queued {
    unsigned thread;
    bool granted;
    bool dismissed; /* by a close, or by a limit */
    unsigned count; /* of the blocks that it has been handed */
    struct handed blocks[MAX_SET];
};

struct blocks {
    unit_set starts;
    uint16_t length[UNITS_LIMIT]; /* only at those */
};

struct view {
    /* A call in flight counts as if it had landed. */
    unit_set free;
    bool in_flight;
    bool knows_blocks; /* not in an exact pool with caches, while its mutex is held */

    /* These are read only while nobody holds the pool's mutex. */
    unit_set cached; /* blocks in lists, as their owners see them */
    unit_set uncut;  /* units in runs */
    bool closed;
    bool cordoned;              /* by a trim */
    unsigned waiters, drainers; /* how many of the queue are each; the waiters come first */
    struct queued queue[MAX_THREADS];

    struct blocks allocated;
};

static inline void add_block(struct blocks *blocks, unsigned offset, unsigned length)
{
    add_units(&blocks->starts, offset, 1);
    blocks->length[offset] = (uint16_t)length;
}

/* 0 if no block starts there. */
static inline unsigned length_at(const struct blocks *blocks, unsigned offset)
{
    return has(&blocks->starts, offset) ? blocks->length[offset] : 0;
}

/* Notes the configuration of a pool that has just been made, and where its blocks lie. */
void view_new_pool(unsigned pool);
/* The same once pool 0 has its subpools. */
void view_new_family(void);
void view_pool(unsigned pool, struct view *view);

/* Whether what a trim, or a request that one has held up, is polling for has come about. */
bool view_cordon_is_lifted(unsigned pool, bool for_trim);
/* The length of the block that the pool would free at an offset, or 0. It has caches. */
unsigned view_live_length(unsigned pool, unsigned offset);
/* The member that the block at an offset is marked as belonging to. */
unsigned view_member(unsigned offset);
/* The number of the thread that owns a block, or 0. The pool is QUADPOOL_OWNED. */
uint64_t view_owner(unsigned pool, unsigned offset);
/* Exchanges these with the library's one thread-local variable. */
void view_swap_thread_state(struct thread_locals *locals);

/* For the view files. */
struct flight;
struct queue;
/* A pool as member 0, or one of its subpools. NULL for one that is gone. */
quadpool *view_find_member(unsigned pool, unsigned member);
/* The thread on whose stack a list's member lies. It is added to a set, which must not have it. */
unsigned view_claim_stack(const void *member, unsigned *threads, const char *invariant);
/* Returns how many wait, and lists them in the order of their turns. */
unsigned view_queue(const struct queue *queue, unsigned pool, bool draining,
                    struct queued *entries);
void view_buddy(const void *state, const struct flight *flights, struct view *view);
void view_exact(const void *state, bool unmerged, struct view *view);
/* Returns how many of the blocks were cut from runs, and so are not in the accounts yet. */
uint32_t view_caches(unsigned pool, bool gathered, struct view *view);

#endif
