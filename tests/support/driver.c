#include "driver_parts.h"
#include "probes.h"
#include "require.h"

#include <errno.h>

static void change_owner(struct driver *driver, char *address)
{
    struct model *const model = &driver->model;
    const struct span *const block = model_find(model, address);
    const bool adopts = one_in(driver->choices, 2);
    const int result =
        adopts ? quadpool_adopt(driver->pool, address) : quadpool_disown(driver->pool, address);
    if (!block) {
        judge_misuse(driver, result == -1);
        return;
    }
    REQUIRE(result == 0);
    model->live[block - model->live].owned = driver->owned && adopts;
}

/* Changes nothing, which the statistics then show. */
static void pass_null(struct driver *driver)
{
    quadpool *const pool = driver->pool;
    const struct quadpool_request request = {.size = 1};
    struct quadpool_ticket ticket = {0};
    void *block = driver;

    REQUIRE(!quadpool_submit(pool, &request, NULL) && errno == EINVAL);
    REQUIRE(!quadpool_submit(pool, NULL, &ticket) && errno == EINVAL);
    REQUIRE(!quadpool_collect(pool, NULL) && errno == EINVAL);
    quadpool_withdraw(pool, NULL);
    REQUIRE(quadpool_alloc_many(pool, &request, 1, NULL, NULL) == -1 && errno == EINVAL);
    REQUIRE(quadpool_alloc_many(pool, &request, 0, NULL, NULL) == 0);
    REQUIRE(quadpool_alloc_many(pool, NULL, 1, NULL, &block) == -1 && errno == EINVAL && !block);
    if (driver->model.count)
        REQUIRE(!quadpool_realloc_with(pool, driver->model.live[0].data, NULL) && errno == EINVAL);
}

static void inspect_address(struct driver *driver)
{
    const struct model *const model = &driver->model;
    char *const address = choose_address(driver);
    const struct span *const block = model_find(model, address);

    REQUIRE(quadpool_usable_size(driver->pool, address) == (block ? block->length : 0));
    REQUIRE(quadpool_contains(driver->pool, address) ==
            ((uintptr_t)address - (uintptr_t)model->base < model->capacity));

    if (!block || !block->uncollected)
        change_owner(driver, address);

    const size_t size = choose_any_size(driver);
    const size_t good_size = quadpool_good_size(driver->pool, size);
    REQUIRE(size > model->max_block ? good_size >= size : good_size == model_round(model, size));
}

struct tour {
    const struct model *model;
    char *next;
    size_t live;
};

static int compare_block(const struct quadpool_block *block, void *arg)
{
    struct tour *const tour = arg;
    const struct model *const model = tour->model;
    REQUIRE(block->data == tour->next && block->size > 0);
    tour->next += block->size;
    if (model->buddy) {
        REQUIRE(block->size == model->max_block >> 2 * block->level);
        REQUIRE(block->data == model->base + block->index * block->size);
    }
    if (block->live) {
        const struct span *const span = model_find(model, block->data);
        REQUIRE(span && span->length == block->size);
        tour->live++;
    }
    return 0;
}

static void compare_everything(struct driver *driver)
{
    const struct model *const model = &driver->model;
    require_intact(driver->pool);

    struct tour tour = {model, model->base, 0};
    REQUIRE(quadpool_walk(driver->pool, compare_block, &tour) == 0);
    REQUIRE(tour.next == model->base + model->capacity && tour.live == model->count);
    REQUIRE(stats_of(driver->pool).cached == 0);
    for (size_t i = 0; i < model->count; i++)
        verify_contents(driver, model->live[i]);
}

static void close_pool(struct driver *driver)
{
    quadpool_close(driver->pool);
    driver->closed = true;
    judge_dismissals(driver);
}

static void drain(struct driver *driver)
{
    if (driver->model.count || has_open_tickets(driver))
        REQUIRE(quadpool_drain(driver->pool, QUADPOOL_NOWAIT) == -1 && errno == ETIMEDOUT);
    else
        REQUIRE(quadpool_drain(driver->pool, QUADPOOL_FOREVER) == 0);
}

static void free_everything(struct driver *driver)
{
    const struct model *const model = &driver->model;
    while (model->count)
        drive_free(driver, model->live[choose(driver->choices, model->count)].data);
    drain(driver);
}

static void administer(struct driver *driver)
{
    quadpool *const pool = driver->pool;
    switch (choose(driver->choices, 8)) {
    case 0:
        close_pool(driver);
        break;
    case 1:
        quadpool_trim(pool);
        break;
    case 2:
        quadpool_reset_stats(pool);
        driver->expected = (struct quadpool_stats){0};
        break;
    case 3:
        drain(driver);
        break;
    case 4:
        free_everything(driver);
        break;
    case 5:
        compare_everything(driver);
        break;
    case 6:
        pass_null(driver);
        break;
    default:
        require_intact(pool);
    }
}

static void compare_stats(struct driver *driver)
{
    const struct model *const model = &driver->model;
    struct quadpool_stats *const expected = &driver->expected;
    const struct quadpool_stats stats = stats_of(driver->pool);

    REQUIRE(stats.capacity == model->capacity && stats.limit == model->capacity);
    REQUIRE(stats.waiting == driver->line.count && stats.waits == expected->waits);
    REQUIRE(stats.waiting_bytes == line_bytes(&driver->line, model));
    REQUIRE(driver->wakes == driver->wakes_explained);
    REQUIRE(stats.used == model->used && stats.blocks == model->count);
    REQUIRE(stats.too_big == expected->too_big && stats.refusals == expected->refusals);
    REQUIRE(stats.timeouts == expected->timeouts && stats.misuses == expected->misuses);
    REQUIRE(stats.peak >= stats.used + stats.cached && stats.peak <= stats.capacity);
    REQUIRE(stats.peak >= expected->peak);
    expected->peak = stats.peak;

    const size_t largest = model_largest_free(model);
    REQUIRE(stats.cached ? model->cached && stats.largest_free <= largest
                         : stats.largest_free == largest);
    driver->steps_with_cached_bytes += stats.cached > 0;
}

void driver_start(struct driver *driver, const struct quadpool_config *config,
                  struct choices *choices)
{
    *driver = (struct driver){.pool = quadpool_create(config),
                              .choices = choices,
                              .scrubbed = config->flags & QUADPOOL_SCRUB,
                              .owned = config->flags & QUADPOOL_OWNED,
                              .line = {.fair = config->flags & QUADPOOL_FAIR}};
    REQUIRE_MSG(driver->pool, "no pool: errno %d", errno);
    driver->last_freed = base_of(driver->pool);
    REQUIRE(!config->memory || driver->last_freed == config->memory);
    model_init(&driver->model, config, driver->last_freed);
}

void driver_step(struct driver *driver)
{
    /* Memory must be short for tickets to wait. */
    if (driver->queueing && one_in(driver->choices, 3))
        drive_alloc(driver);

    const size_t roll = choose(driver->choices, 128);
    if (roll < (driver->queueing ? 32U : 2U))
        drive_submits(driver);
    else if (roll < (driver->queueing ? 42U : 3U))
        drive_ticket(driver);
    else if (roll < 50)
        drive_alloc(driver);
    else if (roll < 56)
        drive_set(driver);
    else if (roll < 100)
        drive_free(driver, choose_address(driver));
    else if (roll < 116)
        drive_resize(driver);
    else if (roll < 121)
        inspect_address(driver);
    else if (roll < 122)
        drive_burst(driver);
    else if (roll < 126)
        drive_churn(driver);
    else
        administer(driver);

    if (one_in(driver->choices, driver->queueing ? 128 : 256)) {
        driver->queueing = !driver->queueing;
        withdraw_all(driver);
    }
    if (driver->closed && one_in(driver->choices, 16)) {
        quadpool_reopen(driver->pool);
        driver->closed = false;
    }
    compare_stats(driver);
}

void driver_finish(struct driver *driver)
{
    compare_everything(driver);
    if (one_in(driver->choices, 2))
        close_pool(driver);
    free_everything(driver);
    withdraw_all(driver);
    quadpool_reopen(driver->pool);
    driver->closed = false;
    const struct model *const model = &driver->model;
    if (model->capacity % model->max_block == 0 && model->max_block % model->min_block == 0)
        require_all_free(driver->pool, model->max_block);
    compare_everything(driver);
    compare_stats(driver);

    driver->queueing = true;
    for (size_t i = 0; i < 4; i++)
        drive_submits(driver);
    if (driver->model.count)
        drive_free(driver, driver->model.live[0].data);
    quadpool_destroy(driver->pool);
    REQUIRE_MSG(driver->wakes == driver->wakes_explained, "destroy woke a ticket");
}
