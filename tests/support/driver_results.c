/* Holds what a call has returned against the model. */
#include "contents.h"
#include "driver_parts.h"
#include "os.h"
#include "require.h"

#include <errno.h>

enum verdict verdict_on(const struct driver *driver, const struct quadpool_request *request)
{
    return line_judge(&driver->line, &driver->model, request->priority,
                      model_judge(&driver->model, request));
}

void judge_grant(const struct driver *driver, const struct quadpool_request *request,
                 enum verdict verdict, const void *data)
{
    REQUIRE_MSG(!driver->closed && (verdict == MUST_GRANT || verdict == MAY_GRANT),
                "size %zu, alignment %zu, keep_free %zu was granted against verdict %d",
                request->size, request->alignment, request->keep_free, (int)verdict);
    REQUIRE(request->alignment == 0 || (uintptr_t)data % request->alignment == 0);
}

void judge_refusal(struct driver *driver, const struct quadpool_request *request,
                   enum verdict verdict, int error)
{
    int expected = request->timeout_ns == QUADPOOL_NOWAIT ? ENOMEM : ETIMEDOUT;
    if (verdict == INVALID)
        expected = EINVAL;
    else if (verdict == TOO_BIG)
        expected = E2BIG;
    else if (driver->closed)
        expected = ECANCELED;
    else if (verdict == MUST_GRANT)
        expected = 0;
    REQUIRE_MSG(error && error == expected,
                "size %zu, alignment %zu, keep_free %zu failed with errno %d, expected %d",
                request->size, request->alignment, request->keep_free, error, expected);

    driver->expected.too_big += error == E2BIG;
    driver->expected.refusals += error == ENOMEM;
    driver->expected.timeouts += error == ETIMEDOUT;
    driver->expected.waits += error == ETIMEDOUT && request->timeout_ns > 0;
    driver->refusals += error == ENOMEM || error == ETIMEDOUT;
}

void judge_misuse(struct driver *driver, bool failed)
{
    REQUIRE(failed && errno == EINVAL);
    driver->expected.misuses++;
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
    struct theft theft = {driver->pool, block->data, 0};
    join_thread(start_thread(try_to_adopt, &theft));
    REQUIRE_MSG(theft.error == (block->owned ? EPERM : 0),
                "adopting a block with%s an owner gave errno %d", block->owned ? "" : "out",
                theft.error);
    driver->expected.misuses += block->owned;
}

void receive_resized(struct driver *driver, char *data, size_t size, struct span old)
{
    const struct span block = {.data = data,
                               .length = quadpool_usable_size(driver->pool, data),
                               .tag = driver->tags++,
                               .owned = old.owned};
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

void receive(struct driver *driver, char *data, size_t size)
{
    receive_resized(driver, data, size, (struct span){.owned = driver->owned});
}
