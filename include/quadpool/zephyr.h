/* SPDX-License-Identifier: MIT */
/* The k_mem_pool interface of Zephyr 1.8, on quadpool's buddy placement.
 *
 * For C99, C++11 and later, with GCC or Clang. No call changes errno. Names that start with
 * quadpool_zephyr or QUADPOOL_ZEPHYR are private, and so are the fields of struct k_mem_pool.
 */
#ifndef QUADPOOL_ZEPHYR_H
#define QUADPOOL_ZEPHYR_H

#include <quadpool.h>

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- The interface ---------------------------------------------------------------- */

/* Timeouts are milliseconds. A program's own port of <kernel.h> may have defined these. */
#ifndef K_NO_WAIT
#define K_NO_WAIT 0
#endif
#ifndef K_FOREVER
#define K_FOREVER (-1)
#endif

/* The calling thread's priority, an int; waiters with a lower one are served first. To give
 * your own, define the macro, and declare what it uses, before you include this header. */
#ifndef K_MEM_POOL_PRIORITY
#define K_MEM_POOL_PRIORITY() 0
#endif

struct k_mem_block_id {
    uint32_t pool;  /* from 1, in the order of first use */
    uint32_t level; /* the block is max_size / 4^level long */
    uint32_t block; /* its offset in the buffer, over its length */
};

struct k_mem_block {
    void *data;
    struct k_mem_block_id id;
};

struct k_mem_pool {
    unsigned char *buffer; /* has room for the roots after being rounded up to alignment */
    size_t alignment;
    size_t min_block;
    size_t max_block;
    size_t roots;
    pthread_mutex_t first_use;
    struct quadpool_zephyr_record *record; /* NULL until the first use */
};

/* Defines, at file scope, a pool of n_max blocks of max_size bytes in a static buffer that is
 * aligned to align. Its block lengths are all max_size / 4^k that are at least min_size. */
#define K_MEM_POOL_DEFINE(name, min_size, max_size, n_max, align)                                  \
    QUADPOOL_ZEPHYR_DEFINE(name, QUADPOOL_ZEPHYR_SMALLEST(min_size, max_size), max_size, n_max,    \
                           align);                                                                 \
    QUADPOOL_ZEPHYR_REQUIRE((min_size) > 0 && (uint64_t)(min_size) <= (uint64_t)(max_size),        \
                            "min_size must be from 1 to max_size");                                \
    QUADPOOL_ZEPHYR_REQUIRE((n_max) > 0, "n_max must be at least 1");                              \
    QUADPOOL_ZEPHYR_REQUIRE((align) > 0 && QUADPOOL_ZEPHYR_LOW_BIT(align) == (uint64_t)(align),    \
                            "align must be a power of two");                                       \
    QUADPOOL_ZEPHYR_REQUIRE(                                                                       \
        (uint64_t)(max_size) % (4 * QUADPOOL_ZEPHYR_LEAVES(min_size, max_size)) == 0,              \
        "each max_size / 4^k that is at least min_size must be a multiple of 4");                  \
    QUADPOOL_ZEPHYR_REQUIRE((uint64_t)(n_max) <=                                                   \
                                (UINT64_C(1) << 31) / QUADPOOL_ZEPHYR_LEAVES(min_size, max_size),  \
                            "a pool holds at most 2^31 of its smallest blocks");                   \
    QUADPOOL_ZEPHYR_REQUIRE((uint64_t)(n_max) <= SIZE_MAX / 2 / ((max_size) > 0 ? (max_size) : 1), \
                            "max_size * n_max must fit in the address space")

/* Takes the shortest block of at least size bytes. Returns 0, or zeroes *block and returns
 *   -E2BIG   at once, if size is above max_size;
 *   -ENOMEM  with K_NO_WAIT, if no block is free; also if this is the pool's first use and the
 *            system has no memory for its bookkeeping;
 *   -EAGAIN  if the timeout ran out. A negative one, other than K_FOREVER, already has. */
static inline int k_mem_pool_alloc(struct k_mem_pool *pool, struct k_mem_block *block, size_t size,
                                   int32_t timeout_ms);

/* Frees a block, from any thread. Returns 0, or -EINVAL unless data and every field of id
 * describe one live block. */
static inline int k_mem_pool_free(struct k_mem_block *block);

/* Has nothing to do: free partners merge at once. */
static inline void k_mem_pool_defrag(struct k_mem_pool *pool)
{
    (void)pool;
}

/* ---- Geometry, at compile time ---------------------------------------------------- */

#ifdef __cplusplus
#define QUADPOOL_ZEPHYR_REQUIRE(holds, rule) static_assert(holds, "K_MEM_POOL_DEFINE: " rule)
#else
#define QUADPOOL_ZEPHYR_REQUIRE(holds, rule)                                                       \
    __extension__ _Static_assert(holds, "K_MEM_POOL_DEFINE: " rule)
#endif

/* How many of the levels k to k + 3 exist. */
#define QUADPOOL_ZEPHYR_COUNT(min, max, k)                                                         \
    (((max) >> (2 * (k)) >= (min)) + ((max) >> (2 * (k) + 2) >= (min)) +                           \
     ((max) >> (2 * (k) + 4) >= (min)) + ((max) >> (2 * (k) + 6) >= (min)))

/* The deepest level. Counting stops at 16, where one root already has too many leaves. */
#define QUADPOOL_ZEPHYR_DEPTH(min, max)                                                            \
    (QUADPOOL_ZEPHYR_COUNT(min, max, 1) + QUADPOOL_ZEPHYR_COUNT(min, max, 5) +                     \
     QUADPOOL_ZEPHYR_COUNT(min, max, 9) + QUADPOOL_ZEPHYR_COUNT(min, max, 13))

#define QUADPOOL_ZEPHYR_LEAVES(min, max)                                                           \
    (UINT64_C(1) << (2 * QUADPOOL_ZEPHYR_DEPTH((uint64_t)(min), (uint64_t)(max))))

#define QUADPOOL_ZEPHYR_SMALLEST(min, max) ((uint64_t)(max) / QUADPOOL_ZEPHYR_LEAVES(min, max))

#define QUADPOOL_ZEPHYR_LOW_BIT(n) ((uint64_t)(n) & (~(uint64_t)(n) + 1))

/* The library wants memory to be aligned as its smallest block is. */
#define QUADPOOL_ZEPHYR_ALIGNMENT(smallest, align)                                                 \
    ((size_t)(QUADPOOL_ZEPHYR_LOW_BIT(smallest) > (uint64_t)(align)                                \
                  ? QUADPOOL_ZEPHYR_LOW_BIT(smallest)                                              \
                  : (uint64_t)(align)))

/* The buffer is aligned at run time, since a loader need not honour more than a page. */
#define QUADPOOL_ZEPHYR_DEFINE(name, smallest, max, roots, align)                                  \
    unsigned char quadpool_zephyr_buffer_##name[(size_t)(max) * (size_t)(roots) +                  \
                                                QUADPOOL_ZEPHYR_ALIGNMENT(smallest, align)];       \
    struct k_mem_pool name = {quadpool_zephyr_buffer_##name,                                       \
                              QUADPOOL_ZEPHYR_ALIGNMENT(smallest, align),                          \
                              (size_t)(smallest),                                                  \
                              (size_t)(max),                                                       \
                              (size_t)(roots),                                                     \
                              PTHREAD_MUTEX_INITIALIZER,                                           \
                              NULL}

/* ---- Pools in use ----------------------------------------------------------------- */

/* Never changed or freed once listed, so readers take no lock. It lives on the heap so that
 * unloading the module that defined a pool cannot break the list. */
struct quadpool_zephyr_record {
    struct quadpool_zephyr_record *older;
    uint32_t number;
    quadpool *pool;
    uintptr_t base;
    size_t max_block;
};

/* Weak, so that all the files of a program share one list. A descriptor names its pool by a
 * number on this list, and so a forged one cannot lead to a wild pointer. */
extern struct quadpool_zephyr_record *quadpool_zephyr_newest;
/* NOLINTNEXTLINE(misc-definitions-in-headers): the linker merges weak definitions */
__attribute__((weak, visibility("default"))) struct quadpool_zephyr_record *quadpool_zephyr_newest;

static inline void quadpool_zephyr_list(struct quadpool_zephyr_record *record)
{
    record->older = __atomic_load_n(&quadpool_zephyr_newest, __ATOMIC_ACQUIRE);
    do
        record->number = record->older ? record->older->number + 1 : 1;
    while (!__atomic_compare_exchange_n(&quadpool_zephyr_newest, &record->older, record, false,
                                        __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE));
}

static inline const struct quadpool_zephyr_record *quadpool_zephyr_find(uint32_t number)
{
    const struct quadpool_zephyr_record *record =
        __atomic_load_n(&quadpool_zephyr_newest, __ATOMIC_ACQUIRE);

    while (record && record->number != number)
        record = record->older;
    return record;
}

/* ---- First use -------------------------------------------------------------------- */

/* Code that was compiled with the header of 1.0.0 sets pool->record under pool->first_use, so
 * this must too. But a child must not inherit that mutex locked. So each thread makes a record
 * with no lock held, and takes the mutex only inside a walk, which no fork can interrupt. */

static inline struct quadpool_zephyr_record *quadpool_zephyr_create(const struct k_mem_pool *pool)
{
    struct quadpool_zephyr_record *const record =
        (struct quadpool_zephyr_record *)malloc(sizeof *record);
    struct quadpool_config config;

    if (!record)
        return NULL;
    memset(&config, 0, sizeof config);
    config.capacity = pool->max_block * pool->roots;
    config.placement = QUADPOOL_BUDDY;
    config.flags = QUADPOOL_NO_CACHE; /* so that one of two racing frees is always refused */
    config.min_block = pool->min_block;
    config.max_block = pool->max_block;
    config.memory = pool->buffer + (-(uintptr_t)pool->buffer & (pool->alignment - 1));

    record->pool = quadpool_create(&config);
    if (!record->pool) {
        free(record);
        return NULL;
    }
    record->base = (uintptr_t)config.memory;
    record->max_block = pool->max_block;
    return record;
}

struct quadpool_zephyr_offer {
    struct k_mem_pool *pool;
    struct quadpool_zephyr_record *record;
};

/* Must not wait for the mutex: its holder may be waiting for a fork, and the fork for this walk. */
static inline int quadpool_zephyr_try_offer(const struct quadpool_block *block, void *arg)
{
    const struct quadpool_zephyr_offer *const offer = (const struct quadpool_zephyr_offer *)arg;

    (void)block;
    if (pthread_mutex_trylock(&offer->pool->first_use) != 0)
        return 1;
    if (!__atomic_load_n(&offer->pool->record, __ATOMIC_RELAXED)) {
        quadpool_zephyr_list(offer->record);
        __atomic_store_n(&offer->pool->record, offer->record, __ATOMIC_RELEASE);
    }
    pthread_mutex_unlock(&offer->pool->first_use);
    return 1;
}

/* A nap lets a thread of lower priority run too. Strict ISO C hides it, along with the clocks. */
static inline void quadpool_zephyr_pause(void)
{
#ifdef CLOCK_REALTIME
    const struct timespec nap = {0, 50000};
    int state;

    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    nanosleep(&nap, NULL);
    pthread_setcancelstate(state, &state);
#else
    sched_yield();
#endif
}

static inline const struct quadpool_zephyr_record *quadpool_zephyr_open(struct k_mem_pool *pool)
{
    const struct quadpool_zephyr_record *record = __atomic_load_n(&pool->record, __ATOMIC_ACQUIRE);

    if (record)
        return record;

    struct quadpool_zephyr_offer offer = {pool, quadpool_zephyr_create(pool)};

    if (!offer.record)
        return __atomic_load_n(&pool->record, __ATOMIC_ACQUIRE);
    for (;;) {
        quadpool_walk(offer.record->pool, quadpool_zephyr_try_offer, &offer);
        record = __atomic_load_n(&pool->record, __ATOMIC_ACQUIRE);
        if (record)
            break;
        quadpool_zephyr_pause();
    }
    /* A pool that has served no block has not touched the buffer. */
    if (record != offer.record) {
        quadpool_destroy(offer.record->pool);
        free(offer.record);
    }
    return record;
}

/* ---- The calls -------------------------------------------------------------------- */

static inline struct k_mem_block_id quadpool_zephyr_id(const struct quadpool_zephyr_record *record,
                                                       const void *data, size_t length)
{
    struct k_mem_block_id id = {record->number, 0,
                                (uint32_t)(((uintptr_t)data - record->base) / length)};

    for (; length < record->max_block; length *= 4)
        id.level++;
    return id;
}

static inline int quadpool_zephyr_result(int error)
{
    if (error == ETIMEDOUT)
        return -EAGAIN;
    return error == E2BIG ? -E2BIG : -ENOMEM;
}

static inline int k_mem_pool_alloc(struct k_mem_pool *pool, struct k_mem_block *block, size_t size,
                                   int32_t timeout_ms)
{
    const int saved_errno = errno;
    const struct quadpool_zephyr_record *const record = quadpool_zephyr_open(pool);
    struct quadpool_request request;
    int result = 0;

    memset(&request, 0, sizeof request);
    request.size = size;
    request.timeout_ns = timeout_ms == K_FOREVER ? QUADPOOL_FOREVER : QUADPOOL_MSEC(timeout_ms);
    /* Reverses the order, and unlike negation cannot overflow. */
    request.priority = -1 - (int)(K_MEM_POOL_PRIORITY());

    void *const data = record ? quadpool_alloc_with(record->pool, &request) : NULL;

    if (data) {
        block->data = data;
        block->id = quadpool_zephyr_id(record, data, quadpool_good_size(record->pool, size));
    } else {
        result = record ? quadpool_zephyr_result(errno) : -ENOMEM;
        memset(block, 0, sizeof *block);
    }
    errno = saved_errno;
    return result;
}

static inline int k_mem_pool_free(struct k_mem_block *block)
{
    const struct quadpool_zephyr_record *const record =
        block ? quadpool_zephyr_find(block->id.pool) : NULL;
    const size_t length = record ? quadpool_usable_size(record->pool, block->data) : 0;

    if (length == 0)
        return -EINVAL;

    const struct k_mem_block_id live = quadpool_zephyr_id(record, block->data, length);

    if (live.level != block->id.level || live.block != block->id.block)
        return -EINVAL;

    /* The descriptor may lie inside the block, so it is not touched from here on. */
    const int saved_errno = errno;
    const int result = quadpool_free(record->pool, block->data) == 0 ? 0 : -EINVAL;

    errno = saved_errno;
    return result;
}

#ifdef __cplusplus
}
#endif

#endif /* QUADPOOL_ZEPHYR_H */
