/* SPDX-License-Identifier: MIT */
/* How large caches are, and how much they keep. Every function is pure, and every tuning constant
 * of the caches is here.
 *
 * The rule: a cache keeps at most twice its share of the live memory, plus a floor. What could
 * split the free memory, its long blocks and its refills, must also fit its slack: its share of the
 * free memory, times the fraction of the pool that is free. So caches follow use in a roomy pool,
 * and give way fast as it fills. The limits depend on the pool as it is now, and not on its past.
 * Small blocks are held to theirs loosely: a cache gets no more nodes while it is over. */
#ifndef QUADPOOL_CACHE_POLICY_H
#define QUADPOOL_CACHE_POLICY_H

#include "cache/classes.h"

enum {
    BYTES_FOR_CACHES = 256 * 1024, /* a smaller pool has none by default */
    MOST_DEFAULT_CACHES = 1024,
    /* There may be thousands of subpools, so their caches are fewer and smaller. */
    MOST_SUBPOOL_CACHES = 32,
    MOST_SUBPOOL_UNITS = 1 << 20,
    SEATS_PER_CACHE = 8,
    UNITS_PER_NODE = 128,
    FIRST_NODES = 256,
    MOST_NODES = 8192,

    FLOOR_UNITS = 32768,
    /* Three fractions, by their denominators. */
    SMALL_PART = 64,
    RUN_PART = 16,
    LARGE_PART = 4,
    LONGEST_SMALL_RUN = 4096,
    LEAST_REFILLED = 4, /* blocks, where the slack allows */
    MOST_REFILLED = 64,

    /* So many uncached calls pay for a barrier, and so many for restarting one cache. */
    CALLS_PER_BARRIER = 1024,
    CALLS_PER_RESTART = 32,
    /* A pool counts as empty only after so many looks, if other threads have caches in it. */
    LOOKS_AT_EMPTY_POOL = 8
};

/* ---- When a pool is made ---------------------------------------------------------- */

/* Eight times the square root of the capacity in MiB, but at most one a MiB, and at least two. */
static inline uint32_t default_cache_count(size_t capacity)
{
    const uint64_t mib = capacity >> 20;
    uint32_t count = 2;

    while (count < MOST_DEFAULT_CACHES && count < mib && (uint64_t)count * count < mib * 8 * 8)
        count++;
    return capacity >= BYTES_FOR_CACHES ? count : 0;
}

static inline uint32_t subpool_cache_count(size_t capacity, uint32_t of_root)
{
    return min32(min32(max32(default_cache_count(capacity), 2), MOST_SUBPOOL_CACHES), of_root);
}

/* Twice the usual number, where each cache stands for much memory. */
static inline uint32_t least_seats(uint32_t units, uint32_t caches)
{
    return caches * SEATS_PER_CACHE * (units / caches > FLOOR_UNITS ? 2 : 1);
}

/* The first caches are the largest, since most pools have few threads. */
static inline uint32_t nodes_of_cache(uint32_t units, uint32_t index)
{
    const uint32_t least = min32(FIRST_NODES, units / 2 + 1);

    return min32(max32(units / UNITS_PER_NODE / (index + 2), least), MOST_NODES);
}

/* The depot carries the blocks of several threads. */
static inline uint32_t nodes_of_depot(uint32_t units)
{
    return LARGE_PART * nodes_of_cache(units, 0);
}

/* ---- While it runs. All lengths are in units. ------------------------------------- */

struct load {
    uint32_t units, free, live;
    uint32_t caches; /* that are running */
};

struct limits {
    uint32_t small, longs; /* what the lists of each kind may hold */
    uint32_t slack;
};

static inline struct limits limits_with_slack(struct load load, uint32_t slack)
{
    const uint32_t floor = min32(FLOOR_UNITS, load.units / SMALL_PART);
    const uint64_t by_use = 2 * (uint64_t)(load.live / max32(load.caches, 1)) + floor;
    const uint32_t limit = by_use < load.units ? (uint32_t)by_use : load.units;

    return (struct limits){.small = limit, .longs = min32(limit, slack), .slack = slack};
}

static inline struct limits limits_for(struct load load)
{
    const uint64_t share = load.free / max32(load.caches, 1);

    return limits_with_slack(load, (uint32_t)(share * load.free / load.units));
}

/* However full its ancestors are, a subpool's caches may use half of its unused guarantee. */
static inline uint64_t guaranteed_slack(uint64_t unused, uint32_t caches)
{
    return unused / max32(caches, 1) / 2;
}

/* No class takes so many of a cache's nodes that the others would have to be flushed. */
static inline uint32_t most_from_depot(uint32_t nodes)
{
    return nodes / LARGE_PART / 2;
}

/* What long lists that have gone over their limit are trimmed to. */
static inline uint32_t trimmed_limit(uint32_t limit)
{
    return limit - limit / RUN_PART;
}

/* Whether what the cache holds could well decide where a long request goes, or whether it fits. */
static inline bool flushes_first(struct limits limits, uint32_t units)
{
    return units > limits.slack / LARGE_PART;
}

/* What a refill takes besides the block that was asked for. */
struct refill_plan {
    uint32_t blocks;        /* of the same length, from holes that are too short for a run */
    uint32_t run;           /* units at most */
    uint32_t shortest_hole; /* that it looks at */
};

/* The placement as a refill finds it. */
struct room {
    uint32_t units, free, largest;
};

/* While a large part of the pool is free in one piece, memory can be spent on speed. */
static inline bool is_roomy(struct room room)
{
    return room.largest > room.units / LARGE_PART;
}

/* A class's streak is how much more often it has been refilled than flushed. Each step doubles its
 * refills, and this many take the least to the most. */
static inline uint8_t streak_after_refill(uint8_t streak)
{
    return (uint8_t)(LEAST_REFILLED << streak < MOST_REFILLED ? streak + 1 : streak);
}

/* Short holes are dear to cut up. While a large part of the pool is free, they can wait. */
static inline struct refill_plan plan_small_refill(struct limits limits, uint32_t units,
                                                   uint32_t streak, struct room room)
{
    const uint32_t run = min32(min32(limits.slack, room.largest) / RUN_PART, LONGEST_SMALL_RUN);
    /* The first refill takes two cache lines of tags, if the pool is roomy. */
    const uint32_t first = max32(is_roomy(room) ? 2 * CACHE_LINE / units : 0, LEAST_REFILLED);
    const uint32_t batch = min32(first << streak, MOST_REFILLED) - 1;
    const bool packing = room.free <= room.units / LARGE_PART || room.largest < SMALL_UNITS;

    return (struct refill_plan){
        .blocks = min32(batch, limits.slack / SMALL_PART / units),
        .run = run,
        .shortest_hole = packing ? units : SMALL_UNITS,
    };
}

static inline struct refill_plan plan_long_refill(struct limits limits, uint32_t units, bool roomy)
{
    return (struct refill_plan){.run = roomy ? limits.longs / LARGE_PART : 0,
                                .shortest_hole = units};
}

#endif
