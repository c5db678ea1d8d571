/* SPDX-License-Identifier: MIT */
#include "cache/depot.h"

#include "base/costs.h"
#include "cache/flush.h"
#include "cache/layout.h"
#include "cache/policy.h"

static void move_blocks(struct cache *from, struct cache *to, size_t cls, uint32_t most)
{
    ASSUME(class_is_small(cls));
    for (; most > 0; most--) {
        const uint64_t head = list_head(from, cls);
        const size_t node = node_for(to, cls, cls);

        if (head == 0 || node == 0)
            return;
        COUNT(steps);
        list_pop(from, cls, head);
        list_push(to, cls, cls, entry_of(entry_offset(head), 0, node));
    }
}

void quadpool_depot_put(struct caches *caches, struct cache *cache, uint32_t limit)
{
    struct cache *const depot = caches->depot;

    while (quadpool_cache_add_nodes(depot))
        continue;
    if (small_listed(depot).units / caches->running > limit)
        caches_flush_depot(caches);
    caches->depot_in_use = true;
    for (size_t cls = 1; class_is_small(cls); cls++)
        move_blocks(cache, depot, cls, UINT32_MAX);
}

uint32_t quadpool_depot_take(struct caches *caches, struct cache *cache, size_t cls)
{
    const uint64_t head = list_head(caches->depot, cls);

    if (head == 0)
        return NO_BLOCK;
    list_pop(caches->depot, cls, head);
    if (entry_count(head) > most_from_depot(cache->nodes))
        quadpool_cache_add_nodes(cache);
    move_blocks(caches->depot, cache, cls, most_from_depot(cache->nodes));
    return entry_offset(head);
}
