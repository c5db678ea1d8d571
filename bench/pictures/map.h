/* SPDX-License-Identifier: MIT */
/* Draws where a trace's blocks lie in a pool, over time. */
#ifndef BENCH_MAP_H
#define BENCH_MAP_H

#include "trace/trace.h"

#include <quadpool.h>

struct map_panel {
    const char *name;
    struct quadpool_config config;
    size_t high_water; /* from an earlier replay; nothing above it is drawn */
};

/* Replays the trace once more for each panel. */
void map_draw(const char *path, const struct trace *trace, const struct map_panel *panels,
              size_t count);

#endif
