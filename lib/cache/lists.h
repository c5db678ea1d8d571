/* SPDX-License-Identifier: MIT */
/* One thread's cache: a list of free blocks for each class, and two runs to cut new ones from.
 *
 * A list's head is an entry, which names a block and a node. That node holds the next entry. All
 * classes share the nodes, so none has a depth of its own.
 *
 * These functions are for whoever may change the cache: seat.h says who that is. The fields are
 * atomic because other threads read them meanwhile. */
#ifndef QUADPOOL_CACHE_LISTS_H
#define QUADPOOL_CACHE_LISTS_H

#include "cache/tags.h"

/* ---- Entries ---------------------------------------------------------------------- */

/* An offset in 32 bits, a count in 16 and a node in 16. Zero ends a list. A long block's count is
 * its length. A small one's is the length of its list from there on, so that the lists can be added
 * up by their heads and a call need keep no total. */
enum { COUNT_SHIFT = 16, OFFSET_SHIFT = 32 };

#define COUNT_MASK ((uint64_t)UINT16_MAX << COUNT_SHIFT)

_Static_assert(LONG_UNITS <= UINT16_MAX, "a length fits a count");

static ALWAYS_INLINE uint64_t entry_of(size_t offset, size_t count, size_t node)
{
    ASSERT(offset < MAX_UNITS && count <= UINT16_MAX && node <= UINT16_MAX);
    return (uint64_t)offset << OFFSET_SHIFT | count << COUNT_SHIFT | node;
}

static ALWAYS_INLINE uint32_t entry_offset(uint64_t entry)
{
    return (uint32_t)(entry >> OFFSET_SHIFT);
}

static ALWAYS_INLINE uint32_t entry_count(uint64_t entry)
{
    return (uint32_t)entry >> COUNT_SHIFT;
}

static ALWAYS_INLINE size_t entry_node(uint64_t entry)
{
    return (uint16_t)entry;
}

/* ---- The cache -------------------------------------------------------------------- */

/* Small and long blocks have a run each, so that small ones do not use up long holes. */
enum run_kind { SMALL_RUN, LONG_RUN, RUNS };

struct run {
    /* Where it starts, and in the upper half how many blocks have been cut from it. */
    _Atomic uint64_t cursor;
    _Atomic uint32_t end;
};

/* The nodes follow it. A node's number counts words from the start of the cache. */
struct cache {
    _Atomic uint64_t heads[CLASSES];
    _Atomic uint64_t spare; /* the unused nodes, as a list whose entries name no block */
    struct run runs[RUNS];
    /* The units that the long lists can still take, and in the upper half the blocks in them. */
    _Atomic uint64_t long_counts;
    _Atomic uint32_t long_limit; /* that room, and the units in them */
    _Atomic uint32_t witness;    /* where a block was live when the owner last looked */
    /* It is the only cache, and its blocks would misplace others if the pool became empty. */
    atomic_bool wary;

    /* The program is freeing more than fits. What it frees last may lie anywhere, and would split
     * the free memory if it were used again. So the next allocation locks, and flushes first. */
    atomic_bool overflowed;

    /* Guarded by the mutex. */
    uint32_t nodes, most_nodes; /* that are set up, and that there is memory for */
    uint32_t reported;          /* the units in the long lists, as the pool's total has them */
    uint32_t next_to_trim;
    uint8_t streaks[FIRST_LONG_CLASS]; /* each small class's refills, less its flushes */
    bool restocked;                    /* see refill_empty_pool */
    bool trimmed;                      /* its long lists have overflowed since its last miss */
    uint64_t sample;                   /* see some_cache_is_idle */
    struct seat *seat;                 /* NULL if it is vacant */
};

enum { FIRST_NODE = (sizeof(struct cache) + sizeof(uint64_t) - 1) / sizeof(uint64_t) };

static ALWAYS_INLINE _Atomic uint64_t *cache_node(struct cache *cache, size_t node)
{
    ASSERT(node >= FIRST_NODE && node - FIRST_NODE < cache->most_nodes);
    return (_Atomic uint64_t *)(void *)cache + node;
}

static ALWAYS_INLINE uint64_t entry_after(struct cache *cache, uint64_t entry)
{
    return LOAD_RELAXED(*cache_node(cache, entry_node(entry)));
}

static ALWAYS_INLINE uint64_t list_head(const struct cache *cache, size_t cls)
{
    ASSERT(cls < CLASSES);
    return LOAD_RELAXED(cache->heads[cls]);
}

/* How long to make a new block. If the newest of its class is too short, the pool is not used for
 * one size alone. The block then gets a length that can serve the whole class. */
static ALWAYS_INLINE uint32_t length_to_cut(const struct cache *cache, uint32_t units)
{
    const uint64_t head = units > SMALL_UNITS ? list_head(cache, class_of(units)) : 0;

    if (head == 0 || entry_count(head) >= units)
        return units;
    return min32(long_class_start_from(units), LONG_UNITS);
}

static ALWAYS_INLINE bool has_spare_node(const struct cache *cache)
{
    return LOAD_RELAXED(cache->spare) != 0;
}

static ALWAYS_INLINE uint32_t long_room(const struct cache *cache)
{
    return (uint32_t)LOAD_RELAXED(cache->long_counts);
}

static inline uint32_t long_blocks(const struct cache *cache)
{
    return (uint32_t)(LOAD_RELAXED(cache->long_counts) >> OFFSET_SHIFT);
}

static inline void set_long_counts(struct cache *cache, uint32_t room, uint32_t blocks)
{
    STORE_RELAXED(cache->long_counts, (uint64_t)blocks << OFFSET_SHIFT | room);
}

/* The node for one more block of this length, or 0 if there is no room for it. */
static ALWAYS_INLINE size_t node_for(const struct cache *cache, size_t cls, size_t units)
{
    if (!class_is_small(cls) && units > long_room(cache))
        return 0;
    return entry_node(LOAD_RELAXED(cache->spare));
}

/* How those counts change when a block is listed. */
static ALWAYS_INLINE uint64_t long_step(size_t units)
{
    return (UINT64_C(1) << OFFSET_SHIFT) - units;
}

static ALWAYS_INLINE void count_long(struct cache *cache, uint64_t step)
{
    STORE_RELAXED(cache->long_counts, LOAD_RELAXED(cache->long_counts) + step);
}

/* The entry has that node, and no count yet. */
static ALWAYS_INLINE void list_push(struct cache *cache, size_t cls, size_t units, uint64_t entry)
{
    _Atomic uint64_t *const node = cache_node(cache, entry_node(entry));
    const uint64_t head = list_head(cache, cls);

    ASSERT(entry_count(entry) == 0 && entry_node(entry) == node_for(cache, cls, units));
    STORE_RELAXED(cache->spare, LOAD_RELAXED(*node));
    STORE_RELAXED(*node, head);
    if (!class_is_small(cls))
        count_long(cache, long_step(units));
    entry += class_is_small(cls) ? (head & COUNT_MASK) + (1 << COUNT_SHIFT) : units << COUNT_SHIFT;
    /* A taker that sees the new head follows it to the node. */
    atomic_store_explicit(&cache->heads[cls], entry, memory_order_release);
}

static ALWAYS_INLINE void list_pop(struct cache *cache, size_t cls, uint64_t head)
{
    _Atomic uint64_t *const node = cache_node(cache, entry_node(head));

    ASSERT(head == list_head(cache, cls));
    STORE_RELAXED(cache->heads[cls], LOAD_RELAXED(*node));
    /* A taker that sees the node reused finds the new head. */
    atomic_store_explicit(node, LOAD_RELAXED(cache->spare), memory_order_release);
    STORE_RELAXED(cache->spare, head);
    if (!class_is_small(cls))
        count_long(cache, -long_step(entry_count(head)));
}

/* The length of an entry's block. */
static ALWAYS_INLINE uint32_t listed_units(size_t cls, uint64_t entry)
{
    return class_is_small(cls) ? (uint32_t)cls : entry_count(entry);
}

/* ---- Runs ------------------------------------------------------------------------- */

static ALWAYS_INLINE enum run_kind run_for(size_t units)
{
    return units <= SMALL_UNITS ? SMALL_RUN : LONG_RUN;
}

static ALWAYS_INLINE struct span run_span(const struct cache *cache, enum run_kind kind)
{
    const uint32_t start = (uint32_t)LOAD_RELAXED(cache->runs[kind].cursor);

    return (struct span){start, LOAD_RELAXED(cache->runs[kind].end) - start};
}

/* How a cursor changes when a block is cut. */
static ALWAYS_INLINE uint64_t cursor_step(size_t units)
{
    return (UINT64_C(1) << OFFSET_SHIFT) + units;
}

static ALWAYS_INLINE uint32_t blocks_cut(uint64_t cursor)
{
    return (uint32_t)(cursor >> OFFSET_SHIFT);
}

static ALWAYS_INLINE void run_cut(struct cache *cache, size_t units)
{
    struct run *const run = &cache->runs[run_for(units)];

    STORE_RELAXED(run->cursor, LOAD_RELAXED(run->cursor) + cursor_step(units));
}

static ALWAYS_INLINE void run_rejoin(struct cache *cache, size_t units)
{
    struct run *const run = &cache->runs[LONG_RUN];

    STORE_RELAXED(run->cursor, LOAD_RELAXED(run->cursor) - cursor_step(units));
}

static inline void run_set(struct cache *cache, enum run_kind kind, struct span span)
{
    STORE_RELAXED(cache->runs[kind].cursor, span.offset);
    STORE_RELAXED(cache->runs[kind].end, span_end(span));
}

/* ---- Totals ----------------------------------------------------------------------- */

static inline uint32_t long_listed(const struct cache *cache)
{
    return LOAD_RELAXED(cache->long_limit) - long_room(cache);
}

struct tally {
    uint64_t units;
    uint32_t blocks;
};

static inline struct tally small_listed(const struct cache *cache)
{
    struct tally tally = {0};

    for (uint32_t cls = 1; class_is_small(cls); cls++) {
        const uint32_t count = entry_count(list_head(cache, cls));

        tally.units += (uint64_t)count * cls;
        tally.blocks += count;
    }
    return tally;
}

/* The blocks are those in lists, less those cut from runs. That difference may wrap around. */
static inline struct tally cache_tally(const struct cache *cache)
{
    struct tally tally = small_listed(cache);

    tally.units += long_listed(cache);
    tally.blocks += long_blocks(cache);
    for (enum run_kind kind = SMALL_RUN; kind < RUNS; kind++) {
        tally.units += run_span(cache, kind).units;
        tally.blocks -= blocks_cut(LOAD_RELAXED(cache->runs[kind].cursor));
    }
    return tally;
}

#endif
