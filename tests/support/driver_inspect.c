/* The driver's calls that look inside a pool. */
#include "driver_parts.h"
#include "probes.h"
#include "require.h"

#include <inttypes.h>

/* ---- One address ---- */

static void change_owner(struct driver *driver, size_t namer, char *address)
{
    struct model *const model = &driver->model;
    quadpool *const pool = driver->pools[namer].pool;
    const struct span *const block = block_named(driver, namer, address);
    const bool adopts = one_in(driver->choices, 2);
    const int result = adopts ? quadpool_adopt(pool, address) : quadpool_disown(pool, address);
    if (!block) {
        judge_misuse(driver, namer, result == -1);
        return;
    }
    REQUIRE(result == 0);
    model->live[block - model->live].owned = driver->owned && adopts;
}

void inspect_address(struct driver *driver)
{
    const struct model *const model = &driver->model;
    char *const address = choose_address(driver);
    const size_t namer = choose_namer(driver, address);
    const quadpool *const pool = driver->pools[namer].pool;
    const struct span *const block = block_named(driver, namer, address);

    REQUIRE(quadpool_usable_size(pool, address) == (block ? block->length : 0));
    REQUIRE(quadpool_contains(pool, address) ==
            ((uintptr_t)address - (uintptr_t)model->base < model->capacity));

    if (!block || !block->uncollected)
        change_owner(driver, namer, address);

    const size_t size = choose_any_size(driver, namer);
    const size_t good_size = quadpool_good_size(pool, size);
    REQUIRE(size > model->max_block ? good_size >= size : good_size == model_round(model, size));
}

/* ---- Statistics ---- */

static struct quadpool_stats stats_in_model(const struct driver *driver, size_t top)
{
    const struct model *const model = &driver->model;
    struct quadpool_stats stats = driver->pools[top].expected;
    stats.capacity = top == ROOT_POOL ? model->capacity : model->books.pools[top].capacity;
    stats.limit = model->books.pools[top].limit;
    for (size_t i = 0; i < model->count; i++) {
        if (top == ROOT_POOL || books_is_within(&model->books, model->live[i].pool, top)) {
            stats.used += model->live[i].length;
            stats.blocks++;
        }
    }
    for (size_t i = 0; i < driver->line.count; i++) {
        if (books_is_within(&model->books, driver->line.places[i].claim.pool, top)) {
            stats.waiting_bytes += driver->line.places[i].bytes;
            stats.waiting++;
        }
    }
    return stats;
}

#define REQUIRE_SAME(field)                                                                        \
    REQUIRE_MSG(stats.field == expected.field, "pool %zu has %s %" PRIu64 ", expected %" PRIu64,   \
                top, #field, (uint64_t)stats.field, (uint64_t)expected.field)

void compare_stats(struct driver *driver, size_t top)
{
    const struct model *const model = &driver->model;
    const struct quadpool_stats expected = stats_in_model(driver, top);
    const struct quadpool_stats stats = stats_of(driver->pools[top].pool);

    REQUIRE(driver->wakes == driver->wakes_explained);
    REQUIRE_SAME(capacity);
    REQUIRE_SAME(limit);
    REQUIRE_SAME(used);
    REQUIRE_SAME(blocks);
    REQUIRE_SAME(waiting);
    REQUIRE_SAME(waiting_bytes);
    REQUIRE_SAME(waits);
    REQUIRE_SAME(too_big);
    REQUIRE_SAME(refusals);
    REQUIRE_SAME(timeouts);
    REQUIRE_SAME(misuses);
    REQUIRE_SAME(fragmented);
    REQUIRE(stats.peak >= stats.used + stats.cached && stats.peak >= expected.peak);
    REQUIRE(stats.peak <= stats.capacity && stats.peak <= model->capacity);
    driver->pools[top].expected.peak = stats.peak;

    if (top != ROOT_POOL) {
        REQUIRE(stats.largest_free == stats_of(driver->pool).largest_free);
        return;
    }
    const size_t largest = model_largest_free(model);
    REQUIRE(stats.cached ? model->cached && stats.largest_free <= largest
                         : stats.largest_free == largest);
    driver->steps_with_cached_bytes += stats.cached > 0;
    driver->steps_caching_beside_waiters += stats.cached > 0 && stats.waiting > 0;
}

/* ---- Every block ---- */

struct tour {
    const struct driver *driver;
    size_t top;
    char *next;
    size_t live;
};

static int compare_block(const struct quadpool_block *block, void *arg)
{
    struct tour *const tour = arg;
    const struct model *const model = &tour->driver->model;
    char *const data = block->data;
    REQUIRE(tour->top == ROOT_POOL ? data == tour->next : block->live && data >= tour->next);
    REQUIRE(block->size > 0);
    tour->next = data + block->size;
    if (model->buddy) {
        REQUIRE(block->size == model->max_block >> 2 * block->level);
        REQUIRE(data == model->base + block->index * block->size);
    }
    if (block->live) {
        const struct span *const span = block_named(tour->driver, tour->top, data);
        REQUIRE(span && span->length == block->size);
        tour->live++;
    }
    return 0;
}

void compare_everything(struct driver *driver, size_t top)
{
    const struct model *const model = &driver->model;
    quadpool *const pool = driver->pools[top].pool;
    require_intact(pool);

    struct tour tour = {driver, top, model->base, 0};
    REQUIRE(quadpool_walk(pool, compare_block, &tour) == 0);
    REQUIRE(top != ROOT_POOL || tour.next == model->base + model->capacity);
    REQUIRE(tour.live == stats_in_model(driver, top).blocks);
    REQUIRE(stats_of(pool).cached == 0);
    for (size_t i = 0; i < model->count; i++)
        verify_contents(driver, model->live[i]);
    for (size_t each = 0; each < MODEL_POOLS; each++)
        if (driver->pools[each].pool)
            compare_stats(driver, each);
}
