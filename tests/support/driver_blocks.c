/* The driver's calls that take, resize and free blocks. */
#include "contents.h"
#include "driver_parts.h"
#include "require.h"

#include <errno.h>

void drive_alloc(struct driver *driver)
{
    quadpool *const pool = driver->pool;
    if (!can_record(driver, 1))
        return;

    const bool with_options = one_in(driver->choices, 4);
    const bool zeroed = !with_options && !driver->untouchable && one_in(driver->choices, 4);
    struct quadpool_request request = {.size = choose_any_size(driver)};
    if (with_options)
        choose_options(driver, &request, length_for(driver, request.size));
    const enum verdict verdict = verdict_on(driver, &request);
    request.timeout_ns = choose_timeout(driver, verdict);

    char *data;
    errno = 0;
    if (zeroed)
        data = quadpool_calloc(pool, 1, request.size, request.timeout_ns);
    else if (!with_options)
        data = quadpool_alloc(pool, request.size, request.timeout_ns);
    else if (one_in(driver->choices, 8))
        data = quadpool_realloc_with(pool, NULL, &request);
    else
        data = quadpool_alloc_with(pool, &request);
    if (!data) {
        judge_refusal(driver, &request, verdict, errno);
        return;
    }
    judge_grant(driver, &request, verdict, data);
    REQUIRE(!zeroed || is_zero(data, request.size));
    receive(driver, data, request.size);
    REQUIRE(driver->model.capacity - driver->model.used >= request.keep_free);
    judge_answers(driver);
}

/* Half of all sets are about as long as what is free, where it is hard to tell whether they fit. */
static size_t choose_member(struct driver *driver, size_t count, bool tight)
{
    const struct model *const model = &driver->model;
    const size_t share = (model->capacity - model->used) / (count + 1) + 1;
    if (!tight)
        return choose_any_size(driver);
    return choose(driver->choices, 2 * share) % (model_largest_free(model) + 1);
}

void drive_set(struct driver *driver)
{
    const struct model *const model = &driver->model;
    const size_t count = choose(driver->choices, one_in(driver->choices, 4) ? MODEL_SET + 1 : 4);
    if (!can_record(driver, count))
        return;

    const bool tight = one_in(driver->choices, 2);
    const bool equal = one_in(driver->choices, 3);
    struct quadpool_request request = {.size = choose_member(driver, count, tight)};
    size_t sizes[MODEL_SET] = {0}, lengths[MODEL_SET] = {0}, total = 0;
    void *blocks[MODEL_SET + 1];
    for (size_t i = 0; i < count; i++) {
        sizes[i] = equal ? request.size : choose_member(driver, count, tight);
        total += length_for(driver, sizes[i]);
    }
    for (size_t i = 0; i < COUNT(blocks); i++)
        blocks[i] = driver;
    if (one_in(driver->choices, 2))
        choose_options(driver, &request, total);

    enum verdict verdict = model_judge_set(model, &request, count, sizes, lengths);
    verdict = line_judge(&driver->line, model, request.priority, verdict);
    request.timeout_ns = choose_timeout(driver, verdict);

    errno = 0;
    const int result =
        quadpool_alloc_many(driver->pool, &request, count, equal ? NULL : sizes, blocks);
    REQUIRE(blocks[count] == driver);
    if (result != 0) {
        REQUIRE(result == -1 && (count > 0 || verdict == INVALID));
        judge_refusal(driver, &request, verdict, errno);
        for (size_t i = 0; i < count; i++)
            REQUIRE(!blocks[i]);
        return;
    }
    REQUIRE(verdict != INVALID);
    for (size_t i = 0; i < count; i++) {
        judge_grant(driver, &request, verdict, blocks[i]);
        receive(driver, blocks[i], lengths[i]);
    }
    driver->sets += count > 1;
    judge_answers(driver);

    /* Or the pool would be full for most of the run. */
    if (tight)
        for (size_t i = 0; i < count; i++)
            drive_free(driver, blocks[i]);
}

void drive_free(struct driver *driver, char *address)
{
    const struct span *const block = model_find(&driver->model, address);
    if (!block) {
        judge_misuse(driver, quadpool_free(driver->pool, address) == -1);
        return;
    }
    if (block->uncollected) {
        withdraw_block(driver, address);
        return;
    }
    verify_contents(driver, *block);
    errno = EDOM;
    REQUIRE(quadpool_free(driver->pool, address) == 0 && errno == EDOM);
    model_remove(&driver->model, block);
    driver->last_freed = address;
    judge_answers(driver);
}

/* A block has both ranges while it is copied. With so little free, keep_free may hold back the head
 * of a fair line, and let others pass. */
static void judge_transit(struct driver *driver, struct span from, char *data)
{
    struct model *const model = &driver->model;
    char *const end = data + quadpool_usable_size(driver->pool, data);
    char *const old_end = from.data + from.length;
    struct span rest[] = {{.data = data}, {.data = data > old_end ? data : old_end}};
    if (data < from.data)
        rest[0].length = (size_t)((end < from.data ? end : from.data) - data);
    if (end > old_end)
        rest[1].length = (size_t)(end - rest[1].data);

    for (size_t i = 0; i < COUNT(rest); i++)
        if (rest[i].length)
            model_occupy(model, rest[i]);
    judge_first_answers(driver);
    for (size_t i = 0; i < COUNT(rest); i++)
        if (rest[i].length)
            model_remove(model, model_find(model, rest[i].data));
    driver->slides += data < old_end && end > from.data;
}

static char *call_realloc(struct driver *driver, char *address,
                          const struct quadpool_request *request, bool with_options)
{
    errno = 0;
    return with_options ? quadpool_realloc_with(driver->pool, address, request)
                        : quadpool_realloc(driver->pool, address, request->size);
}

void drive_resize(struct driver *driver)
{
    struct model *const model = &driver->model;
    const bool with_options = one_in(driver->choices, 2);
    /* The last block often has the longest free range after it, which makes it the one to slide. */
    const bool squeezes = model->count && one_in(driver->choices, 8);
    char *const address = squeezes && one_in(driver->choices, 2)
                              ? model->live[model->count - 1].data
                              : choose_address(driver);
    const struct span *const block = model_find(model, address);
    struct quadpool_request request = {.size = choose_any_size(driver)};
    if (!block) {
        judge_misuse(driver, !call_realloc(driver, address, &request, with_options));
        return;
    }
    if (block->uncollected || !can_record(driver, 2))
        return;

    const struct span old = *block;
    if (squeezes) /* too long for any block that is free */
        request.size = model_largest_free(model) + 1 + choose(driver->choices, 2 * old.length);
    const size_t length = length_for(driver, request.size);
    if (with_options)
        choose_options(driver, &request, length > old.length ? length - old.length : 0);

    enum verdict verdict = model_judge_growth(model, block, &request);
    verdict = line_judge(&driver->line, model, request.priority, verdict);
    const bool aligned = request.alignment == 0 || (uintptr_t)address % request.alignment == 0;
    const bool shrinks = verdict != INVALID && aligned && request.size <= old.length;
    if (!shrinks && driver->untouchable)
        return;
    if (with_options)
        request.timeout_ns = choose_timeout(driver, shrinks ? MUST_GRANT : verdict);

    char *const data = call_realloc(driver, address, &request, with_options);
    REQUIRE_MSG(!shrinks || data == address, "shrinking gave %p, errno %d", (void *)data, errno);
    if (!data) {
        judge_refusal(driver, &request, verdict, errno);
        verify_contents(driver, old);
        return;
    }
    if (!shrinks)
        judge_grant(driver, &request, verdict, data);
    verify_contents(driver,
                    (struct span){.data = data,
                                  .length = request.size < old.length ? request.size : old.length,
                                  .tag = old.tag});
    if (data != address) {
        REQUIRE(model->cached || !aligned || !model_has_room_after(model, block, length));
        judge_transit(driver, old, data);
    }
    model_remove(model, model_find(model, address));
    receive_resized(driver, data, request.size, old);
    judge_answers(driver);
}

/* Caches rest after a shortage, so it takes a long calm spell to bring them into play. */
void drive_churn(struct driver *driver)
{
    const struct quadpool_request request = {.size = choose_any_size(driver) % (4 * KIB)};
    if (driver->closed || driver->line.count || model_judge(&driver->model, &request) != MUST_GRANT)
        return;
    const size_t pairs = driver->model.cached ? choose_size(driver->choices, 4096) : 1;
    for (size_t i = 0; i < pairs; i++) {
        void *const data = quadpool_alloc(driver->pool, request.size, QUADPOOL_NOWAIT);
        REQUIRE(data && quadpool_free(driver->pool, data) == 0);
    }
}

enum { LONGEST_BURST = 1024 };

/* Holds more blocks at once than the model can, and than a small cache has nodes for. Long ones
 * between them spread them over the pool, so that a flush leaves holes everywhere. */
void drive_burst(struct driver *driver)
{
    struct model *const model = &driver->model;
    const size_t count = choose_size(driver->choices, LONGEST_BURST);
    const size_t size = choose_size(driver->choices, 256 * model->min_block);
    const size_t spacer =
        one_in(driver->choices, 2) ? size : (model->capacity - model->used) / count + 1;
    if (driver->closed || driver->line.count || !can_record(driver, 1) || size > model->max_block ||
        spacer > model->max_block)
        return;

    char *blocks[LONGEST_BURST];
    size_t taken = 0;
    for (; taken < count; taken++) {
        const size_t wanted = taken % 2 ? spacer : size;
        char *const data = quadpool_alloc(driver->pool, wanted, QUADPOOL_NOWAIT);
        if (!data) {
            REQUIRE(errno == ENOMEM);
            driver->expected.refusals++;
            break;
        }
        model_add(model,
                  (struct span){.data = data, .length = quadpool_usable_size(driver->pool, data)},
                  wanted);
        model_remove(model, model_find(model, data));
        blocks[taken] = data;
    }
    for (size_t first = 0; first < 2; first++)
        for (size_t i = first; i < taken; i += 2)
            REQUIRE(quadpool_free(driver->pool, blocks[i]) == 0);
}
