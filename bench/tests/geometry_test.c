/* SPDX-License-Identifier: MIT */
/* The largest pool within a budget, against a search of every capacity. The library is replaced
 * by one whose bookkeeping jumps both up and down as the capacity grows. */
#include "run/geometry.h"

size_t quadpool_bookkeeping_size(const struct quadpool_config *config)
{
    const size_t capacity = config->capacity;
    return 1000 + capacity / 10 + (capacity >= 20000 ? 9000 : 0) + (capacity < 60000 ? 4000 : 0);
}

const char *quadpool_config_error(const struct quadpool_config *config)
{
    (void)config;
    return NULL;
}

static void check(const struct options *options, enum quadpool_placement placement, size_t grain,
                  size_t least)
{
    static struct allocator pool;
    pool.placement = placement;

    for (size_t bytes = 0; bytes < 100000; bytes += 37) {
        size_t wanted = 0;
        struct quadpool_config config = {.capacity = least};
        for (; config.capacity <= bytes; config.capacity += grain) {
            if (config.capacity + quadpool_bookkeeping_size(&config) <= bytes)
                wanted = config.capacity;
        }

        const size_t found = geometry_within(options, &pool, (double)bytes, 1000).capacity;
        if (found != wanted)
            fail("%zu bytes hold a capacity of %zu, not %zu", bytes, wanted, found);
    }
}

int main(void)
{
    static struct options options;

    check(&options, QUADPOOL_EXACT, 16, 16);
    check(&options, QUADPOOL_BUDDY, 1024, 1024);
    options.max_block = 5000;
    check(&options, QUADPOOL_EXACT, 16, 5008);
    return 0;
}
