/* SPDX-License-Identifier: MIT */
/* All the caches of a pool, the seats of the threads that use them, and the pool's tags. */
#ifndef QUADPOOL_CACHE_CACHES_H
#define QUADPOOL_CACHE_CACHES_H

#include "account/charge.h"
#include "cache/seat.h"
#include "thread/thread.h"

/* How many of each a pool has, and where they lie in its bookkeeping. */
struct cache_plan {
    uint32_t count; /* 0 in a pool without caches */
    uint32_t seats; /* a power of two */
    uint32_t depot_nodes;
    uint32_t units; /* for which the caches are sized */
    bool asked_for; /* the count is the configuration's */
    uint64_t sitters_at, table_at, caches_at, depot_at, tags_at;
    uint64_t size;
};

/* NOLINTNEXTLINE(*.Padding): what changes stays off the lines that the fast paths read. */
struct caches {
    /* Constant. */
    tag_cell *tags; /* NULL in a pool without caches */
    /* A live tag below this offset is of this pool's block. None is sure to be in a family. */
    size_t own_units;
    /* For the lengths that lead up to each class's end, the class from which a request pops. */
    uint8_t serving_class[CLASSES];
    struct cache_plan plan;
    struct space *space;
    struct account *account;
    struct seat *seats;
    _Atomic uint64_t *sitters; /* the thread on each seat, or NO_THREAD */
    struct cache **table;
    /* Carries blocks from one thread to another where the placement gives no runs. Else NULL. */
    struct cache *depot;

    _Atomic uint32_t reach; /* the furthest that a thread has sat from where its search starts */

    /* Guarded by the mutex. */
    _Alignas(CACHE_LINE) uint32_t used; /* caches that have ever had an owner */
    char *unused;                       /* the memory for the others */
    _Atomic uint32_t allocated;         /* units, for a hint without the mutex */
    uint32_t running;
    uint32_t seated;
    uint32_t reported; /* the units in all their long lists, as of each owner's last lock */
    uint32_t pause;    /* calls that are to go uncached */
    uint32_t patience; /* calls that are to find no cache, before the idle ones are looked for */
    uint32_t hand;     /* where the search for a vacant cache goes on */
    bool depot_in_use;
};

static ALWAYS_INLINE bool caches_exist(const struct caches *caches)
{
    return caches->tags != NULL;
}

static ALWAYS_INLINE tag_cell *caches_tag_at(const struct caches *caches, size_t offset)
{
    ASSERT(offset < caches->space->units);
    return &caches->tags[offset];
}

/* A live witness shows that the pool is not empty, without a count of all that is cached. */
static ALWAYS_INLINE bool witness_is_live(const struct caches *caches, const struct cache *cache)
{
    return tag_is_live(LOAD_RELAXED(*caches_tag_at(caches, LOAD_RELAXED(cache->witness))));
}

/* The thread's seat, or NULL. Needs no mutex, since only the thread itself takes or leaves one. */
static ALWAYS_INLINE struct seat *caches_find_seat(const struct caches *caches, uint64_t thread)
{
    if (!caches_exist(caches) || thread == NO_THREAD)
        return NULL;
    for (uint32_t distance = 0;; distance++) {
        const size_t index = ((size_t)thread + distance) & (caches->plan.seats - 1);

        if (LIKELY(LOAD_RELAXED(caches->sitters[index]) == thread))
            return &caches->seats[index];
        if (distance >= LOAD_RELAXED(caches->reach))
            return NULL;
    }
}

/* ---- With the mutex --------------------------------------------------------------- */

static inline struct cache *caches_at(const struct caches *caches, uint32_t index)
{
    ASSERT(index < caches->used);
    return caches->table[index];
}

static inline bool cache_is_running(const struct cache *cache)
{
    return cache->seat != NULL && LOAD_RELAXED(cache->seat->state) != SEAT_STOPPED;
}

/* The change may be negative, modulo 2^32. */
static inline void caches_count_running(struct caches *caches, uint32_t change)
{
    caches->running += change;
    for (struct account *level = caches->account; level != NULL; level = level->parent)
        level->running_caches += change;
}

/* Lists a block that is not live, unless there is no room for it. The caller owns the cache. */
static ALWAYS_INLINE bool caches_list_block(const struct caches *caches, struct cache *cache,
                                            struct span block)
{
    const size_t cls = class_of(block.units);
    const size_t node = node_for(cache, cls, block.units);

    if (node == 0)
        return false;
    tag_as_freed(caches_tag_at(caches, block.offset), block.units);
    list_push(cache, cls, block.units, entry_of(block.offset, 0, node));
    return true;
}

/* Unless it is being cut, it has no units while its tag is live: a free has yet to change the tag,
 * or a pop already has. */
static inline struct span intended_block(const struct caches *caches, uint64_t intent)
{
    const uint32_t offset = entry_offset(intent);
    const bool cut = entry_node(intent) == IN_RUN && !intent_is_to_free(intent);

    return (struct span){offset,
                         cut ? entry_count(intent) : freed_units(caches_tag_at(caches, offset))};
}

/* Whether any block may be cached. */
static inline bool caches_in_use(const struct caches *caches)
{
    return caches->running > 0 || caches->depot_in_use;
}

#endif
