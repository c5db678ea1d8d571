/* Holds what a call has returned against the model. */
#include "contents.h"
#include "driver_parts.h"
#include "os.h"
#include "require.h"

#include <errno.h>

enum verdict verdict_on(const struct driver *driver, const struct claim *claim)
{
    const enum verdict verdict = model_judge(&driver->model, claim);
    const bool fits = verdict == MUST_GRANT || verdict == MAY_GRANT;
    const bool skips_line = driver->in_reclaimer || (claim->sizes && claim->count == 0);
    return fits && !skips_line && line_bars(&driver->line, &driver->model, claim) ? MUST_WAIT
                                                                                  : verdict;
}

void expect_counts(struct driver *driver, size_t pool, struct quadpool_stats more)
{
    for (; pool != NO_POOL; pool = driver->model.books.pools[pool].parent) {
        struct quadpool_stats *const expected = &driver->pools[pool].expected;
        expected->waits += more.waits;
        expected->too_big += more.too_big;
        expected->refusals += more.refusals;
        expected->timeouts += more.timeouts;
        expected->misuses += more.misuses;
        expected->fragmented += more.fragmented;
    }
}

void judge_grant(struct driver *driver, const struct claim *claim, enum verdict verdict,
                 const void *data)
{
    const struct quadpool_request *const request = &claim->request;
    const struct line *const line = &driver->line;
    REQUIRE_MSG(verdict == MUST_GRANT || verdict == MAY_GRANT,
                "size %zu, alignment %zu, keep_free %zu in pool %zu was granted against verdict %d",
                request->size, request->alignment, request->keep_free, claim->pool, (int)verdict);
    REQUIRE(request->alignment == 0 || (uintptr_t)data % request->alignment == 0);

    driver->grants_by_guarantee +=
        !books_allow(&driver->model.books, ROOT_POOL, model_bytes_added(&driver->model, claim));
    driver->grants_past_waiters += line->fair && line->count &&
                                   line->places[0].claim.request.keep_free == 0 &&
                                   line->places[0].claim.request.priority >= request->priority;
}

void judge_refusal(struct driver *driver, const struct claim *claim, enum verdict verdict,
                   int error)
{
    const struct quadpool_request *const request = &claim->request;
    int expected = request->timeout_ns == QUADPOOL_NOWAIT ? ENOMEM : ETIMEDOUT;
    if (verdict == INVALID)
        expected = EINVAL;
    else if (verdict == TOO_BIG)
        expected = E2BIG;
    else if (verdict == CLOSED)
        expected = ECANCELED;
    else if (verdict == MUST_GRANT)
        expected = 0;
    REQUIRE_MSG(error && error == expected,
                "size %zu, alignment %zu, keep_free %zu in pool %zu gave errno %d, expected %d",
                request->size, request->alignment, request->keep_free, claim->pool, error,
                expected);

    expect_counts(driver, claim->pool,
                  (struct quadpool_stats){.too_big = error == E2BIG,
                                          .refusals = error == ENOMEM,
                                          .timeouts = error == ETIMEDOUT});
    driver->refusals += error == ENOMEM || error == ETIMEDOUT;
    judge_answers(driver);
}

void judge_misuse(struct driver *driver, size_t pool, bool failed)
{
    REQUIRE(failed && errno == EINVAL);
    expect_counts(driver, pool, (struct quadpool_stats){.misuses = 1});
}

void verify_contents(const struct driver *driver, struct span block)
{
    REQUIRE(driver->untouchable || block.uncollected ||
            is_filled(block.data, block.length, block.tag));
}

struct theft {
    quadpool *pool;
    void *data;
    int error;
};

/* The block loses this owner again as the thread exits. */
static void *try_to_adopt(void *arg)
{
    struct theft *const theft = arg;
    theft->error = quadpool_adopt(theft->pool, theft->data) == 0 ? 0 : errno;
    return NULL;
}

/* Has another thread try to adopt the block. */
static void judge_owner(struct driver *driver, const struct span *block)
{
    struct theft theft = {driver->pools[block->pool].pool, block->data, 0};
    join_thread(start_thread(try_to_adopt, &theft));
    REQUIRE_MSG(theft.error == (block->owned ? EPERM : 0),
                "adopting a block with%s an owner gave errno %d", block->owned ? "" : "out",
                theft.error);
    expect_counts(driver, block->pool, (struct quadpool_stats){.misuses = block->owned});
}

void receive_resized(struct driver *driver, char *data, size_t size, struct span old)
{
    const struct span block = {.data = data,
                               .length = quadpool_usable_size(driver->pool, data),
                               .pool = old.pool,
                               .tag = driver->tags++,
                               .owned = old.owned};
    /* A cache may give more than the verdict was on. */
    REQUIRE_MSG(block.length == model_round(&driver->model, size) || block.length <= old.length ||
                    books_allow(&driver->model.books, old.pool, block.length - old.length),
                "a block of %zu bytes in pool %zu breaks a limit", block.length, old.pool);
    if (old.data)
        model_remove(&driver->model, model_find(&driver->model, old.data));
    model_add(&driver->model, block, size);
    driver->grants++;
    if (driver->owned && driver->may_map && one_in(driver->choices, 16))
        judge_owner(driver, &block);
    if (driver->untouchable)
        return;
    REQUIRE(!driver->scrubbed || old.length >= block.length ||
            is_zero(data + old.length, block.length - old.length));
    fill(data, block.length, block.tag);
}

void receive(struct driver *driver, size_t pool, char *data, size_t size)
{
    receive_resized(driver, data, size, (struct span){.pool = pool, .owned = driver->owned});
}
