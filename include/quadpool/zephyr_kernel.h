/* SPDX-License-Identifier: MIT */
/* K_MSEC, K_SECONDS, k_malloc and k_free of Zephyr 1.8, on top of <quadpool/zephyr.h>.
 *
 * They have a header of their own, since a program that uses that one may define these names
 * itself. No call changes errno.
 */
#ifndef QUADPOOL_ZEPHYR_KERNEL_H
#define QUADPOOL_ZEPHYR_KERNEL_H

#include <quadpool/zephyr.h>

#ifndef K_MSEC
#define K_MSEC(ms) (ms)
#endif
#ifndef K_SECONDS
#define K_SECONDS(s) K_MSEC((s)*1000)
#endif

/* To have k_malloc and k_free, define K_MALLOC_POOL as the name of a pool before you include
 * this header. Any one file of the program defines that pool, with K_MEM_POOL_DEFINE. */
#ifdef K_MALLOC_POOL

static inline struct k_mem_pool *quadpool_zephyr_heap(void);

/* Takes the shortest block of at least size bytes, or returns NULL. Never waits. */
static inline void *k_malloc(size_t size)
{
    struct k_mem_block block;

    if (k_mem_pool_alloc(quadpool_zephyr_heap(), &block, size, K_NO_WAIT) != 0)
        return NULL;
    return block.data;
}

/* Frees a block, from any thread. Ignores NULL, and all else but a live block of the pool. */
static inline void k_free(void *data)
{
    const struct quadpool_zephyr_record *const record =
        __atomic_load_n(&quadpool_zephyr_heap()->record, __ATOMIC_ACQUIRE);
    const int saved_errno = errno;

    if (record)
        quadpool_free(record->pool, data);
    errno = saved_errno;
}

/* Last, so that no name above can hide the pool's. */
extern struct k_mem_pool K_MALLOC_POOL;

static inline struct k_mem_pool *quadpool_zephyr_heap(void)
{
    return &K_MALLOC_POOL;
}

#endif /* K_MALLOC_POOL */

#endif /* QUADPOOL_ZEPHYR_KERNEL_H */
