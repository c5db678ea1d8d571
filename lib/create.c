/* SPDX-License-Identifier: MIT */
/* Making and destroying a pool. */
#include "layout.h"

#include <errno.h>
#include <string.h>

enum { HUGE_PAGE = 2 << 20 };

static size_t lowest_power_of(size_t value)
{
    return value & -value;
}

/* To a root, or to the pool's own size, up to a huge page; and always to a block. */
static size_t memory_alignment(const struct layout *layout)
{
    const size_t least = lowest_power_of(layout->min_block);
    const size_t natural = layout->placement == &quadpool_buddy_placement
                               ? lowest_power_of(layout->max_block)
                               : (size_t)1 << highest_one(layout->capacity);

    return natural <= HUGE_PAGE ? natural : least > HUGE_PAGE ? least : HUGE_PAGE;
}

static char *obtain_memory(quadpool *pool, const struct quadpool_config *config,
                           const struct layout *layout)
{
    const size_t alignment = memory_alignment(layout);
    char *const memory =
        config->memory != NULL
            ? config->memory
            : quadpool_checker_provide(&pool->checker, layout->capacity, alignment);

    pool->mapped_memory = memory == NULL;
    return memory != NULL ? memory : quadpool_os_map(layout->capacity, alignment);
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

    pool->minus_memory = -(uintptr_t)memory;
    pool->min_block = layout->min_block;
    pool->shift = lowest_one(layout->min_block);
    pool->odd_inverse = inverse_of(layout->min_block >> pool->shift);
    pool->capacity = layout->capacity;
    pool->max_block = layout->max_block;
    pool->flags = config->flags;
    pool->is_buddy = config->placement == QUADPOOL_BUDDY;
    pool->mapped_bookkeeping = config->bookkeeping == NULL ? (size_t)layout->size : 0;
    if (layout->owners_at != 0)
        pool->owners = (void *)(bookkeeping + layout->owners_at);

    pool->space = (struct space){.placement = layout->placement,
                                 .state = bookkeeping + layout->placement_at,
                                 .units = units,
                                 .free = units,
                                 .least_free = units};
    layout->placement->init(pool->space.state, layout->geometry);
}

static void fill_size_table(quadpool *pool)
{
    for (size_t least = 0; least <= 1 << COARSE_LOG;) {
        const bool fine = least <= 1 << FINE_LOG;
        const size_t most =
            fine ? least : (size_t)round_up(least, 1U << (highest_one(least) - STEP_LOG));

        if (most > pool->max_block)
            return;

        const uint32_t cls = class_above(block_units(pool, most));
        if (cls < pool->caches.plan.classes && cls == class_above(block_units(pool, least)))
            pool->class_of[fine ? most : coarse_row(most)] = (uint8_t)cls;
        least = most + 1;
    }
}

/* The fast paths do nothing for a checker and do not scrub, so they may have to stay shut. */
static void set_up_caches(quadpool *pool, const struct layout *layout)
{
    char *const bookkeeping = (char *)pool;

    pool->tags = (tag_cell *)(bookkeeping + layout->tags_at);
    quadpool_caches_init(&pool->caches, &layout->caches, &pool->space, pool->tags, pool->table,
                         bookkeeping + layout->caches_at);
    if (pool->checker.watching)
        return;
    fill_size_table(pool);
    if ((pool->flags & QUADPOOL_SCRUB) == 0)
        pool->fast_units = pool->space.units;
}

static quadpool *fail(int error)
{
    errno = error;
    return NULL;
}

quadpool *quadpool_create(const struct quadpool_config *config)
{
    struct layout layout;
    bool sees_exits = false;

    if (quadpool_lay_out(config, &layout) != NULL)
        return fail(EINVAL);
    if (!quadpool_registry_open(&sees_exits) || (layout.owners_at != 0 && !sees_exits))
        return fail(ENOMEM);

    const size_t size = (size_t)layout.size;
    quadpool *const pool = config->bookkeeping != NULL ? memset(config->bookkeeping, 0, size)
                                                       : quadpool_os_map(size, CACHE_LINE);
    if (pool == NULL)
        return fail(ENOMEM);

    const bool have_mutex = quadpool_os_mutex_init(&pool->mutex);
    char *const memory = have_mutex ? obtain_memory(pool, config, &layout) : NULL;
    if (memory == NULL) {
        if (have_mutex)
            quadpool_os_mutex_destroy(&pool->mutex);
        if (pool != config->bookkeeping)
            quadpool_os_unmap(pool, size);
        return fail(ENOMEM);
    }

    const bool cached = layout.caches.count > 0 && sees_exits &&
                        quadpool_checker_allows_caches(config->caches != 0, layout.min_block);
    set_up(pool, config, &layout, memory);
    pool->checker.nested = config->memory != NULL && quadpool_registry_covers(memory);
    quadpool_checker_attach(&pool->checker, memory, layout.capacity, cached);
    if (cached)
        set_up_caches(pool, &layout);
    quadpool_registry_add(pool);
    return pool;
}

/* A successful drain has seen the end of these frees and drains, but they have yet to return. */
static void await_last_calls(quadpool *pool)
{
    pool_lock(pool);
    while (pool->space.flights != NULL || pool->drainers.first != NULL ||
           quadpool_caches_busy(&pool->caches)) {
        pool_unlock(pool);
        quadpool_os_yield();
        pool_lock(pool);
    }
    pool_unlock(pool);
}

static void scrub_live_blocks(const quadpool *pool)
{
    for (uint32_t offset = 0; offset < pool->space.units;) {
        const struct extent block = space_block_at(&pool->space, offset);

        if (quadpool_live_units(pool, offset) != 0)
            quadpool_os_scrub(address_of(pool, offset), bytes_of(pool, block.units));
        offset += block.units;
    }
}

void quadpool_destroy(quadpool *pool)
{
    if (pool == NULL)
        return;
    await_last_calls(pool);
    quadpool_registry_remove(pool);
    if ((pool->flags & QUADPOOL_SCRUB) != 0)
        scrub_live_blocks(pool);
    quadpool_checker_detach(&pool->checker, address_of(pool, 0));
    quadpool_os_mutex_destroy(&pool->mutex);
    if (pool->mapped_memory)
        quadpool_os_unmap(address_of(pool, 0), pool->capacity);
    if (pool->mapped_bookkeeping != 0)
        quadpool_os_unmap(pool, pool->mapped_bookkeeping);
}
