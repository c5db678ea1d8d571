/* The driver's calls that resize. */
#include "driver_parts.h"
#include "require.h"

#include <errno.h>

/* A block has both ranges while it is copied, and limits count so many bytes more. With less room,
 * the head of a fair line may cease to be in the way, and let others pass. */
static void judge_transit(struct driver *driver, struct span from, char *data, size_t counted)
{
    struct model *const model = &driver->model;
    char *const end = data + quadpool_usable_size(driver->pool, data);
    char *const old_end = from.data + from.length;
    struct span rest[] = {{.data = data, .pool = from.pool},
                          {.data = data > old_end ? data : old_end, .pool = from.pool}};
    if (data < from.data)
        rest[0].length = (size_t)((end < from.data ? end : from.data) - data);
    if (end > old_end)
        rest[1].length = (size_t)(end - rest[1].data);

    const size_t uncounted = rest[0].length + rest[1].length - counted;
    for (size_t i = 0; i < COUNT(rest); i++)
        if (rest[i].length)
            model_occupy(model, rest[i]);
    books_refund(&model->books, from.pool, uncounted);
    judge_first_answers(driver, false);
    books_charge(&model->books, from.pool, uncounted);
    for (size_t i = 0; i < COUNT(rest); i++)
        if (rest[i].length)
            model_remove(model, model_find(model, rest[i].data));
    driver->slides += data < old_end && end > from.data;
}

/* If so, a move is an allocation and a free, and both blocks count in between. */
static bool could_be_new(const struct driver *driver, struct claim claim)
{
    claim.growing = NULL;
    return claim.request.keep_free == 0 && verdict_on(driver, &claim) == MUST_GRANT;
}

static char *call_realloc(quadpool *pool, char *address, const struct quadpool_request *request,
                          bool with_options)
{
    return with_options ? quadpool_realloc_with(pool, address, request)
                        : quadpool_realloc(pool, address, request->size);
}

static void resize(struct driver *driver, quadpool *pool, struct span old, size_t size)
{
    struct model *const model = &driver->model;
    const bool with_options = one_in(driver->choices, 2);
    const size_t length = length_for(driver, size);
    const size_t added = length > old.length ? length - old.length : 0;
    struct claim claim = {.pool = old.pool, .request.size = size, .growing = old.data};
    if (with_options)
        choose_options(driver, &claim, added);

    enum verdict verdict = verdict_on(driver, &claim);
    const size_t alignment = claim.request.alignment;
    const bool aligned = alignment == 0 || (uintptr_t)old.data % alignment == 0;
    const bool shrinks = verdict != INVALID && aligned && size <= old.length;
    if (shrinks)
        verdict = MUST_GRANT;
    else if (driver->untouchable)
        return;
    if (with_options)
        claim.request.timeout_ns = choose_timeout(driver, verdict);
    const bool counts_twice = !shrinks && could_be_new(driver, claim);

    begin_request(driver, REQUESTING, &claim, verdict);
    char *const data = call_realloc(pool, old.data, &claim.request, with_options);
    verdict = end_request(driver, data != NULL);
    REQUIRE_MSG(!shrinks || data == old.data, "shrinking gave %p, errno %d", (void *)data, errno);
    if (!data) {
        judge_refusal(driver, &claim, verdict, errno);
        verify_contents(driver, old);
        return;
    }
    if (!shrinks)
        judge_grant(driver, &claim, verdict, data);
    verify_contents(driver, (struct span){.data = data,
                                          .length = size < old.length ? size : old.length,
                                          .tag = old.tag});
    if (data != old.data) {
        REQUIRE(model->cached || !aligned ||
                !model_has_room_after(model, model_find(model, old.data), length));
        judge_transit(driver, old, data, counts_twice ? quadpool_usable_size(pool, data) : added);
    }
    receive_resized(driver, data, size, old);
    judge_answers(driver);
}

void drive_resize(struct driver *driver)
{
    const struct model *const model = &driver->model;
    /* The last block often has the longest free range after it, which makes it the one to slide. */
    const bool squeezes = model->count && one_in(driver->choices, 8);
    char *const address = squeezes && one_in(driver->choices, 2)
                              ? model->live[model->count - 1].data
                              : choose_address(driver);
    const size_t namer = choose_namer(driver, address);
    quadpool *const pool = driver->pools[namer].pool;
    const struct span *const block = block_named(driver, namer, address);
    size_t size = choose_any_size(driver, block ? block->pool : namer);
    if (!block) {
        const struct quadpool_request request = {.size = size};
        errno = 0;
        judge_misuse(driver, namer,
                     !call_realloc(pool, address, &request, one_in(driver->choices, 2)));
        return;
    }
    if (block->uncollected || !can_record(driver, 2))
        return;

    if (squeezes) /* too long for any block that is free */
        size = model_largest_free(model) + 1 + choose(driver->choices, 2 * block->length);
    else if (one_in(driver->choices, 4)) /* so that the growth is on an edge */
        size += block->length;
    resize(driver, pool, *block, size);
}
