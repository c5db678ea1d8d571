/* The arguments of the driver's calls, good and bad. */
#include "driver_parts.h"
#include "require.h"

#include <limits.h>

size_t choose_any_size(struct driver *driver)
{
    struct choices *const choices = driver->choices;
    const struct model *const model = &driver->model;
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

void choose_options(struct driver *driver, struct quadpool_request *request, size_t added)
{
    struct choices *const choices = driver->choices;
    const struct model *const model = &driver->model;
    const size_t free_bytes = model->capacity - model->used;

    if (one_in(choices, 2))
        request->alignment = (size_t)1
                             << choose(choices, one_in(choices, 8) ? 8 * sizeof(size_t) : 13);
    if (one_in(choices, 32))
        request->alignment = choose(choices, 100);
    if (one_in(choices, 4))
        request->keep_free = choose(choices, model->capacity + 1);
    if (one_in(choices, 8)) /* on the edge, or wrapped around */
        request->keep_free = free_bytes - added + choose(choices, 2);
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
    const bool may_wait = !driver->closed && (verdict == MUST_WAIT || verdict == MAY_GRANT);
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
