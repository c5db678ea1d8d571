/* SPDX-License-Identifier: MIT */
/* quadpool_calloc. It leaves pages alone that are known to be zero, so that they take no memory. */
#include "api/cached.h"
#include "api/locked.h"

#include <string.h>

/* The block was taken blank, so the marks on its pages are from before. It is marked last. */
static void zero_used_pages(quadpool *pool, struct span block, size_t size)
{
    struct pages *const pages = &pool->root->space.pages;
    const size_t end = bytes_of(pool, block.offset) + size;

    for (size_t done = bytes_of(pool, block.offset); done < end;) {
        pool_lock(pool);

        const size_t start = quadpool_pages_find(pages, done, end, true);
        done = quadpool_pages_find(pages, start, end, false);
        if (done == end)
            pages_use(pages, block);
        pool_unlock(pool);
        memset(address_of(pool, 0) + start, 0, done - start);
    }
}

static void *calloc_pages(quadpool *pool, size_t size, int64_t timeout_ns)
{
    struct request request = {.need = need_of(block_units(pool, size)), .timeout_ns = timeout_ns};
    void *const cached = quadpool_alloc_cached(pool, request.need);

    if (cached != NULL)
        return memset(cached, 0, size);
    request.need.blank = true;

    void *const block = alloc_locked(pool, &request);
    if (block != NULL)
        zero_used_pages(pool, (struct span){(uint32_t)offset_of(pool, block), request.need.units},
                        size);
    return block;
}

void *quadpool_calloc(quadpool *pool, size_t count, size_t size, int64_t timeout_ns)
{
    size_t total = 0;

    if (__builtin_mul_overflow(count, size, &total) || total > pool->max_block)
        return quadpool_fail_too_big(pool);
    if (total >= pool->space.pages.page && pool->mapped_memory)
        return calloc_pages(pool, total, timeout_ns);

    void *const block = quadpool_alloc(pool, total, timeout_ns);
    return block != NULL ? memset(block, 0, total) : NULL;
}
