/* Reads a pool's bookkeeping, and checks the invariants that it must keep by itself. Only view.c
 * and view_placement.c know the library's structs, and they call none of its code. */
#ifndef EXPLORE_VIEW_H
#define EXPLORE_VIEW_H

#include "world.h"

/* A set of units; or of blocks, by their first units. */
typedef uint64_t unit_set;

enum { NO_OFFSET = UNITS_LIMIT };

struct queued {
    unsigned thread;
    unsigned handed; /* the offset of the block that it has been given, or NO_OFFSET */
};

struct view {
    /* A call in flight counts as if it had landed. */
    unit_set free;
    unit_set allocated;          /* blocks */
    uint8_t length[UNITS_LIMIT]; /* of each of those */
    bool in_flight;

    /* These are read only while nobody holds the pool's mutex. */
    unit_set cached; /* blocks, as their owners see the caches */
    bool closed;
    unsigned waiters, drainers; /* how many of the queue are each; the waiters come first */
    struct queued queue[MAX_THREADS];
};

static inline unit_set units_at(unsigned offset, unsigned length)
{
    return ((UINT64_C(1) << length) - 1) << offset;
}

static inline unsigned first_of(unit_set set)
{
    return (unsigned)__builtin_ctzll(set);
}

static inline unsigned count_of(unit_set set)
{
    return (unsigned)__builtin_popcountll(set);
}

static inline bool has(unit_set set, unsigned offset)
{
    return offset < UNITS_LIMIT && (set >> offset & 1) != 0;
}

/* Notes the configuration of a pool that has just been made, and where its blocks lie. */
void view_new_pool(unsigned pool);
void view_pool(unsigned pool, struct view *view);

/* Whether the pool would let the block at an offset be freed. It has caches. */
bool view_is_tagged_live(unsigned pool, unsigned offset, unsigned length);
/* The number of the thread that owns a block, or 0. The pool is QUADPOOL_OWNED. */
uint64_t view_owner(unsigned pool, unsigned offset);
/* Exchanges these with the library's one thread-local variable. */
void view_swap_thread_state(struct thread_locals *locals);

/* For view.c. */
struct flight;
void view_buddy(const void *state, const struct flight *flights, struct view *view);
void view_exact(const void *state, struct view *view);

#endif
