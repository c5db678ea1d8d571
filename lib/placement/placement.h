/* SPDX-License-Identifier: MIT */
/* The interface behind which a placement decides where blocks lie.
 *
 * Offsets and lengths are in units of min_block. A placement knows nothing of threads, locks or
 * pointers; its caller holds the pool's mutex. */
#ifndef QUADPOOL_PLACEMENT_H
#define QUADPOOL_PLACEMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAX_UNITS (UINT32_C(1) << 31)
#define NO_BLOCK UINT32_MAX

/* Two lengths can be added without overflow, and no offset is NO_BLOCK. */
_Static_assert(MAX_UNITS - 1 <= UINT32_MAX / 2, "offsets and lengths fit 32 bits");

/* A configuration's sizes, in bytes. */
struct dimensions {
    size_t capacity, min_block, max_block;
    /* These two are results. */
    size_t alignment; /* of the memory, at which the pool could serve the most aligned requests */
    uint32_t root_units;
};

struct geometry {
    uint32_t units;      /* the capacity: 1 to MAX_UNITS */
    uint32_t root_units; /* buddy only: a power of four that divides units */
    bool tagged;         /* the layer above knows each block's length */
};

/* A block of this length, whose offset leaves the remainder phase when divided by stride. */
struct need {
    uint32_t units;  /* a result of round() */
    uint32_t stride; /* a power of two; 1 if any offset will do */
    uint32_t phase;
    bool blank; /* the taker will mark its pages as used, once it has seen which of them were */
};

/* How many units from an offset are too early for it. */
static inline uint32_t need_padding(const struct need *need, uint32_t offset)
{
    return (need->phase - offset) & (need->stride - 1);
}

/* Some consecutive units. */
struct span {
    uint32_t offset, units;
};

static inline uint32_t span_end(struct span span)
{
    return span.offset + span.units;
}

static inline bool span_serves(struct span room, const struct need *need)
{
    return room.units >= (uint64_t)need_padding(need, room.offset) + need->units;
}

/* Where a block can have another length if its own memory counts as free. */
struct room_to_grow {
    uint32_t offset;   /* or NO_BLOCK */
    struct span cover; /* has both the block and its new range, and could be one block */
};

/* Some bytes of bookkeeping. */
struct part {
    void *start;
    size_t size;
};

enum { MOST_PARTS = 32 };

/* An allocated or a free block. */
struct extent {
    uint32_t offset; /* filled in by the layer above */
    uint32_t units;
    bool allocated;
    unsigned level; /* as in struct quadpool_block */
    uint32_t index;
};

/* Many blocks of one length at once. Short free blocks are used up in the order in which take()
 * would, until `most` blocks are cut or a long one has given a run. */
struct harvest {
    uint32_t units, most;
    uint32_t shortest_hole; /* at least units; shorter free blocks may be passed over */
    uint32_t longest_run;   /* at least units; a run is a multiple of that */
    /* The results, which start as none. */
    uint32_t count;
    uint32_t *offsets;
    struct span run;
};

/* A call that has begun and has steps left to take. It lives on its caller's stack. */
struct flight {
    struct flight *next; /* belongs to the layer above */
    uint32_t node;       /* the node that the call holds, or NO_BLOCK once it has landed */
    uint32_t level;      /* of that node */
    uint32_t target;     /* the level at which splitting ends */
};

/* Given a flight, take, release and resize may do only their first step, and leave the rest to
 * step(). The flight arrives with node == NO_BLOCK. Given NULL, they run to the end. */
struct placement {
    /* Traits. A placement is stepwise if it has a step(), and divisible if it has a harvest(). */
    bool rounds;    /* round() changes some lengths */
    uint32_t parts; /* into which it splits a block; 0 if it is divisible */

    /* Fills in the defaults and the results. NULL, or a sentence that names the field at fault. */
    const char *(*complete)(struct dimensions *dimensions);

    /* Bytes of bookkeeping, which init() is given zeroed and 64-aligned, and touches little. */
    uint64_t (*size)(struct geometry geometry);
    void (*init)(void *self, struct geometry geometry);

    /* The length of the block that serves a request of 1 to MAX_UNITS units. A length that no
     * pool could hold may come back as UINT32_MAX. */
    uint32_t (*round)(uint32_t units);
    /* Whether take() would succeed on the empty pool, and what it would return now. */
    bool (*possible)(const void *self, const struct need *need);
    uint32_t (*locate)(const void *self, const struct need *need);

    /* The offset of a new block, or NO_BLOCK. The need is possible. */
    uint32_t (*take)(void *self, const struct need *need, struct flight *flight);
    /* Where those two give up on an aligned need, this looks at every free block that may have
     * room. Its offset, or NO_BLOCK. */
    uint32_t (*seek)(const void *self, const struct need *need);
    /* Takes a free range. If blocks have parts, it starts a free one that is no root. */
    void (*take_at)(void *self, struct span block);
    /* Takes up to count blocks of one possible length, and returns how many. NULL if divisible. */
    uint32_t (*take_many)(void *self, uint32_t units, uint32_t count, uint32_t *offsets);
    /* Frees the allocated block at offset, whose length is units. */
    void (*release)(void *self, uint32_t offset, uint32_t units, struct flight *flight);
    /* Cuts the allocated block at offset down to a shorter rounded length, which succeeds. */
    bool (*resize)(void *self, uint32_t offset, uint32_t units, uint32_t new_units,
                   struct flight *flight);
    /* In place if it can be. The block is too short, or not aligned. */
    struct room_to_grow (*room_to_grow)(const void *self, struct span block,
                                        const struct need *need);
    /* Makes an allocated block into such a cover. If it is divisible, also into any part of itself.
     */
    void (*reshape)(void *self, struct span from, struct span to);
    /* Takes the next step of a flight that has not landed. NULL if calls never fly. */
    void (*step)(void *self, struct flight *flight);

    /* A divisible placement that is told of tags knows only what is free. Any part of what it gave
     * may then be released, length() is not to be asked, and block_at() joins allocated neighbours.
     */
    void (*harvest)(void *self, struct harvest *harvest);
    /* It may put off merging the blocks, and then only it and merge() may be called. */
    void (*release_many)(void *self, uint32_t units, uint32_t count, const uint32_t *offsets);
    void (*merge)(void *self);

    /* The length of the allocated block that starts at an offset in the pool, else 0. */
    uint32_t (*length)(const void *self, uint32_t offset);
    uint32_t (*largest_free)(const void *self);
    /* The block that starts at offset: 0, or the end of another. One that a flight holds is
     * allocated while it splits, and free while it merges. */
    struct extent (*block_at)(const void *self, uint32_t offset);
    /* The units from any offset to the end of the free block that has it; 0 if it is allocated. */
    uint32_t (*free_from)(const void *self, uint32_t offset);
    /* The units of that block before the offset, which is free. */
    uint32_t (*free_before)(const void *self, uint32_t offset);
    /* Lists bookkeeping that is zero, and that no call writes, as long as a range is free and no
     * call is in flight. Returns how many parts. It reads only constants, so it needs no mutex. */
    size_t (*idle_parts)(const void *self, struct span range, struct part *parts);
    /* NULL, or the name of a broken invariant. Flights that have landed may be on the list. */
    const char *(*check)(const void *self, const struct flight *flights);
};

#endif
