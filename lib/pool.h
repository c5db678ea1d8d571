/* SPDX-License-Identifier: MIT */
/* A pool, as the files behind the public calls share it.
 *
 * Invariant (gathered): while the pool is closed or any thread waits in it, no cache has credit, no
 * depot has a block and no call is in flight. So what the placement shows is all that there is. */
#ifndef QUADPOOL_POOL_H
#define QUADPOOL_POOL_H

#include "quadpool.h"

#include "cache.h"
#include "os_checker.h"
#include "waitq.h"

/* The fast path finds a request's class in a table. It has a row for each size up to 2^FINE_LOG,
 * and then for each step of a doubling. */
enum {
    FINE_LOG = 10,
    FINE_ROWS = (1 << FINE_LOG) + 1,
    COARSE_LOG = 22,
    SIZE_ROWS = FINE_ROWS + (COARSE_LOG - FINE_LOG) * STEPS
};

static ALWAYS_INLINE size_t coarse_row(size_t size)
{
    const size_t log = highest_one(size - 1);

    return FINE_ROWS + (log - FINE_LOG) * STEPS + ((size - 1) >> (log - STEP_LOG)) - STEPS;
}

/* The default, for which the fast paths shift where they would otherwise multiply. */
enum { USUAL_SHIFT = 4, USUAL_MIN_BLOCK = 1 << USUAL_SHIFT };

#define NO_SERIAL UINT64_MAX

enum { OWNER_BUCKETS = 64 };

struct owners {
    uint32_t blocks[OWNER_BUCKETS]; /* owned by the threads of each hash */
    uint64_t of[];                  /* by offset: a thread, or NO_THREAD */
};

/* A block that is being zeroed outside the mutex. It lives on the freeing thread's stack. */
struct scrubbing {
    struct scrubbing *next;
    uint32_t offset;
};

struct counters {
    uint64_t waits, wait_ns, longest_wait_ns, too_big, refusals, timeouts, misuses, contended;
};

struct quadpool {
    /* Constant, and read by the fast paths. */
    uint64_t serial;       /* from 1, and never reused, unlike the pool's address */
    uint64_t usual_serial; /* the same if min_block is USUAL_MIN_BLOCK, else NO_SERIAL */
    size_t fast_units;     /* blocks at lower offsets may be freed by the fast path */
    /* Negated, or a leak checker would take it for a pointer to the first block. */
    uintptr_t minus_memory;
    size_t min_block;
    uintptr_t odd_inverse;       /* of min_block's odd part, modulo the word size */
    unsigned shift;              /* min_block is that odd part times two to this power */
    tag_cell *tags;              /* NULL in a pool without caches */
    uint8_t class_of[SIZE_ROWS]; /* 0 unless one class serves the whole row */

    /* Constant. */
    size_t capacity;
    size_t max_block;
    unsigned flags;
    bool is_buddy;
    bool mapped_memory;
    size_t mapped_bookkeeping; /* its size; 0 if it is the caller's */
    struct owners *owners;     /* NULL unless QUADPOOL_OWNED */

    struct quadpool *older, *younger; /* guarded by the process mutex */

    /* Guarded by the mutex. */
    _Alignas(CACHE_LINE) struct os_mutex mutex;
    struct space space;
    bool closed;
    struct waitq waiters;  /* of struct claimant */
    struct waitq drainers; /* each is woken once, when the pool is idle */
    struct scrubbing *scrubbing;
    struct counters counters;

    _Alignas(CACHE_LINE) struct checker checker;
    struct caches caches;
    struct cache *_Atomic table[]; /* from a thread's hash to its cache */
};

/* A request, in units. */
struct demand {
    struct want want;
    uint32_t keep_free;
    int priority;
    int64_t timeout_ns;
};

/* Whether any block of the right length will do, so that a cache may serve it. */
static inline bool is_plain(const struct demand *demand)
{
    return demand->want.stride == 1 && demand->keep_free == 0;
}

/* A request that waits. */
struct claimant {
    struct waiter waiter;
    struct demand demand;
    uint32_t offset; /* of the block that it has been handed, or NO_BLOCK */
    bool dismissed;  /* by quadpool_close */
    quadpool *pool;
};

/* ---- Addresses -------------------------------------------------------------------- */

static ALWAYS_INLINE size_t bytes_of(const quadpool *pool, size_t units)
{
    return units * pool->min_block;
}

static ALWAYS_INLINE char *address_of(const quadpool *pool, size_t offset)
{
    return (char *)(bytes_of(pool, offset) - pool->minus_memory);
}

/* Divides by min_block, with a multiplication. An address that is outside the pool, or between
 * two units, gives a result past the last unit. */
static ALWAYS_INLINE size_t offset_of(const quadpool *pool, const void *address)
{
    return rotate_right(((uintptr_t)address + pool->minus_memory) * pool->odd_inverse, pool->shift);
}

/* Rounds up. The size is at most the capacity. */
static ALWAYS_INLINE uint32_t units_of(const quadpool *pool, size_t size)
{
    const size_t padded = size + (pool->min_block - 1);

    return (uint32_t)(LIKELY(pool->odd_inverse == 1) ? padded >> pool->shift
                                                     : padded / pool->min_block);
}

/* The length of the block for a request of at most max_block. */
static ALWAYS_INLINE uint32_t block_units(const quadpool *pool, size_t size)
{
    const uint32_t units = units_of(pool, size + (size == 0));

    return pool->is_buddy ? quadpool_buddy_placement.round(units) : units;
}

/* ---- The mutex -------------------------------------------------------------------- */

static inline void pool_lock(quadpool *pool)
{
    if (quadpool_os_lock(&pool->mutex))
        pool->counters.contended++;
}

static inline void pool_unlock(quadpool *pool)
{
    quadpool_os_unlock(&pool->mutex);
}

static inline bool pool_stays_gathered(const quadpool *pool)
{
    return pool->closed || pool->waiters.first != NULL || pool->drainers.first != NULL;
}

/* ---- Threads and the list of pools (registry.c) ----------------------------------- */

#define NO_THREAD UINT64_C(0)

struct thread_state {
    uint64_t number; /* never reused; NO_THREAD until it is enrolled */
    /* The cache that it used last, and the serial of that cache's pool. */
    uint64_t serial;
    struct cache *cache;
};

extern FAST_THREAD_LOCAL struct thread_state quadpool_this_thread
    __attribute__((visibility("hidden")));

/* The calling thread's number, or NO_THREAD if the library would not hear of its exit. */
uint64_t quadpool_enrol_thread(void);
/* Whether the thread was left behind in the parent of a fork. */
bool quadpool_thread_has_vanished(uint64_t thread);

/* False if forks cannot be watched. Sets *exits to whether thread exits can. */
bool quadpool_registry_open(bool *exits);
void quadpool_registry_add(quadpool *pool);
void quadpool_registry_remove(quadpool *pool);
/* Whether the address lies in any pool. */
bool quadpool_registry_covers(const void *address);
/* Whether no younger pool lies in this one's free memory. One may lie in a live block. */
bool quadpool_registry_is_disjoint(quadpool *pool);

/* ---- With the mutex: serving requests in order (serve.c) -------------------------- */

/* Lands every flight and takes the caches back. */
void quadpool_gather(quadpool *pool);
/* Lets whoever is ahead of a new request have their blocks. False if it must queue. */
bool quadpool_make_way(quadpool *pool, int priority);
/* Waits for a block; returns 0 or an errno value. The pool has just been gathered. */
int quadpool_wait_for_block(quadpool *pool, const struct demand *demand, uint32_t *offset);
/* Frees the block, if any, that a waiter was handed and will not use. */
void quadpool_give_back(struct claimant *claimant);
void quadpool_wake_waiters(quadpool *pool);
bool quadpool_waiters_are_sound(const quadpool *pool);

/* Follows every change that may have given someone their turn. */
static inline void pool_changed(quadpool *pool)
{
    if (pool->waiters.first != NULL || pool->drainers.first != NULL)
        quadpool_wake_waiters(pool);
}

static inline bool leaves_enough(const quadpool *pool, const struct demand *demand)
{
    return demand->keep_free == 0 || pool->space.free >= demand->want.units + demand->keep_free;
}

/* ---- Calls that take the mutex (locked.c) ----------------------------------------- */

/* These fail as the public calls do. */
void *quadpool_locked_alloc(quadpool *pool, const struct demand *demand);
int quadpool_locked_free(quadpool *pool, void *block);
void *quadpool_too_big(quadpool *pool);
/* If it returns another block, the caller must copy *old_size bytes and free the old one. */
void *quadpool_locked_resize(quadpool *pool, void *block, size_t size, size_t *old_size);
/* See quadpool_cache_settle. */
bool quadpool_locked_settle(quadpool *pool, struct cache *cache, size_t cls);

/* ---- With the mutex: who holds a block (holders.c) -------------------------------- */

/* The length of the live block at a result of offset_of, else 0. */
uint32_t quadpool_live_units(const quadpool *pool, size_t offset);
/* As that, for a block that the thread may change. Otherwise it reports the misuse, unlocks the
 * pool and returns 0. */
uint32_t quadpool_vet_or_unlock(quadpool *pool, const void *block, uint64_t thread,
                                const char *call);

static inline uint64_t owner_of(const quadpool *pool, size_t offset)
{
    return pool->owners != NULL ? pool->owners->of[offset] : NO_THREAD;
}

void quadpool_set_owner(quadpool *pool, uint32_t offset, uint64_t thread);
void quadpool_disown_all(quadpool *pool, uint64_t thread);

/* Who the caller is, if the pool has a use for that. Called without the mutex. */
static inline uint64_t pool_caller(const quadpool *pool)
{
    return pool->tags != NULL || pool->owners != NULL ? quadpool_enrol_thread() : NO_THREAD;
}

#endif
