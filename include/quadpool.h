/* SPDX-License-Identifier: MIT */
/* quadpool: a bounded, thread-safe memory pool whose callers can wait for memory.
 *
 * A call that fails returns NULL or -1 and sets errno; no live block is changed by it.
 * Any thread may make any call, but no signal handler may. A pool serves one process; a
 * forked child gets its own copy. Reserved fields and unknown flags must be zero.
 * Memory and bookkeeping that the caller brings must stay valid until the pool is destroyed:
 * a fork visits every pool, and the exit of a thread those that it has used.
 */
#ifndef QUADPOOL_H
#define QUADPOOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* The release of this header. quadpool_version() gives that of the library in use. */
#define QUADPOOL_VERSION_MAJOR 1
#define QUADPOOL_VERSION_MINOR 1
#define QUADPOOL_VERSION_PATCH 0
#define QUADPOOL_VERSION "1.1.0"

#if defined(__GNUC__)
#define QUADPOOL_API __attribute__((visibility("default")))
#else
#define QUADPOOL_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct quadpool quadpool;

/* ---- Making a pool ---------------------------------------------------------------- */

enum quadpool_placement {
    /* A block is cut to its request, rounded up to min_block. Above 64 min_blocks, a thread
     * cache may serve the request with a block up to a quarter longer. */
    QUADPOOL_EXACT,
    /* The quad buddy: capacity / max_block roots, each split in four down to min_block.
     * A block is min_block * 4^k long, and its offset is a multiple of its length. */
    QUADPOOL_BUDDY
};

/* Without QUADPOOL_FAIR, small requests can starve a large one of any priority. */
enum quadpool_flags {
    QUADPOOL_FAIR = 1 << 0,            /* only a higher priority overtakes a waiting request */
    QUADPOOL_NO_CACHE = 1 << 1,        /* no per-thread caches: every call takes the mutex */
    QUADPOOL_STEPWISE = 1 << 2,        /* buddy only: drop the mutex after each split or merge */
    QUADPOOL_OWNED = 1 << 3,           /* only a block's owner may free or resize it */
    QUADPOOL_SCRUB = 1 << 4,           /* zero memory as it is freed, trimmed off or destroyed */
    QUADPOOL_ABORT_ON_MISUSE = 1 << 5, /* report a bad free on stderr and abort */
    QUADPOOL_PARENT = 1 << 6           /* the pool, and its descendants, may have subpools */
};

/* Zero selects a field's default. Every block is aligned to the largest power of two that
 * divides min_block, and so must memory be. */
struct quadpool_config {
    /* Bytes for blocks; bookkeeping takes none of them. Required, and at most 2^31 min_blocks.
     * Exact: rounded down to min_block. Buddy: a multiple of max_block. */
    size_t capacity;
    enum quadpool_placement placement;
    unsigned flags;
    size_t min_block; /* default 16. Exact: a power of two from 4. Buddy: a multiple of 4 */
    size_t
        max_block; /* largest request. Exact: default capacity. Buddy: min_block * 4^k, required */
    size_t caches; /* threads with a cache at once, the rest lock; default: scales with capacity */
    void *memory;  /* capacity bytes that no other pool hands out; default: mapped */
    void *bookkeeping; /* quadpool_bookkeeping_size() bytes, 64-aligned; default: mapped */
    const char *name;  /* for dumps and misuse reports; 31 bytes are copied */
    quadpool *parent;  /* makes a subpool: see below */
    size_t guaranteed; /* of a subpool: bytes of its parent's limit that nobody else can take */
    size_t spare;      /* zero */
    uint64_t reserved[8 - sizeof(size_t) / 2];
};

/* Fails with EINVAL (quadpool_config_error says why) or ENOMEM. */
QUADPOOL_API quadpool *quadpool_create(const struct quadpool_config *config);

/* NULL for a valid configuration, else a sentence that names the field at fault. */
QUADPOOL_API const char *quadpool_config_error(const struct quadpool_config *config);

/* All the memory that such a pool ever uses besides its capacity; 0 if config is invalid. */
QUADPOOL_API size_t quadpool_bookkeeping_size(const struct quadpool_config *config);

/* ---- Allocating ------------------------------------------------------------------- */

/* Timeouts are nanoseconds on a monotonic clock. A negative one, -1 too, has already run
 * out: the request is tried once. */
#define QUADPOOL_NOWAIT INT64_C(0)
#define QUADPOOL_FOREVER INT64_MAX
#define QUADPOOL_USEC(n) ((int64_t)((n)*INT64_C(1000)))
#define QUADPOOL_MSEC(n) ((int64_t)((n)*INT64_C(1000000)))
#define QUADPOOL_SEC(n) ((int64_t)((n)*INT64_C(1000000000)))

/* Returns a block of at least size bytes; a size of 0 takes the smallest block. Fails with
 *   E2BIG      at once, if even the empty pool could not serve the request;
 *   ECANCELED  if the pool is closed, or closes during the wait;
 *   ENOMEM     only with QUADPOOL_NOWAIT, if the request would have to wait;
 *   ETIMEDOUT  only with a timeout, if that ran out first.
 * Waiting is a cancellation point. Threads that wait while they hold blocks can deadlock:
 * see keep_free below. */
QUADPOOL_API void *quadpool_alloc(quadpool *pool, size_t size, int64_t timeout_ns);

/* As quadpool_alloc, zeroed. A product that overflows is E2BIG. Where the pool mapped its memory,
 * pages that are known to be zero are left untouched. */
QUADPOOL_API void *quadpool_calloc(quadpool *pool, size_t count, size_t size, int64_t timeout_ns);

/* Zero selects a field's default. */
struct quadpool_request {
    size_t size;
    /* Of the address: a power of two, else EINVAL. Any free block that has room will do, though
     * the search for the last ones may be long.
     * Buddy: E2BIG unless every root is itself aligned that far. */
    size_t alignment;
    /* Grant only if this many bytes, in any pieces, stay free. The first stage of a pipeline
     * sets it, so that it cannot take the memory that later stages need to finish. While
     * that holds a request back, it is in nobody's way, even in a fair pool. */
    size_t keep_free;
    int64_t timeout_ns;
    int priority; /* higher is served first, then whoever has waited longest */
    uint64_t reserved[3];
};

/* As quadpool_alloc, with every option. */
QUADPOOL_API void *quadpool_alloc_with(quadpool *pool, const struct quadpool_request *request);

/* Takes count blocks or none, and holds nothing while it waits. Block i has sizes[i] bytes, or
 * request->size if sizes is NULL, rounded up to the alignment; each is freed on its own. The set
 * fits if they can be taken one by one, in order. Returns 0, at once if count is 0, or fails as
 * quadpool_alloc_with does and sets all count blocks to NULL. */
QUADPOOL_API int quadpool_alloc_many(quadpool *pool, const struct quadpool_request *request,
                                     size_t count, const size_t *sizes, void **blocks);

/* Resizes a block, and never waits for memory. A NULL block is allocated; a size of 0 does not
 * free. Shrinking stays in place and needs neither room nor an open pool. A block grows in place if
 * free memory follows it, and in a buddy if its offset suits the new length too. It may move
 * instead if a thread cache holds that memory, or has a longer block at hand for one of up to 64
 * min_blocks. Its own memory counts as room for a move. A block that moves keeps its owner, but
 * only the pool's own alignment. Fails as quadpool_alloc and quadpool_free do. */
QUADPOOL_API void *quadpool_realloc(quadpool *pool, void *block, size_t size);

/* As quadpool_realloc, with every option. A block that is long enough and so aligned shrinks at
 * once. keep_free and limits count only what it grows by. A call that fails or is cancelled leaves
 * the block as it was; no other call may name it meanwhile. It waits holding the block, so two can
 * deadlock. */
QUADPOOL_API void *quadpool_realloc_with(quadpool *pool, void *block,
                                         const struct quadpool_request *request);

/* Frees a block; NULL is ignored. Never waits for memory, and leaves errno alone on success.
 * Fails with EINVAL if block is not the start of a live block of this pool, and with EPERM
 * if another thread owns it. Two frees of one block that race are caught only without caches. */
QUADPOOL_API int quadpool_free(quadpool *pool, void *block);

/* In a QUADPOOL_OWNED pool a block belongs to the thread that allocated it, until that
 * thread disowns it or exits. Any thread may adopt or free a block that has no owner.
 * Both fail as quadpool_free does, and in other pools only check the block. */
QUADPOOL_API int quadpool_disown(quadpool *pool, void *block);
QUADPOOL_API int quadpool_adopt(quadpool *pool, void *block);

/* ---- Waiting without a thread ----------------------------------------------------- */

/* A request that waits in turn with threads. Set wake and arg, and until the ticket ends neither
 * move nor resubmit it. Once it has ended, its wake is not running and will not be called. Drain
 * waits for tickets to end; destroy withdraws them. A forked child forgets those without a block:
 * they collect as ECANCELED, unwoken. */
struct quadpool_ticket {
    /* Called once, by any thread, when the answer is ready, perhaps before submit returns. The pool
     * is locked: wake must not block, call any pool, or take a lock that callers of one hold.
     * Meanwhile cancellation is off, and errno is kept. May be NULL. */
    void (*wake)(struct quadpool_ticket *ticket);
    void *arg;
    uint64_t opaque[22];
};

/* As quadpool_alloc_with, but where that would wait it queues the ticket and fails with
 * EINPROGRESS. Any other result ends the ticket, unwoken. Ignores timeout_ns. A long queue costs
 * its logarithm for each pool, keep_free and alignment in it. A call that names the ticket must
 * not overlap this one, unless it follows the wake. */
QUADPOOL_API void *quadpool_submit(quadpool *pool, const struct quadpool_request *request,
                                   struct quadpool_ticket *ticket);

/* Ends a ticket and returns its block, which was live from the wake on, and is now the caller's.
 * Else ECANCELED: the pool closed before the answer; or E2BIG: a limit was lowered. Changes nothing
 * and fails with EINPROGRESS if there is no answer yet, or with EINVAL if the ticket is zeroed, has
 * ended, or is another pool's. */
QUADPOOL_API void *quadpool_collect(quadpool *pool, struct quadpool_ticket *ticket);

/* Ends a ticket and frees any block that it has. Does nothing where collect gives EINVAL. */
QUADPOOL_API void quadpool_withdraw(quadpool *pool, struct quadpool_ticket *ticket);

/* ---- Limits and subpools ---------------------------------------------------------- */

/* From now on a request is granted only if used stays within limit, rounded down to min_block. A
 * pool starts with its capacity as its limit. Live blocks and guarantees stay. A request, even a
 * waiting one, whose length plus keep_free is over its pool's or an ancestor's limit fails with
 * E2BIG. EINVAL: above the capacity, or below what is guaranteed to this pool or its descendants.
 */
QUADPOOL_API int quadpool_set_limit(quadpool *pool, size_t limit);

/* quadpool_create with a parent makes a subpool, which takes its blocks from the memory of its
 * root, the topmost ancestor. Its capacity is just its highest limit, of any size but 0. Its
 * bookkeeping comes from malloc by default.
 *
 * - Every call works on a subpool. contains, trim, check and largest_free speak of the root.
 * - Creation fails with EINVAL if placement, flags, a block size, caches or memory is set, for
 * these are inherited; if the root lacks QUADPOOL_PARENT; if it would have over 16 ancestors; or if
 *   guaranteed is over capacity, or has no parent. It fails with ENOMEM if the parent cannot spare
 *   the guarantee now, or the root has 65535 descendants.
 * - A block counts against the limit of its pool and of every ancestor. A subpool counts as at
 * least its guarantee, which is rounded down to min_block, and is of bytes in any pieces. keep_free
 * asks that all those limits would allow that much more.
 * - A block may be named through its pool or any ancestor, and stays its pool's. Else EINVAL.
 * - In a fair pool, a request that a subpool's limit holds back is in the way only within that
 *   subpool, and one within a subpool's guarantee waits its turn only within that subpool.
 * - stats, close, drain, walk and dump cover descendants. A pool is closed while it or any ancestor
 *   is. A subpool's walk visits only live blocks.
 * - destroy takes the descendants too, and frees all their blocks, which may cost a walk of the
 *   root. For its rule, a call on any of those pools or blocks is a call on the pool. */

/* ---- Making room ------------------------------------------------------------------ */

/* Frees memory, say by evicting, and returns whether it freed any. `wanted` is a hint, in bytes.
 * timeout_ns is what is left of the request's, and QUADPOOL_NOWAIT for a ticket. It runs inside any
 * call that allocates, in several threads at once, so it should only try locks that callers may
 * hold. Its own requests must not wait; they skip the queue and call no reclaimer. It must return,
 * though not in a child that it forks. Meanwhile cancellation is off, and errno is kept. */
typedef bool quadpool_reclaimer(quadpool *pool, size_t wanted, int64_t timeout_ns, void *arg);

/* Where there is a reclaimer, a request that cannot be served joins the queue even if it will not
 * wait. Its thread, with no lock held, calls the reclaimer of the one pool that holds it back: the
 * nearest at its limit, else the root. It goes on until it is answered, a timeout runs out, or the
 * reclaimer returns false; after that only quadpool_reclaim calls one for it.
 * NULL removes it. Waits for calls of the old one to return, so no reclaimer may call this. */
QUADPOOL_API void quadpool_set_reclaimer(quadpool *pool, quadpool_reclaimer *reclaimer, void *arg);

/* For when more has become evictable: calls the reclaimer, with QUADPOOL_NOWAIT, while this pool
 * holds a request back and it returns true. Takes no lock if none waits. */
QUADPOOL_API void quadpool_reclaim(quadpool *pool);

/* ---- Shutting down ---------------------------------------------------------------- */

/* Fails every waiting and later request with ECANCELED, until reopened. Frees still work. */
QUADPOOL_API void quadpool_close(quadpool *pool);
QUADPOOL_API void quadpool_reopen(quadpool *pool);

/* Waits until no block is live and no request waits; a cancellation point. Fails with ETIMEDOUT. */
QUADPOOL_API int quadpool_drain(quadpool *pool, int64_t timeout_ns);

/* Releases the pool, live blocks included; NULL is ignored. No call on it may start later,
 * and none may be under way but those whose end a successful quadpool_drain has seen. */
QUADPOOL_API void quadpool_destroy(quadpool *pool);

/* ---- Looking inside --------------------------------------------------------------- */

/* The length of a live block; 0 for any other pointer. */
QUADPOOL_API size_t quadpool_usable_size(const quadpool *pool, const void *block);

/* What a request of this size is rounded up to; a cache may give more. Never less than size, even
 * if that is E2BIG. */
QUADPOOL_API size_t quadpool_good_size(const quadpool *pool, size_t size);

/* Whether the address lies in the memory that this pool hands out. */
QUADPOOL_API bool quadpool_contains(const quadpool *pool, const void *address);

struct quadpool_stats {
    size_t capacity;
    size_t used;              /* bytes in live blocks */
    size_t cached;            /* free bytes that thread caches hold */
    size_t peak;              /* the most that used + cached has been */
    size_t largest_free;      /* the longest free block outside the caches */
    size_t blocks;            /* live blocks */
    size_t waiting;           /* threads and tickets waiting for memory now */
    uint64_t waits;           /* requests that had to wait */
    uint64_t wait_ns;         /* their total wait */
    uint64_t longest_wait_ns; /* waits still under way included */
    uint64_t too_big;         /* E2BIG results */
    uint64_t refusals;        /* ENOMEM results */
    uint64_t timeouts;        /* ETIMEDOUT results, other than drain's */
    uint64_t misuses;         /* blocks rejected with EINVAL or EPERM */
    uint64_t contended;       /* times a thread found the mutex taken */
    uint64_t limit;           /* the most that used may be */
    uint64_t waiting_bytes;   /* that waiting requests would add to used */
    uint64_t fragmented;      /* requests refused or made to wait only as memory was in pieces */
    uint64_t reserved[5];
};

/* Exact when no other call is under way; otherwise off by at most the blocks in transit. */
QUADPOOL_API void quadpool_get_stats(quadpool *pool, struct quadpool_stats *stats);

/* Zeroes the counters and lowers the peak to the present, but not a descendant's or an ancestor's.
 */
QUADPOOL_API void quadpool_reset_stats(quadpool *pool);

struct quadpool_block {
    void *data;
    size_t size;
    bool live;
    unsigned level; /* buddy only: 0 for a root */
    size_t index;   /* buddy only: data == memory + index * size */
};

/* Empties the caches, then visits every live and free block in address order; together they
 * cover the pool exactly. Stops at, and returns, the first non-zero result. The pool is
 * locked meanwhile: visit must not call any pool, fork, or wait for a thread to exit. */
QUADPOOL_API int quadpool_walk(quadpool *pool,
                               int (*visit)(const struct quadpool_block *block, void *arg),
                               void *arg);

/* Writes a report for people, in no fixed format: each pool's name, limit and use; live blocks by
 * size; the longest free block; and a line for each of the oldest waiting requests, with its bytes
 * in plain decimal, priority, age, and what holds it back: "full", "fragmented", "limit",
 * "keep_free" or "turn". Long lists end in a count. It costs a walk, but writes and flushes with no
 * lock held. Returns 0, or -1 if a write fails. */
QUADPOOL_API int quadpool_dump(quadpool *pool, FILE *out);

/* Checks the pool's invariants. NULL if all hold, else the name of one that does not. What other
 * threads' caches hold is checked only once they are empty, as after quadpool_trim. */
QUADPOOL_API const char *quadpool_check(quadpool *pool);

/* Empties the caches and gives the free pages that the pool mapped back to the system, with their
 * bookkeeping. Other calls go on meanwhile, uncached, and get the answers that they would anyway.
 */
QUADPOOL_API void quadpool_trim(quadpool *pool);

/* What an errno value means when a pool reports it. */
QUADPOOL_API const char *quadpool_strerror(int error);

QUADPOOL_API const char *quadpool_version(void);

#ifdef __cplusplus
}
#endif

#endif /* QUADPOOL_H */
