/* SPDX-License-Identifier: MIT */
/* A pool, its addresses and its mutex.
 *
 * This folder is the core. Its functions run with the mutex held, unless they say otherwise, and
 * those that can fail return 0 or an errno value. These drop the mutex and take it again: wait.c,
 * stepwise.c, busy.c, trim.c, cordon.c, family.c and reclaim.c.
 *
 * A pool is its own root unless it is a subpool. Limits, subpools and reclaimers play a part only
 * where its account is active, and can be passed over on a first reading. */
#ifndef QUADPOOL_POOL_POOL_H
#define QUADPOOL_POOL_POOL_H

#include "quadpool.h"

#include "base/tree.h"
#include "cache/caches.h"
#include "os/checker.h"
#include "wait/turn.h"

/* The default, for which the fast paths shift where they would otherwise multiply. */
enum { USUAL_SHIFT = 4, USUAL_MIN_BLOCK = 1 << USUAL_SHIFT };

#define NO_SERIAL UINT64_MAX

struct counters {
    uint64_t waits, wait_ns, longest_wait_ns, too_big, refusals, timeouts, misuses, contended;
    uint64_t fragmented;
};

enum { NAME_SIZE = 32 };

/* See family.h. */
struct kin {
    quadpool *first_child, *last_child, *previous, *next;
    bool warm;
    struct tree_node node; /* in the root's tree of subpools, by mark */
    uint32_t subtree_size;
    /* Of a root. */
    uint32_t copies;  /* of growing blocks, under way without the mutex */
    uint32_t witness; /* where a block of the family was last made live under the mutex */
};

/* See reclaim.h. */
struct reclaimer {
    quadpool_reclaimer *function;
    void *arg;
    uint64_t generation;
    uint32_t calls, old_calls; /* under way, of this function and of those before it */
    struct queue setters;      /* threads that wait for the old calls */
};

/* See cordon.h. */
struct trimming {
    uint32_t calls;
    uint32_t held_up; /* requests that wait for the cordon to be lifted */
    struct span cordon;
};

/* NOLINTNEXTLINE(*.Padding): what changes stays off the lines that the fast paths read. */
struct quadpool {
    /* Constant, and read by the fast paths. */
    uint64_t serial;       /* from 1, and never reused, unlike the pool's address */
    uint64_t usual_serial; /* the same if min_block is USUAL_MIN_BLOCK, else NO_SERIAL */
    size_t fast_size;      /* requests of up to this size may be served by the fast path */
    size_t fast_units;     /* blocks at lower offsets may be freed by the fast path */
    size_t marked_units;   /* the same in a family, for a path that looks at their marks */
    /* Negated, or a leak checker would take it for a pointer to the first block. */
    uintptr_t minus_memory;
    size_t min_block;
    uintptr_t odd_inverse; /* of min_block's odd part, modulo the word size */
    unsigned shift;        /* min_block is that odd part times two to this power */

    /* Constant. */
    unsigned flags;
    bool plain;      /* no cache, owner, flight, scrubbing or checker has a part in its calls */
    size_t capacity; /* the root's */
    size_t max_block;
    bool mapped_memory;
    size_t mapped_bookkeeping; /* its size; 0 if it is the caller's. A subpool's is on the heap. */
    quadpool *root;
    size_t highest_limit;
    char name[NAME_SIZE];
    struct owners *owners; /* NULL unless QUADPOOL_OWNED */

    /* Guarded by the process mutex. */
    struct quadpool *older, *younger;
    struct tree_node node;
    const struct quadpool *furthest; /* the pool in that subtree whose memory ends last */
    size_t visits;                   /* by exiting threads */

    /* Of these two, a subpool has only copies of what is read without the mutex. */
    struct checker checker;
    struct space space;
    struct caches caches;
    struct account account;

    /* Guarded by the root's mutex. The counts take in its descendants'. */
    bool closed; /* by a call on it, or on an ancestor */
    bool closed_itself;
    _Atomic uint32_t waiting;   /* requests in the queue: see reclaim.h */
    uint32_t dismissed_tickets; /* that have yet to end */
    struct counters counters;

    /* Guarded by it too. */
    uint32_t lingering; /* calls on it that are to lock again, unseen by a drain */
    struct kin kin;
    struct reclaimer reclaimer;

    /* Only a root uses these. The mutex guards the rest. */
    _Alignas(CACHE_LINE) struct os_mutex mutex;
    uint32_t direct_units; /* all, or 0 while calls must not go directly to the placement */
    struct waitlist waiters;
    struct queue drainers;  /* each is woken once, when its pool is idle */
    uint64_t forks;         /* between the pool's creation and this process */
    struct flight *flights; /* stepwise calls under way, landed or not */
    struct tree_node *busy; /* see busy.h */
    struct tree_node *subpools;
    struct trimming trim;
};

/* ---- Without the mutex ------------------------------------------------------------ */

static ALWAYS_INLINE bool pool_has_flag(const quadpool *pool, enum quadpool_flags flag)
{
    return (pool->flags & (unsigned)flag) != 0;
}

static ALWAYS_INLINE size_t bytes_of(const quadpool *pool, size_t units)
{
    return units * pool->min_block;
}

static ALWAYS_INLINE char *address_of(const quadpool *pool, size_t offset)
{
    return (char *)(bytes_of(pool, offset) - pool->minus_memory);
}

/* In bytes from the start of the pool. It is below the capacity only for an address in the pool. */
static ALWAYS_INLINE uintptr_t distance_to(const quadpool *pool, const void *address)
{
    return (uintptr_t)address + pool->minus_memory;
}

static inline bool pool_contains(const quadpool *pool, const void *address)
{
    return distance_to(pool, address) < pool->capacity;
}

/* Divides by min_block, with a multiplication. An address that is outside the pool, or between
 * two units, gives a result past the last unit. */
static ALWAYS_INLINE size_t offset_of(const quadpool *pool, const void *address)
{
    return rotate_right(distance_to(pool, address) * pool->odd_inverse, pool->shift);
}

/* Rounds up. The size is at most the capacity. */
static ALWAYS_INLINE uint32_t units_of(const quadpool *pool, size_t size)
{
    const size_t padded = size + (pool->min_block - 1);

    ASSERT(size <= pool->capacity);
    return (uint32_t)(LIKELY(pool->odd_inverse == 1) ? padded >> pool->shift
                                                     : padded / pool->min_block);
}

/* The length of the block for a request of at most max_block. */
static ALWAYS_INLINE uint32_t block_units(const quadpool *pool, size_t size)
{
    return space_round(&pool->space, units_of(pool, size + (size == 0)));
}

static inline quadpool *pool_of_account(struct account *account)
{
    return CONTAINER_OF(account, quadpool, account);
}

static inline quadpool *pool_parent(const quadpool *pool)
{
    return pool->account.parent != NULL ? pool_of_account(pool->account.parent) : NULL;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
/* A pool and then its ancestors. */
#define FOR_EACH_LEVEL(level, pool)                                                                \
    for (quadpool *level = (pool); level != NULL; level = pool_parent(level))
/* NOLINTEND(bugprone-macro-parentheses) */

/* What a new root and a new subpool take alike from their configurations. */
static inline void pool_take_options(quadpool *pool, const struct quadpool_config *config)
{
    pool->highest_limit = config->capacity;
    pool->account.limit = config->capacity / pool->min_block;
    /*@ COPYING_NAME; */
    for (size_t i = 0; config->name != NULL && i < NAME_SIZE - 1 && config->name[i] != '\0'; i++)
        pool->name[i] = config->name[i];
}

/* Who the caller is, if the pool has a use for that. */
static inline uint64_t pool_caller(const quadpool *pool)
{
    return caches_exist(&pool->caches) || pool->owners != NULL ? quadpool_thread_enrol()
                                                               : NO_THREAD;
}

/* ---- The mutex -------------------------------------------------------------------- */

#define ASSERT_LOCKED(pool) ASSERT(quadpool_os_holds(&(pool)->root->mutex))

/* A plain pool is always a root. It calls the root_ functions, to spare the load of that pointer.
 */

static inline void root_lock(quadpool *root, quadpool *caller)
{
    if (UNLIKELY(quadpool_os_lock(&root->mutex)))
        /*@ COUNTING; */
        FOR_EACH_LEVEL (level, caller)
            level->counters.contended++;
}

static inline void root_unlock(quadpool *root)
{
    ASSERT_LOCKED(root);
    quadpool_os_unlock(&root->mutex);
}

static inline void pool_lock(quadpool *pool)
{
    root_lock(pool->root, pool);
}

static inline void pool_unlock(quadpool *pool)
{
    root_unlock(pool->root);
}

/* For a short wait, such as for one system call. It is no cancellation point. */
static inline void pool_let_others_in(quadpool *pool)
{
    pool_unlock(pool);
    quadpool_os_yield();
    pool_lock(pool);
}

/* Follows a close, a reopening, and the activation of its account. */
static inline void root_review_direct_calls(quadpool *root)
{
    root->direct_units = root->closed || root->account.active ? 0 : root->space.units;
}

static inline bool root_has_waiters(const quadpool *root)
{
    return !queue_is_empty(&root->waiters.queue) || !queue_is_empty(&root->drainers);
}

static inline bool root_is_cordoned(const quadpool *root)
{
    return root->trim.cordon.units != 0;
}

static inline bool pool_is_cordoned(const quadpool *pool)
{
    return root_is_cordoned(pool->root);
}

/* Invariant (gathered): while this holds, no call is in flight, and the caches are stopped. So what
 * the placement shows is all the free memory that there is. Where the accounts are active, only
 * some caches are: see family.h. */
static inline bool pool_stays_gathered(const quadpool *pool)
{
    return pool->root->closed || root_has_waiters(pool->root) || pool->root->trim.calls > 0;
}

#endif
