/* SPDX-License-Identifier: MIT */
/* Making a pool. */
#include "api/errors.h"
#include "api/layout.h"
#include "api/subpool.h"
#include "process/exit.h"
#include "process/fork.h"
#include "process/pools.h"
#include "tenant/limit.h"
#include "thread/barrier.h"

#include <string.h>

enum { HUGE_PAGE = 2 << 20 };

/* As far as the placement likes, up to a huge page; and always to a block. */
static size_t memory_alignment(const struct dimensions *dimensions)
{
    const size_t least = lowest_power_of(dimensions->min_block);

    if (dimensions->alignment <= HUGE_PAGE)
        return dimensions->alignment;
    return least > HUGE_PAGE ? least : HUGE_PAGE;
}

static char *obtain_memory(quadpool *pool, const struct quadpool_config *config,
                           const struct dimensions *dimensions)
{
    const size_t alignment = memory_alignment(dimensions);
    char *const memory =
        config->memory != NULL
            ? config->memory
            : quadpool_checker_provide(&pool->checker, dimensions->capacity, alignment);

    pool->mapped_memory = memory == NULL;
    return memory != NULL ? memory : quadpool_os_map(dimensions->capacity, alignment);
}

/* Newton's iteration: each round doubles the number of correct bits. */
static uintptr_t inverse_of(uintptr_t odd)
{
    uintptr_t inverse = odd;

    while (inverse * odd != 1)
        inverse *= 2 - inverse * odd;
    return inverse;
}

static void set_up(quadpool *pool, const struct quadpool_config *config,
                   const struct layout *layout, const char *memory)
{
    char *const bookkeeping = (char *)pool;
    const uint32_t units = layout->geometry.units;

    pool->root = pool;
    pool->minus_memory = -(uintptr_t)memory;
    pool->min_block = layout->dimensions.min_block;
    pool->shift = lowest_one(pool->min_block);
    pool->odd_inverse = inverse_of(pool->min_block >> pool->shift);
    pool->capacity = layout->dimensions.capacity;
    pool->max_block = layout->dimensions.max_block;
    pool->flags = config->flags;
    pool_take_options(pool, config);
    pool->mapped_bookkeeping = config->bookkeeping == NULL ? (size_t)layout->size : 0;
    if (layout->owners_at != 0)
        pool->owners = (void *)(bookkeeping + layout->owners_at);

    pool->space = (struct space){.placement = layout->placement,
                                 .state = bookkeeping + layout->placement_at,
                                 .units = units,
                                 .free = units,
                                 .least_free = units};
    quadpool_pages_init(&pool->space.pages, bookkeeping + layout->pages_at, pool->capacity,
                        pool->min_block, quadpool_os_page_size());
    layout->placement->init(pool->space.state, layout->geometry);
    pool->waiters.space = &pool->space;
    pool->waiters.fair = pool_has_flag(pool, QUADPOOL_FAIR);
    pool->account.space = &pool->space;
    root_review_direct_calls(pool);
    if (layout->marks_at != 0) {
        pool->account.marks = (void *)(bookkeeping + layout->marks_at);
        quadpool_core_activate(pool);
    }
}

/* The fast paths do nothing for a checker and do not scrub, so they may have to stay shut. */
static void set_up_caches(quadpool *pool, const struct layout *layout)
{
    const size_t longest = pool->checker.watching ? 0 : pool->max_block / pool->min_block;

    quadpool_barrier_prepare();
    quadpool_caches_init(&pool->caches, &layout->caches, &pool->account,
                         (char *)pool + layout->caches_at, (uint32_t)longest);
    if (pool->checker.watching)
        return;
    pool->fast_size = pool->max_block < LONG_UNITS * (uint64_t)pool->min_block
                          ? pool->max_block
                          : LONG_UNITS * pool->min_block;
    if (!pool_has_flag(pool, QUADPOOL_SCRUB))
        *(pool->account.marks != NULL ? &pool->marked_units : &pool->fast_units) =
            pool->space.units;
}

quadpool *quadpool_create(const struct quadpool_config *config)
{
    struct layout layout;

    if (quadpool_lay_out(config, &layout) != NULL)
        return null_with_errno(EINVAL);
    if (config->parent != NULL)
        return quadpool_subpool_create(config);

    const bool sees_forks = quadpool_watch_forks();
    const bool sees_exits = quadpool_watch_exits();
    if (!sees_forks || (layout.owners_at != 0 && !sees_exits))
        return null_with_errno(ENOMEM);

    const size_t size = (size_t)layout.size;
    quadpool *const pool = config->bookkeeping != NULL ? memset(config->bookkeeping, 0, size)
                                                       : quadpool_os_map(size, CACHE_LINE);
    if (pool == NULL)
        return null_with_errno(ENOMEM);

    const bool have_mutex = quadpool_os_mutex_init(&pool->mutex);
    char *const memory = have_mutex ? obtain_memory(pool, config, &layout.dimensions) : NULL;
    if (memory == NULL) {
        if (have_mutex)
            quadpool_os_mutex_destroy(&pool->mutex);
        if (pool != config->bookkeeping)
            quadpool_os_unmap(pool, size);
        return null_with_errno(ENOMEM);
    }

    const bool cached =
        layout.caches.count > 0 && sees_exits &&
        quadpool_checker_allows_caches(config->caches != 0, layout.dimensions.min_block);
    layout.geometry.tagged = cached;
    ASSERT(layout.placement_at + layout.placement->size(layout.geometry) <= layout.size);
    set_up(pool, config, &layout, memory);
    pool->checker.nested = config->memory != NULL && quadpool_pools_cover(memory);
    quadpool_checker_attach(&pool->checker, memory, pool->capacity, cached);
    if (cached)
        set_up_caches(pool, &layout);
    pool->plain = !cached && !pool->checker.watching &&
                  (pool->flags &
                   (QUADPOOL_OWNED | QUADPOOL_STEPWISE | QUADPOOL_SCRUB | QUADPOOL_PARENT)) == 0;
    quadpool_pools_add(pool);
    return pool;
}
