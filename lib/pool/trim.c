/* SPDX-License-Identifier: MIT */
#include "pool/trim.h"

#include "base/costs.h"
#include "cache/layout.h"
#include "pool/cordon.h"
#include "pool/owners.h"
#include "pool/wait.h"

/* No stretch is longer, so nobody waits long for one. */
enum { PAGES_AT_ONCE = 1024 };

/* Positions in bytes from the start of the pool. */
struct stretch {
    size_t start, end;
};

/* Where the free memory that starts at an offset ends, but no further than a limit. */
static uint32_t end_of_free(quadpool *pool, uint32_t offset, uint32_t limit)
{
    while (offset < limit) {
        const uint32_t units = space_free_from(&pool->space, offset);

        COUNT(steps);
        if (units == 0)
            return offset;
        offset += units;
    }
    return limit;
}

/* Cordons off the first stretch of free pages in a window. The cordon may reach further, so that
 * the bookkeeping on the window's border goes too. */
static struct stretch cordon_next(quadpool *pool, struct stretch window, size_t reach)
{
    const struct pages *const pages = &pool->space.pages;
    const uint32_t limit = units_of(pool, reach < pool->capacity ? reach : pool->capacity);

    for (size_t start = window.start; start < window.end; start += pages->page) {

        const uint32_t first = (uint32_t)(start / pool->min_block);
        const uint32_t after = end_of_free(pool, first, limit);
        const size_t end = bytes_of(pool, after) & -pages->page;
        if (end > start) {
            pool->trim.cordon = (struct span){first, after - first};
            return (struct stretch){start, end < window.end ? end : window.end};
        }
    }
    return (struct stretch){window.end, window.end};
}

/* Without the mutex. Nothing writes to these parts while the range is cordoned off. */
static void discard_bookkeeping(const quadpool *pool, struct span range)
{
    struct part parts[MOST_PARTS + 3];
    size_t count = pool->space.placement->idle_parts(pool->space.state, range, parts);

    if (caches_exist(&pool->caches))
        parts[count++] =
            (struct part){(void *)(uintptr_t)&pool->caches.tags[range.offset], range.units};
    if (pool->account.marks != NULL)
        parts[count++] = (struct part){(void *)(uintptr_t)&pool->account.marks[range.offset],
                                       range.units * sizeof(mark_cell)};
    if (pool->owners != NULL)
        parts[count++] =
            (struct part){&pool->owners->of[range.offset], range.units * sizeof(uint64_t)};
    for (size_t i = 0; i < count; i++)
        quadpool_os_discard(parts[i].start, parts[i].size);
}

static void discard_cordoned(quadpool *pool, struct stretch stretch)
{
    const struct span cordon = pool->trim.cordon;

    pool_unlock(pool);

    const bool done =
        !pool->mapped_memory ||
        quadpool_os_discard(address_of(pool, 0) + stretch.start, stretch.end - stretch.start);
    if (pool->mapped_bookkeeping != 0)
        discard_bookkeeping(pool, cordon);
    pool_lock(pool);
    if (done)
        quadpool_pages_clear(&pool->space.pages, stretch.start, stretch.end);
    pool->trim.cordon = (struct span){0};
    pool_changed(pool);
}

static void trim_window(quadpool *pool, struct stretch window, size_t reach)
{
    while (window.start < window.end) {
        quadpool_cordon_await_turn(pool);

        const struct stretch stretch = cordon_next(pool, window, reach);
        if (pool_is_cordoned(pool))
            discard_cordoned(pool, stretch);
        window.start = stretch.end;
    }
}

/* From the top down, since blocks are placed from the bottom up. One used page is reason to visit
 * all of its window, since the system may have made it part of a huge page. */
static void trim_pages(quadpool *pool)
{
    const struct pages *const pages = &pool->space.pages;
    const size_t granule = (size_t)1 << pages->granule_log;
    const size_t length =
        granule > PAGES_AT_ONCE * pages->page ? granule : PAGES_AT_ONCE * pages->page;
    const size_t top = pool->capacity & -pages->page;

    for (size_t end = quadpool_pages_used_before(pages, top); end > 0;) {
        const size_t start = (end - 1) & -length;

        trim_window(pool, (struct stretch){start, top - start > length ? start + length : top},
                    start + 2 * length);
        end = quadpool_pages_used_before(pages, start);
        if (end > 0) { /* a full window is a hold of its own too */
            pool_unlock(pool);
            pool_lock(pool);
        }
    }
}

/* No cache is started while a trim is under way. */
static void trim_caches(quadpool *pool)
{
    for (uint32_t index = 0; caches_exist(&pool->caches) && index <= pool->caches.used; index++) {
        const struct part nodes = quadpool_caches_drop_nodes(&pool->caches, index);

        if (nodes.size >= pool->space.pages.page) {
            pool_unlock(pool);
            quadpool_os_discard(nodes.start, nodes.size);
            pool_lock(pool);
        }
    }
}

void quadpool_core_trim(quadpool *pool)
{
    pool->trim.calls++;
    quadpool_core_gather(pool);
    if (pool->mapped_memory || pool->mapped_bookkeeping != 0)
        trim_pages(pool);
    if (pool->mapped_bookkeeping != 0)
        trim_caches(pool);
    pool->trim.calls--;
}
