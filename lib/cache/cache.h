/* SPDX-License-Identifier: MIT */
/* Each thread's stock of free blocks, and the protocol by which the pool takes it back.
 *
 * A cache has a bin, a stack of offsets, for each size class. Its owner pushes and pops without
 * the mutex: it stores the bin's top, then loads the cache's state. A thread that needs the blocks
 * stores STOPPED, runs a barrier in all threads, then loads the tops and takes what it sees. So
 * either the taker sees the new top or the owner sees STOPPED. In that case the owner settles under
 * the mutex, where it learns how much was taken. Nobody waits for a thread that is preempted.
 *
 * A bin's room is the number of blocks that it may hold; it starts at none and grows with use.
 * A cache's credit is the room of all its bins, in units. It may reach the cache's share of a
 * budget for the whole pool. */
#ifndef QUADPOOL_CACHE_H
#define QUADPOOL_CACHE_H

#include "cache/classes.h"
#include "placement/space.h"
#include "thread/thread.h"

enum cache_state {
    CACHE_RUNNING,
    CACHE_FENCED, /* running where there is no barrier, so the owner pays for a fence */
    CACHE_STOPPED
};

/* Positions count 32-bit slots from the start of the cache. Only the owner moves them. */
struct bin {
    _Atomic uint32_t top; /* a full word, which processors pass from store to load fastest */
    uint16_t bottom;
    uint16_t limit;
};

/* The slots follow it. */
/* NOLINTNEXTLINE(*.Padding): what other threads read stays off the lines that the owner writes. */
struct cache {
    _Atomic uint32_t state;
    /* Drain may see a block come back before its free returns: destroy waits for this. */
    atomic_bool busy;
    struct bin bins[TAGS];
    /* The owner's copy of each bin's top slot, so that a pop need not wait for two loads in turn.
     */
    uint32_t newest[MOST_CLASSES];
    /* In a stopped cache, the top that the taker saw; otherwise the bottom. */
    uint16_t taken[MOST_CLASSES];

    /* Other threads pass through here as they look for their caches. */
    _Alignas(CACHE_LINE) _Atomic uint64_t owner;
    struct cache *_Atomic next; /* with the same hash, or vacant */
    uint32_t credit;
    uint32_t denials;   /* of more room */
    uint32_t victim;    /* the class that last gave room up */
    uint32_t last_miss; /* the length of the last long request that it could not serve */
    bool mixed;         /* it has held a block too short for a request of the same class */
};

/* Blocks of one class on their way between threads. */
struct depot {
    uint32_t bottom, top, limit; /* positions in depot_slots */
};

/* How many caches a pool has, and how large. */
struct cache_plan {
    const struct placement *placement;
    uint32_t count;
    uint32_t classes; /* blocks of lower classes are cached; class 0 has none */
    uint32_t depth;   /* of the bins for the smallest blocks */
    uint32_t buckets; /* in the table from threads to caches: a power of two */
    uint32_t stride;  /* bytes from one cache to the next */
    uint32_t depot_slots;
    uint64_t table_at, tags_at; /* in bytes from the first cache */
    uint64_t size;
};

/* All of a pool's caches. The mutex guards what is not constant or atomic. */
/* NOLINTNEXTLINE(*.Padding): what changes stays off the line that the fast paths read. */
struct caches {
    tag_cell *tags;              /* NULL in a pool without caches */
    uint8_t class_of[SIZE_ROWS]; /* 0 unless one class serves the whole row */
    struct cache_plan plan;
    struct space *space;
    struct cache *_Atomic *table; /* from a thread's hash to its cache */
    struct cache *nobody;         /* ends every chain; the real caches follow it */
    struct depot *depots;
    uint32_t *depot_slots;

    _Alignas(CACHE_LINE) struct cache *vacant;
    uint32_t used; /* caches that have ever had an owner */
    uint32_t attached;
    uint32_t credit; /* of them all */
    uint32_t depot_units;
    uint32_t pause;   /* calls that go uncached before bins get room again */
    uint32_t longest; /* block that has ever been taken */
    enum cache_state running;
};

/* ---- Without the mutex ------------------------------------------------------------ */

static ALWAYS_INLINE bool caches_exist(const struct caches *caches)
{
    return caches->tags != NULL;
}

static ALWAYS_INLINE _Atomic uint32_t *cache_slot(struct cache *cache, size_t position)
{
    return (_Atomic uint32_t *)(void *)cache + position;
}

static ALWAYS_INLINE size_t cache_bucket(const struct caches *caches, uint64_t thread)
{
    return (size_t)thread & (caches->plan.buckets - 1);
}

/* Without the mutex this can miss, if a neighbour in the chain is leaving. */
static ALWAYS_INLINE struct cache *cache_find(const struct caches *caches, uint64_t thread)
{
    struct cache *_Atomic *link = &caches->table[cache_bucket(caches, thread)];

    for (;;) {
        struct cache *const cache = atomic_load_explicit(link, memory_order_acquire);

        if (LIKELY(LOAD_RELAXED(cache->owner) == thread))
            return cache;
        if (cache == caches->nobody)
            return NULL;
        link = &cache->next;
    }
}

/* ---- Setting up ------------------------------------------------------------------- */

/* For a pool of so many units; a count of 0 asks for the default, which may be none. */
struct cache_plan quadpool_cache_plan(const struct placement *placement, uint32_t units,
                                      uint32_t longest, size_t capacity, uint32_t count);
/* How much room the bin of a class can be given. */
uint32_t quadpool_cache_depth(const struct cache_plan *plan, uint32_t cls);
void quadpool_caches_init(struct caches *caches, const struct cache_plan *plan, struct space *space,
                          void *memory);
/* Lets the fast path of alloc find classes. */
void quadpool_caches_index_sizes(struct caches *caches, size_t min_block, size_t max_block);

/* Any cache may serve so many units, so that those of a tiny pool are of some use. */
enum { LEAST_SHARE = 256 };

static inline struct cache *cache_at(const struct caches *caches, uint32_t index)
{
    return (void *)((char *)caches->nobody + sizeof(struct cache) +
                    (size_t)index * caches->plan.stride);
}

/* ---- With the mutex: tags. Without caches there are none to change. ---------------- */

static inline bool caches_tagged_live(const struct caches *caches, uint32_t offset)
{
    return tag_is_live(LOAD_RELAXED(caches->tags[offset]));
}

static inline void caches_tag(const struct caches *caches, uint32_t offset, uint32_t units)
{
    if (caches_exist(caches))
        tag_as_live(&caches->tags[offset], units, caches->plan.classes);
}

static inline void caches_untag(const struct caches *caches, uint32_t offset)
{
    if (caches_exist(caches))
        STORE_RELAXED(caches->tags[offset], TAG_NOT_LIVE);
}

/* ---- With the mutex: ownership and taking back (take_back.c) ---------------------- */

/* The thread's cache, attached and settled. NULL if none is vacant, or during a pause. */
struct cache *quadpool_cache_enter(struct caches *caches, uint64_t thread);
void quadpool_cache_leave(struct caches *caches, uint64_t thread);

/* After cache_publish has failed. A pushed block ends up free. Returns whether a popped block is
 * still the owner's. */
bool quadpool_cache_settle(struct caches *caches, struct cache *cache, size_t cls);

/* Whether any cache or depot may hold a block. */
static inline bool caches_in_use(const struct caches *caches)
{
    return caches->credit > 0 || caches->depot_units > 0;
}

/* Frees all that they hold, and returns whether they were in use. */
bool quadpool_caches_take_back(struct caches *caches, uint64_t thread);
/* Keeps the next calls uncached, so that a pool under pressure does not pay for barriers. */
void quadpool_caches_pause(struct caches *caches);

bool quadpool_caches_busy(const struct caches *caches);
/* In a forked child, whose parent had just taken everything back. */
void quadpool_caches_forget_others(struct caches *caches, uint64_t thread);

/* ---- With the mutex: stocking an entered cache (stock.c) -------------------------- */

static inline void caches_note_length(struct caches *caches, uint32_t units)
{
    caches->longest = max32(caches->longest, units);
}

/* A block of at least this length; or NO_BLOCK, with the length unchanged. */
struct span quadpool_cache_take(struct caches *caches, struct cache *cache, uint32_t units);
/* False if there is no room for the block. */
bool quadpool_cache_put(struct caches *caches, struct cache *cache, uint32_t offset,
                        uint32_t units);

/* Two frees that race can put a block in two bins. The placement must hear of it only once. */
static inline void cache_release(struct caches *caches, uint32_t offset)
{
    const uint32_t units = space_length(caches->space, offset);

    if (units != 0)
        space_release(caches->space, offset, units, NULL);
}

/* ---- With the mutex: looking (inspect.c) ------ ------------------------------------ */

struct cache_total {
    uint64_t units, blocks;
};

struct cache_total quadpool_caches_total(const struct caches *caches);
/* NULL, or the name of a broken invariant. */
const char *quadpool_caches_check(const struct caches *caches, uint64_t thread);

#endif
