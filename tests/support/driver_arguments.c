/* The arguments of the driver's calls, good and bad. */
#include "driver_parts.h"
#include "require.h"

#include <limits.h>

size_t choose_pool(struct driver *driver)
{
    size_t pools[MODEL_POOLS] = {ROOT_POOL}, count = 1;
    for (size_t pool = 1; driver->has_family && pool < MODEL_POOLS; pool++)
        if (driver->model.books.pools[pool].exists)
            pools[count++] = pool;
    return pools[choose(driver->choices, count)];
}

size_t choose_ancestor(struct driver *driver, size_t pool)
{
    while (pool != ROOT_POOL && one_in(driver->choices, 3))
        pool = driver->model.books.pools[pool].parent;
    return pool;
}

size_t choose_namer(struct driver *driver, const char *address)
{
    const struct span *const block = model_find(&driver->model, address);
    if (!block || (driver->has_family && one_in(driver->choices, 8)))
        return choose_pool(driver);
    return choose_ancestor(driver, block->pool);
}

const struct span *block_named(const struct driver *driver, size_t pool, const char *address)
{
    const struct span *const block = model_find(&driver->model, address);
    return block && books_is_within(&driver->model.books, block->pool, pool) ? block : NULL;
}

const struct span *choose_block(struct driver *driver, size_t top)
{
    const struct model *const model = &driver->model;
    const size_t start = model->count ? choose(driver->choices, model->count) : 0;
    for (size_t i = 0; i < model->count; i++) {
        const struct span *const block = &model->live[(start + i) % model->count];
        if (books_is_within(&model->books, block->pool, top))
            return block;
    }
    return NULL;
}

/* Just as much as a limit or a guarantee allows. */
static size_t choose_allowance(struct driver *driver, size_t pool)
{
    const struct books *const books = &driver->model.books;
    const struct tenant *const tenant = &books->pools[choose_ancestor(driver, pool)];
    if (tenant->guaranteed > tenant->counted && one_in(driver->choices, 2))
        return tenant->guaranteed - tenant->counted;
    return one_in(driver->choices, 8) ? books_ceiling(books, pool) : books_room(books, pool);
}

size_t choose_any_size(struct driver *driver, size_t pool)
{
    struct choices *const choices = driver->choices;
    const struct model *const model = &driver->model;
    if ((driver->may_limit || driver->has_family) && one_in(choices, 12))
        return choose_allowance(driver, pool) + choose(choices, 2);
    switch (choose(choices, 32)) {
    case 31:
        return SIZE_MAX - choose(choices, 2 * model->min_block);
    case 30:
        return model->max_block - 1 + choose(choices, 3);
    case 29: /* the edge between a grant and a refusal */
        return model_largest_free(model) + choose(choices, 2);
    case 28:
        return 0;
    case 27:
    case 26:
        return choose_size(choices, model->max_block);
    default:
        return choose_size(choices, model->max_block / 16 + model->min_block);
    }
}

char *choose_address(struct driver *driver)
{
    struct choices *const choices = driver->choices;
    const struct model *const model = &driver->model;
    if (model->count && !one_in(choices, 8))
        return model->live[choose(choices, model->count)].data;

    const size_t units = model->capacity / model->min_block;
    switch (choose(choices, 6)) {
    case 0:
        return driver->last_freed;
    case 1:
        return model->base + choose(choices, units + 1) * model->min_block;
    case 2:
        return model->base + choose(choices, model->capacity);
    case 3:
        return (char *)((uintptr_t)model->base - model->min_block);
    case 4:
        return (char *)driver;
    default:
        return (char *)(choose(choices, SIZE_MAX) | 1);
    }
}

void choose_options(struct driver *driver, struct claim *claim, size_t added)
{
    struct choices *const choices = driver->choices;
    const struct model *const model = &driver->model;
    struct quadpool_request *const request = &claim->request;

    if (one_in(choices, 2))
        request->alignment = (size_t)1
                             << choose(choices, one_in(choices, 8) ? 8 * sizeof(size_t) : 13);
    if (one_in(choices, 32))
        request->alignment = choose(choices, 100);
    if (one_in(choices, 4))
        request->keep_free = choose(choices, model->capacity + 1);
    if (one_in(choices, 8)) /* on the edge, or wrapped around */
        request->keep_free = choose_allowance(driver, claim->pool) - added + choose(choices, 2);
    if (one_in(choices, 64))
        request->reserved[choose(choices, COUNT(request->reserved))] = 1;
    request->priority = (int)choose(choices, 5) - 2;
    if (one_in(choices, 32))
        request->priority = one_in(choices, 2) ? INT_MAX : INT_MIN;
}

/* Nobody else will free, so only a request that need not wait may wait for ever. */
int64_t choose_timeout(struct driver *driver, enum verdict verdict)
{
    static const int64_t timeouts[] = {QUADPOOL_NOWAIT, -1, 1, INT64_MIN, QUADPOOL_FOREVER};
    const bool may_wait = verdict == MUST_WAIT || verdict == MAY_GRANT;
    return timeouts[choose(driver->choices, COUNT(timeouts) - may_wait)];
}

size_t length_for(const struct driver *driver, size_t size)
{
    return size <= driver->model.max_block ? model_round(&driver->model, size) : 0;
}

bool can_record(const struct driver *driver, size_t blocks)
{
    return driver->model.count + driver->line.count + blocks <= MODEL_BLOCKS;
}
