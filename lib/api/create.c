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

/* Zeroed, or NULL. */
static quadpool *obtain_bookkeeping(const struct quadpool_config *config,
                                    const struct layout *layout)
{
    const size_t size = (size_t)layout->size;

    return config->bookkeeping != NULL ? memset(config->bookkeeping, 0, size)
                                       : quadpool_os_map(size, CACHE_LINE);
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

static void attach_checker(quadpool *pool, const struct quadpool_config *config, char *memory,
                           size_t capacity, bool cached)
{
    pool->checker.nested = config->memory != NULL && quadpool_pools_cover(memory);
    quadpool_checker_attach(&pool->checker, memory, capacity, cached);
    pool->plain = !cached && !pool->checker.watching &&
                  (config->flags &
                   (QUADPOOL_OWNED | QUADPOOL_STEPWISE | QUADPOOL_SCRUB | QUADPOOL_PARENT)) == 0;
}

/* Newton's iteration: each round doubles the number of correct bits. */
static uintptr_t inverse_of(uintptr_t odd)
{
    uintptr_t inverse = odd;

    /*@ loop assigns inverse; */
    while (inverse * odd != 1)
        inverse *= 2 - inverse * odd;
    return inverse;
}

static void set_up_addresses(quadpool *pool, const struct dimensions *dimensions,
                             const char *memory)
{
    const size_t min_block = dimensions->min_block;
    const uint32_t shift = lowest_one(min_block);

    pool->capacity = dimensions->capacity;
    pool->max_block = dimensions->max_block;
    pool->min_block = min_block;
    pool->shift = shift;
    pool->odd_inverse = inverse_of(min_block >> shift);
    pool->minus_memory = -(uintptr_t)memory;
}

static void set_up_space(quadpool *pool, const struct layout *layout)
{
    const struct placement *const placement = layout->placement;
    const struct geometry geometry = layout->geometry;
    void *const page_bits = (char *)pool + layout->pages_at;
    void *const state = (char *)pool + layout->placement_at;
    struct space *const space = &pool->space;

    space->placement = placement;
    space->state = state;
    space->units = space->free = space->least_free = geometry.units;
    root_review_direct_calls(pool);
    quadpool_pages_init(&space->pages, page_bits, pool->capacity, pool->min_block,
                        quadpool_os_page_size());
    /*@ calls buddy_init; */
    placement->init(state, geometry);
}

/* The bookkeeping starts zeroed. */
static void set_up(quadpool *pool, const struct quadpool_config *config,
                   const struct layout *layout, const char *memory)
{
    char *const bookkeeping = (char *)pool;

    pool->root = pool;
    pool->flags = config->flags;
    pool->mapped_bookkeeping = config->bookkeeping == NULL ? (size_t)layout->size : 0;
    if (layout->owners_at != 0)
        pool->owners = (void *)(bookkeeping + layout->owners_at);
    pool->waiters.space = &pool->space;
    pool->waiters.fair = pool_has_flag(pool, QUADPOOL_FAIR);
    pool->account.space = &pool->space;
    set_up_addresses(pool, &layout->dimensions, memory);
    pool_take_options(pool, config);
    set_up_space(pool, layout);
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
    struct layout layout = {0};

    if (quadpool_lay_out(config, &layout) != NULL)
        return null_with_errno(EINVAL);
    if (config->parent != NULL)
        return quadpool_subpool_create(config);

    const bool sees_forks = quadpool_watch_forks();
    const bool sees_exits = quadpool_watch_exits();
    if (!sees_forks || (layout.owners_at != 0 && !sees_exits))
        return null_with_errno(ENOMEM);

    quadpool *const pool = obtain_bookkeeping(config, &layout);
    if (pool == NULL)
        return null_with_errno(ENOMEM);

    const bool have_mutex = quadpool_os_mutex_init(&pool->mutex);
    char *const memory = have_mutex ? obtain_memory(pool, config, &layout.dimensions) : NULL;
    if (memory == NULL) {
        if (have_mutex)
            quadpool_os_mutex_destroy(&pool->mutex);
        if (pool != config->bookkeeping)
            quadpool_os_unmap(pool, (size_t)layout.size);
        return null_with_errno(ENOMEM);
    }

    const bool cached =
        layout.caches.count > 0 && sees_exits &&
        quadpool_checker_allows_caches(config->caches != 0, layout.dimensions.min_block);
    layout.geometry.tagged = cached;
    ASSERT(layout.placement_at + layout.placement->size(layout.geometry) <= layout.size);
    attach_checker(pool, config, memory, layout.dimensions.capacity, cached);
    set_up(pool, config, &layout, memory);
    if (cached)
        set_up_caches(pool, &layout);
    quadpool_pools_add(pool);
    return pool;
}
