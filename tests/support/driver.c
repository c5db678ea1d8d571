#include "driver_parts.h"
#include "probes.h"
#include "require.h"

#include <errno.h>

/* Changes nothing, which the statistics then show. */
static void pass_null(struct driver *driver)
{
    quadpool *const pool = driver->pools[choose_pool(driver)].pool;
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

static void drain(struct driver *driver, size_t top)
{
    quadpool *const pool = driver->pools[top].pool;
    if (choose_block(driver, top) || has_open_tickets(driver, top))
        REQUIRE(quadpool_drain(pool, QUADPOOL_NOWAIT) == -1 && errno == ETIMEDOUT);
    else
        REQUIRE(quadpool_drain(pool, QUADPOOL_FOREVER) == 0);
}

static void free_everything(struct driver *driver, size_t top)
{
    for (const struct span *block; (block = choose_block(driver, top));)
        drive_free(driver, block->data);
    drain(driver, top);
}

static void administer(struct driver *driver)
{
    const size_t number = choose_pool(driver);
    quadpool *const pool = driver->pools[number].pool;
    switch (choose(driver->choices, 9)) {
    case 0:
        drive_close(driver, number);
        break;
    case 1:
        quadpool_trim(pool);
        break;
    case 2:
        quadpool_reset_stats(pool);
        driver->pools[number].expected = (struct quadpool_stats){0};
        break;
    case 3:
        drain(driver, number);
        break;
    case 4:
        free_everything(driver, number);
        break;
    case 5:
        compare_everything(driver, number);
        break;
    case 6:
        pass_null(driver);
        break;
    case 7:
        compare_dump(driver, number);
        break;
    default:
        require_intact(pool);
    }
}

static void govern(struct driver *driver)
{
    const size_t roll = choose(driver->choices, 16);
    if (roll < 4)
        drive_create(driver);
    else if (roll < 5)
        drive_destroy(driver);
    else if (roll < 7)
        administer(driver);
    else if (!driver->may_limit)
        drive_churn(driver);
    else if (roll < 11)
        drive_limit(driver);
    else if (roll < 13)
        drive_set_reclaimer(driver);
    else
        drive_reclaim(driver);
}

void driver_start(struct driver *driver, const struct quadpool_config *config,
                  struct choices *choices)
{
    *driver = (struct driver){.pool = quadpool_create(config),
                              .choices = choices,
                              .scrubbed = config->flags & QUADPOOL_SCRUB,
                              .owned = config->flags & QUADPOOL_OWNED,
                              .has_family = config->flags & QUADPOOL_PARENT,
                              .line = {.fair = config->flags & QUADPOOL_FAIR}};
    REQUIRE_MSG(driver->pool, "no pool: errno %d", errno);
    driver->pools[ROOT_POOL] = (struct driven_pool){.driver = driver, .pool = driver->pool};
    driver->last_freed = base_of(driver->pool);
    REQUIRE(!config->memory || driver->last_freed == config->memory);
    model_init(&driver->model, config, driver->last_freed);
}

void driver_step(struct driver *driver)
{
    if ((driver->has_family || driver->may_limit) && one_in(driver->choices, 12))
        govern(driver);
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
        drive_any_free(driver);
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
    if (one_in(driver->choices, 16))
        drive_reopen(driver);
    compare_stats(driver, ROOT_POOL);
    if (driver->has_family)
        compare_stats(driver, choose_pool(driver));
}

void driver_finish(struct driver *driver)
{
    compare_everything(driver, ROOT_POOL);
    if (one_in(driver->choices, 2))
        drive_close(driver, ROOT_POOL);
    free_everything(driver, ROOT_POOL);
    withdraw_all(driver);
    lift_restrictions(driver);
    free_everything(driver, ROOT_POOL);
    const struct model *const model = &driver->model;
    if (model->capacity % model->max_block == 0 && model->max_block % model->min_block == 0)
        require_all_free(driver->pool, model->max_block);
    compare_everything(driver, ROOT_POOL);

    driver->queueing = true;
    for (size_t i = 0; i < 4; i++) {
        if (driver->has_family)
            drive_create(driver);
        drive_submits(driver);
    }
    if (driver->model.count)
        drive_free(driver, driver->model.live[0].data);
    destroy_with_descendants(driver, ROOT_POOL);
    REQUIRE_MSG(driver->wakes == driver->wakes_explained, "destroy woke a ticket");
}
