/* SPDX-License-Identifier: MIT */
/* What a dump says, gathered in one hold of the mutex. It is of a fixed size, since the library
 * gets no memory. Sizes are in bytes. */
#ifndef QUADPOOL_INSPECT_SURVEY_H
#define QUADPOOL_INSPECT_SURVEY_H

#include "pool/pool.h"

enum { MOST_POOLS_SHOWN = 64, MOST_WAITERS_SHOWN = 32, SIZE_BANDS = 32 };

struct pool_entry {
    char name[NAME_SIZE];
    uint64_t limit, guaranteed, used;
    uint32_t blocks, waiting;
    unsigned depth; /* below the pool that is surveyed */
    bool closed;
};

/* The live blocks whose lengths in units have one highest bit. */
struct size_band {
    uint64_t shortest, longest, total;
    uint32_t blocks;
};

enum obstacle { HELD_FULL, HELD_FRAGMENTED, HELD_LIMIT, HELD_KEEP_FREE, HELD_TURN };

struct waiter_entry {
    char pool[NAME_SIZE], holder[NAME_SIZE];
    uint64_t size;
    int64_t age_ns;
    int priority;
    enum obstacle obstacle;
};

struct survey {
    /* Those that use the most, in preorder. */
    struct pool_entry pools[MOST_POOLS_SHOWN];
    uint32_t pools_shown, pools_left_out;
    struct size_band bands[SIZE_BANDS];
    uint64_t largest_free;
    /* The oldest that have no answer, oldest first. */
    struct waiter_entry waiters[MOST_WAITERS_SHOWN];
    uint32_t waiters_shown, waiters_left_out;
};

/* Of a pool and its descendants. May drop the mutex before it begins. */
void quadpool_core_survey(quadpool *pool, struct survey *survey);

#endif
