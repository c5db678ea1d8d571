#include "harness.h"

quadpool *pool;
char *slots[SLOTS];

struct quadpool_config config_of(size_t capacity, unsigned flags)
{
    struct quadpool_config config = {.capacity = capacity, .flags = flags};
    if (variant_is(BUDDY)) {
        config.placement = QUADPOOL_BUDDY;
        config.max_block = capacity;
    }
    if (variant_is(CACHED))
        config.caches = CACHES;
    else
        config.flags |= variant_is(BUDDY_STEPWISE) ? QUADPOOL_STEPWISE : QUADPOOL_NO_CACHE;
    return config;
}

void open_config(struct quadpool_config config)
{
    destroy_pool();
    const char *const error = quadpool_config_error(&config);
    REQUIRE_MSG(!error, "configuration refused: %s", error);
    pool = quadpool_create(&config);
    REQUIRE_MSG(pool, "no pool: errno %d", errno);
}

void open_pool(size_t capacity, unsigned flags)
{
    open_config(config_of(capacity, flags));
}

void destroy_pool(void)
{
    if (!pool)
        return;
    require_intact(pool);
    quadpool_destroy(pool);
    pool = NULL;
}

char *take_from(quadpool *subpool, size_t size)
{
    char *const block = quadpool_alloc(subpool, size, QUADPOOL_NOWAIT);
    REQUIRE_MSG(block, "a request for %zu bytes failed with errno %d", size, errno);
    return block;
}

char *take(size_t size)
{
    return take_from(pool, size);
}

void give_to(quadpool *subpool, void *block)
{
    REQUIRE(block);
    REQUIRE_MSG(quadpool_free(subpool, block) == 0, "a free failed with errno %d", errno);
}

void give(void *block)
{
    give_to(pool, block);
}

static bool a_free_is_cached(quadpool *subpool, size_t size)
{
    char *const block = take_from(subpool, size);
    const size_t before = stats_of(subpool).cached;
    give_to(subpool, block);
    return stats_of(subpool).cached > before;
}

void warm_cache_of(quadpool *subpool, size_t size)
{
    if (!variant_is(CACHED))
        return;
    unsigned rounds = 0;
    do {
        REQUIRE_MSG(rounds++ < 1000, "blocks of %zu bytes are never cached", size);
        for (unsigned i = 0; i < 100; i++)
            give_to(subpool, take_from(subpool, size));
    } while (!a_free_is_cached(subpool, size));
}

void warm_cache(size_t size)
{
    warm_cache_of(pool, size);
}

static int by_address(const void *left, const void *right)
{
    const char *const a = *(char *const *)left;
    const char *const b = *(char *const *)right;
    return (a > b) - (a < b);
}

void open_full_pool(unsigned flags)
{
    open_pool(CAPACITY, flags);
    for (size_t i = 0; i < SLOTS; i++)
        slots[i] = take(SLOT);
    qsort(slots, SLOTS, sizeof *slots, by_address);
}

void give_slots(size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        give(slots[i]);
}

void assert_errno(bool failed, int error, const char *file, int line)
{
    if (!failed)
        fail_at(file, line, "the call succeeded, but should fail with errno %d", error);
    if (errno != error)
        fail_at(file, line, "the call failed with errno %d, not %d", errno, error);
}
