/* SPDX-License-Identifier: MIT */
/* Which pages of a pool have been used since they were mapped or given back. The others are zero,
 * and take no memory. Positions count bytes from the start of the pool.
 *
 * A bit stands for a granule. That is a page, unless the pool is so large that a search of all the
 * bits would be a long hold of the mutex. */
#ifndef QUADPOOL_PLACEMENT_PAGES_H
#define QUADPOOL_PLACEMENT_PAGES_H

#include "placement/placement.h"

struct pages {
    /* Constant. */
    uint64_t *used;
    size_t capacity, unit, page;
    unsigned granule_log;

    uint32_t used_units; /* at the start of the pool, all in granules that are used */
};

/* The bytes that the bits need, which start zeroed. */
uint64_t quadpool_pages_size(size_t capacity, size_t page);
void quadpool_pages_init(struct pages *pages, void *bits, size_t capacity, size_t unit,
                         size_t page);

void quadpool_pages_mark(struct pages *pages, struct span block);

static inline void pages_use(struct pages *pages, struct span block)
{
    if (span_end(block) > pages->used_units)
        quadpool_pages_mark(pages, block);
}

/* The granules that lie wholly in the range count as unused again. */
void quadpool_pages_clear(struct pages *pages, size_t start, size_t end);

/* The first position in a range that is used, or that is not; else its end. */
size_t quadpool_pages_find(const struct pages *pages, size_t start, size_t end, bool used);
/* Where the last used granule before the start of another ends; 0 if there is none. */
size_t quadpool_pages_used_before(const struct pages *pages, size_t end);

#endif
