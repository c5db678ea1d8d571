/* SPDX-License-Identifier: MIT */
/* What a configuration comes to: its defaults, and where each part of the bookkeeping lies. */
#ifndef QUADPOOL_API_LAYOUT_H
#define QUADPOOL_API_LAYOUT_H

#include "cache/layout.h"
#include "pool/pool.h"

struct layout {
    const struct placement *placement;
    struct dimensions dimensions;
    struct geometry geometry;
    struct cache_plan caches;
    /* Offsets from the pool itself, which comes first. */
    uint64_t caches_at, placement_at, pages_at, marks_at, owners_at;
    uint64_t size;
};

/* NULL, or what is wrong with the configuration. A subpool's is judged, but not laid out. The
 * layout starts zeroed. */
const char *quadpool_lay_out(const struct quadpool_config *config, struct layout *layout);

#endif
