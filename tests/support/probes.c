#include "probes.h"

#include "require.h"

#include <errno.h>

struct quadpool_stats stats_of(quadpool *pool)
{
    struct quadpool_stats stats;
    quadpool_get_stats(pool, &stats);
    return stats;
}

static int note_first_block(const struct quadpool_block *block, void *base)
{
    *(void **)base = block->data;
    return 1;
}

char *base_of(quadpool *pool)
{
    void *base = NULL;
    REQUIRE(quadpool_walk(pool, note_first_block, &base) == 1);
    return base;
}

void require_intact(quadpool *pool)
{
    const char *const broken = quadpool_check(pool);
    REQUIRE_MSG(!broken, "broken invariant: %s", broken);
}

void require_all_free(quadpool *pool, size_t max_block)
{
    const struct quadpool_stats stats = stats_of(pool);
    REQUIRE_MSG(stats.used == 0 && stats.blocks == 0 && stats.waiting == 0,
                "%zu bytes in %zu blocks are live, and %zu threads wait", stats.used, stats.blocks,
                stats.waiting);
    require_intact(pool);

    /* Without keep_free the first blocks could be placed around cached ones, and leave gaps. */
    for (size_t left = stats.capacity; left > 0; left -= max_block) {
        const struct quadpool_request request = {.size = max_block, .keep_free = left - max_block};
        REQUIRE_MSG(quadpool_alloc_with(pool, &request),
                    "%zu of %zu bytes could not be taken again: errno %d", left, stats.capacity,
                    errno);
    }
    char *const base = base_of(pool);
    for (size_t offset = 0; offset < stats.capacity; offset += max_block)
        REQUIRE(quadpool_free(pool, base + offset) == 0);
}
