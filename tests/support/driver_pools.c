/* The driver's calls that make, limit, close and destroy pools. */
#include "config.h"

#include "driver_parts.h"
#include "require.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ANCESTORS = 16, USUAL_POOLS = 7, BOOKKEEPING_ALIGNMENT = 64 };

static size_t round_down(const struct driver *driver, size_t bytes)
{
    return bytes - bytes % driver->model.min_block;
}

/* ---- Creating ---- */

static struct quadpool_config choose_subpool(struct driver *driver, size_t parent)
{
    struct choices *const choices = driver->choices;
    const struct model *const model = &driver->model;
    const size_t room = books_room(&model->books, parent);
    struct quadpool_config config = {.parent = driver->pools[parent].pool};

    config.capacity = 1 + choose(choices, books_ceiling(&model->books, parent) + 1);
    if (one_in(choices, 8))
        config.capacity = choose_size(choices, model->capacity);
    if (one_in(choices, 8))
        config.capacity = SIZE_MAX - choose(choices, 2 * model->min_block);
    if (one_in(choices, 2))
        config.guaranteed =
            choose(choices, (room < config.capacity ? room : config.capacity) / 2 + 1);
    if (one_in(choices, 8)) /* on the edge of what the parent can spare */
        config.guaranteed = room + choose(choices, 2 * model->min_block);
    if (one_in(choices, 16))
        config.guaranteed = config.capacity;
    return config;
}

static void spoil(struct driver *driver, struct quadpool_config *config)
{
    size_t *const zeroes[] = {&config->min_block, &config->max_block, &config->caches,
                              &config->spare};
    const size_t field = choose(driver->choices, COUNT(zeroes) + 4);
    if (field < COUNT(zeroes))
        *zeroes[field] = driver->model.min_block;
    else if (field == COUNT(zeroes))
        config->placement = QUADPOOL_BUDDY;
    else if (field == COUNT(zeroes) + 1)
        config->flags = 1U << choose(driver->choices, 32);
    else if (field == COUNT(zeroes) + 2)
        config->memory = driver->model.base;
    else
        config->capacity = config->guaranteed = 0;
}

/* It need not be zeroed. */
static void *make_bookkeeping(size_t size)
{
    void *bookkeeping = NULL;
    REQUIRE(posix_memalign(&bookkeeping, BOOKKEEPING_ALIGNMENT, size) == 0);
    memset(bookkeeping, 0xa5, size);
    return bookkeeping;
}

/* Returns the subpool's number, or NO_POOL. */
static size_t create(struct driver *driver, size_t parent, size_t numbers)
{
    struct books *const books = &driver->model.books;
    size_t number = parent + 1;
    while (number < numbers && books->pools[number].exists)
        number++;
    if (number >= numbers)
        return NO_POOL;

    const struct pool_name name = name_of_pool(number);
    struct quadpool_config config = choose_subpool(driver, parent);
    const bool spoilt = one_in(driver->choices, 32);
    config.name = name.text;
    if (spoilt)
        spoil(driver, &config);
    const bool valid = !spoilt && driver->has_family && config.guaranteed <= config.capacity &&
                       books_ancestors(books, parent) < MOST_ANCESTORS;
    const size_t size = quadpool_bookkeeping_size(&config);
    REQUIRE(valid == !quadpool_config_error(&config) && valid == (size > 0));
    if (valid && one_in(driver->choices, 4))
        config.bookkeeping = make_bookkeeping(size);

    const size_t guaranteed = round_down(driver, config.guaranteed);
    const int expected = !valid ? EINVAL : books_allow(books, parent, guaranteed) ? 0 : ENOMEM;
    quadpool *const pool = quadpool_create(&config);
    REQUIRE_MSG((pool ? 0 : errno) == expected,
                "a subpool of pool %zu with %zu guaranteed gave errno %d, expected %d", parent,
                guaranteed, pool ? 0 : errno, expected);
    if (!pool) {
        free(config.bookkeeping);
        return NO_POOL;
    }
    driver->pools[number] =
        (struct driven_pool){.driver = driver, .pool = pool, .bookkeeping = config.bookkeeping};
    books_add(books, number,
              (struct tenant){.parent = parent,
                              .capacity = config.capacity,
                              .limit = round_down(driver, config.capacity),
                              .guaranteed = guaranteed});
    driver->subpools++;
    judge_answers(driver);
    return number;
}

/* Few pools meet more often. Now and then there is a chain that is as long as can be. */
void drive_create(struct driver *driver)
{
    size_t parent = choose_ancestor(driver, choose_pool(driver));
    if (!one_in(driver->choices, 64)) {
        create(driver, parent, USUAL_POOLS);
        return;
    }
    for (size_t tries = 0; tries < 2 * (size_t)MODEL_POOLS; tries++) {
        const size_t child = create(driver, parent, MODEL_POOLS);
        parent = child == NO_POOL ? parent : child;
    }
}

/* ---- Destroying ---- */

void destroy_with_descendants(struct driver *driver, size_t top)
{
    quadpool_destroy(driver->pools[top].pool);
    for (size_t pool = top; pool < MODEL_POOLS; pool++) {
        if (books_is_within(&driver->model.books, pool, top)) {
            free(driver->pools[pool].bookkeeping);
            driver->pools[pool] = (struct driven_pool){0};
        }
    }
}

static void destroy_subpool(struct driver *driver, size_t top)
{
    struct model *const model = &driver->model;
    forget_tickets(driver, top);
    for (const struct span *block; (block = choose_block(driver, top));) {
        verify_contents(driver, *block);
        driver->last_freed = block->data;
        model_remove(model, block);
    }
    destroy_with_descendants(driver, top);
    books_remove(&model->books, top);
    judge_answers_in_any_order(driver);
}

void drive_destroy(struct driver *driver)
{
    const size_t pool = choose_pool(driver);
    if (pool != ROOT_POOL)
        destroy_subpool(driver, pool);
}

/* ---- Limiting and closing ---- */

static void set_limit(struct driver *driver, size_t pool, size_t limit)
{
    struct books *const books = &driver->model.books;
    const bool valid = limit <= books->pools[pool].capacity && limit >= books_floor(books, pool);
    const int result = quadpool_set_limit(driver->pools[pool].pool, limit);
    REQUIRE_MSG(valid ? result == 0 : result == -1 && errno == EINVAL,
                "a limit of %zu for pool %zu gave %d", limit, pool, result);
    if (valid)
        books->pools[pool].limit = round_down(driver, limit);
    judge_dismissals(driver);
}

void drive_limit(struct driver *driver)
{
    const struct model *const model = &driver->model;
    const size_t pool = choose_pool(driver);
    const struct tenant *const tenant = &model->books.pools[pool];
    const size_t highest = tenant->capacity < model->capacity ? tenant->capacity : model->capacity;
    const size_t limits[] = {tenant->capacity,
                             highest,
                             highest - choose(driver->choices, highest / 2 + 1),
                             choose(driver->choices, highest + 1),
                             tenant->counted,
                             tenant->counted + choose_size(driver->choices, highest),
                             books_floor(&model->books, pool)};
    const size_t limit = limits[choose(driver->choices, COUNT(limits))];
    set_limit(driver, pool,
              one_in(driver->choices, 4) ? limit - 1 + choose(driver->choices, 3) : limit);
}

void drive_close(struct driver *driver, size_t pool)
{
    quadpool_close(driver->pools[pool].pool);
    driver->model.books.pools[pool].closed = true;
    judge_dismissals(driver);
}

static void reopen(struct driver *driver, size_t pool)
{
    quadpool_reopen(driver->pools[pool].pool);
    driver->model.books.pools[pool].closed = false;
}

/* To reopen a pool below a closed one must change nothing. */
void drive_reopen(struct driver *driver)
{
    for (size_t pool = 0; pool < MODEL_POOLS; pool++)
        if (driver->pools[pool].pool && books_is_closed(&driver->model.books, pool) &&
            !one_in(driver->choices, 4))
            reopen(driver, pool);
}

void lift_restrictions(struct driver *driver)
{
    for (size_t pool = ROOT_POOL + 1; pool < MODEL_POOLS; pool++)
        if (driver->pools[pool].pool)
            destroy_subpool(driver, pool);
    set_limit(driver, ROOT_POOL, driver->model.capacity);
    reopen(driver, ROOT_POOL);
}
