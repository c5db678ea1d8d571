#include "driver.h"

#include "contents.h"
#include "probes.h"
#include "require.h"

#include <errno.h>

/* ---- Arguments ---- */

static size_t choose_any_size(struct driver *driver)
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

/* Mostly a live block; else a freed, interior, neighbouring, foreign or wild address. */
static char *choose_address(struct driver *driver)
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

static struct quadpool_request choose_options(struct driver *driver,
                                              struct quadpool_request request)
{
    struct choices *const choices = driver->choices;
    const struct model *const model = &driver->model;
    const size_t free_bytes = model->capacity - model->used;

    if (one_in(choices, 2))
        request.alignment = (size_t)1
                            << choose(choices, one_in(choices, 8) ? 8 * sizeof(size_t) : 13);
    if (one_in(choices, 32))
        request.alignment = choose(choices, 100);
    if (one_in(choices, 4))
        request.keep_free = choose(choices, model->capacity + 1);
    if (one_in(choices, 8) && request.size <= model->max_block) /* on the edge, or wrapped around */
        request.keep_free = free_bytes - model_round(model, request.size) + choose(choices, 2);
    if (one_in(choices, 64))
        request.reserved[choose(choices, COUNT(request.reserved))] = 1;
    request.priority = (int)choose(choices, 5) - 2;
    return request;
}

/* Nobody else will free, so only a request that need not wait may wait for ever. */
static int64_t choose_timeout(struct driver *driver, enum verdict verdict)
{
    static const int64_t timeouts[] = {QUADPOOL_NOWAIT, -1, 1, INT64_MIN, QUADPOOL_FOREVER};
    const bool may_wait = !driver->closed && (verdict == MUST_WAIT || verdict == MAY_GRANT);
    return timeouts[choose(driver->choices, COUNT(timeouts) - may_wait)];
}

/* ---- Results ---- */

static void judge_refusal(struct driver *driver, const struct quadpool_request *request,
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
    driver->refusals += error == ENOMEM || error == ETIMEDOUT;
}

static void judge_misuse(struct driver *driver, bool failed)
{
    REQUIRE(failed && errno == EINVAL);
    driver->expected.misuses++;
}

static void verify_contents(const struct driver *driver, struct span block)
{
    REQUIRE(driver->untouchable || is_filled(block.data, block.length, block.tag));
}

/* Records and fills a block whose first kept bytes are the caller's own. */
static void receive(struct driver *driver, char *data, size_t size, size_t kept)
{
    const struct span block = {data, quadpool_usable_size(driver->pool, data), driver->tags++};
    model_add(&driver->model, block, size);
    driver->grants++;
    if (driver->untouchable)
        return;
    REQUIRE(!driver->scrubbed || kept >= block.length || is_zero(data + kept, block.length - kept));
    fill(data, block.length, block.tag);
}

/* ---- Calls ---- */

static void allocate(struct driver *driver)
{
    struct model *const model = &driver->model;
    if (model->count == MODEL_BLOCKS)
        return;

    const bool with_options = one_in(driver->choices, 4);
    const bool zeroed = !with_options && !driver->untouchable && one_in(driver->choices, 4);
    struct quadpool_request request = {.size = choose_any_size(driver)};
    if (with_options)
        request = choose_options(driver, request);
    const enum verdict verdict = model_judge(model, &request);
    request.timeout_ns = choose_timeout(driver, verdict);

    errno = 0;
    char *const data = with_options ? quadpool_alloc_with(driver->pool, &request)
                       : zeroed ? quadpool_calloc(driver->pool, 1, request.size, request.timeout_ns)
                                : quadpool_alloc(driver->pool, request.size, request.timeout_ns);
    if (!data) {
        judge_refusal(driver, &request, verdict, errno);
        return;
    }
    REQUIRE_MSG(!driver->closed && (verdict == MUST_GRANT || verdict == MAY_GRANT),
                "size %zu, alignment %zu, keep_free %zu was granted against verdict %d",
                request.size, request.alignment, request.keep_free, (int)verdict);
    REQUIRE(request.alignment == 0 || (uintptr_t)data % request.alignment == 0);
    REQUIRE(!zeroed || is_zero(data, request.size));
    receive(driver, data, request.size, 0);
    REQUIRE(model->capacity - model->used >= request.keep_free);
}

static void free_address(struct driver *driver, char *address)
{
    const struct span *const block = model_find(&driver->model, address);
    if (!block) {
        judge_misuse(driver, quadpool_free(driver->pool, address) == -1);
        return;
    }
    verify_contents(driver, *block);
    errno = EDOM;
    REQUIRE(quadpool_free(driver->pool, address) == 0 && errno == EDOM);
    model_remove(&driver->model, block);
    driver->last_freed = address;
}

static void resize(struct driver *driver)
{
    struct model *const model = &driver->model;
    char *const address = choose_address(driver);
    const struct span *const block = model_find(model, address);
    if (!block) {
        judge_misuse(driver, !quadpool_realloc(driver->pool, address, 1));
        return;
    }

    const struct span old = *block;
    const struct quadpool_request request = {.size = choose_any_size(driver)};
    const bool shrinks = request.size <= old.length;
    if (!shrinks && driver->untouchable)
        return;
    enum verdict verdict = model_judge(model, &request);
    if (shrinks && verdict == TOO_BIG) /* in a block longer than max_block: left open */
        return;
    const bool has_room = verdict != TOO_BIG && !model->buddy &&
                          model_has_room_after(model, block, model_round(model, request.size));
    if (has_room)
        verdict = MUST_GRANT;
    const bool must_stay = shrinks || (has_room && !model->cached);

    errno = 0;
    char *const data = quadpool_realloc(driver->pool, address, request.size);
    REQUIRE_MSG(data || !shrinks, "shrinking failed with errno %d", errno);
    if (!data) {
        judge_refusal(driver, &request, verdict, errno);
        verify_contents(driver, old);
        return;
    }
    REQUIRE(shrinks || (!driver->closed && verdict != TOO_BIG));
    REQUIRE(data == address || !must_stay);
    verify_contents(driver, (struct span){data, shrinks ? request.size : old.length, old.tag});
    model_remove(model, block);
    receive(driver, data, request.size, old.length);
}

static void inspect_address(struct driver *driver)
{
    const struct model *const model = &driver->model;
    char *const address = choose_address(driver);
    const struct span *const block = model_find(model, address);

    REQUIRE(quadpool_usable_size(driver->pool, address) == (block ? block->length : 0));
    REQUIRE(quadpool_contains(driver->pool, address) ==
            ((uintptr_t)address - (uintptr_t)model->base < model->capacity));

    const int result = one_in(driver->choices, 2) ? quadpool_disown(driver->pool, address)
                                                  : quadpool_adopt(driver->pool, address);
    if (block)
        REQUIRE(result == 0);
    else
        judge_misuse(driver, result == -1);

    const size_t size = choose_any_size(driver);
    const size_t good_size = quadpool_good_size(driver->pool, size);
    REQUIRE(size > model->max_block ? good_size >= size : good_size == model_round(model, size));
}

/* Caches rest after a shortage, so it takes a long calm spell to bring them into play. */
static void churn(struct driver *driver)
{
    const struct quadpool_request request = {.size = choose_any_size(driver) % (4 * KIB)};
    if (driver->closed || model_judge(&driver->model, &request) != MUST_GRANT)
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
static void burst(struct driver *driver)
{
    struct model *const model = &driver->model;
    const size_t count = choose_size(driver->choices, LONGEST_BURST);
    const size_t size = choose_size(driver->choices, 256 * model->min_block);
    const size_t spacer =
        one_in(driver->choices, 2) ? size : (model->capacity - model->used) / count + 1;
    if (driver->closed || model->count == MODEL_BLOCKS || size > model->max_block ||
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
        model_add(model, (struct span){data, quadpool_usable_size(driver->pool, data), 0}, wanted);
        model_remove(model, model_find(model, data));
        blocks[taken] = data;
    }
    for (size_t first = 0; first < 2; first++)
        for (size_t i = first; i < taken; i += 2)
            REQUIRE(quadpool_free(driver->pool, blocks[i]) == 0);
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

static void free_everything(struct driver *driver)
{
    const struct model *const model = &driver->model;
    while (model->count)
        free_address(driver, model->live[choose(driver->choices, model->count)].data);
}

static void administer(struct driver *driver)
{
    quadpool *const pool = driver->pool;
    switch (choose(driver->choices, 8)) {
    case 0:
        quadpool_close(pool);
        driver->closed = true;
        break;
    case 1:
        quadpool_trim(pool);
        break;
    case 2:
        quadpool_reset_stats(pool);
        driver->expected = (struct quadpool_stats){0};
        break;
    case 3:
        if (driver->model.count)
            REQUIRE(quadpool_drain(pool, QUADPOOL_NOWAIT) == -1 && errno == ETIMEDOUT);
        else
            REQUIRE(quadpool_drain(pool, QUADPOOL_FOREVER) == 0);
        break;
    case 4:
        free_everything(driver);
        break;
    case 5:
        compare_everything(driver);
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

    REQUIRE(stats.capacity == model->capacity && stats.waiting == 0);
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
                              .scrubbed = config->flags & QUADPOOL_SCRUB};
    REQUIRE_MSG(driver->pool, "no pool: errno %d", errno);
    driver->last_freed = base_of(driver->pool);
    REQUIRE(!config->memory || driver->last_freed == config->memory);
    model_init(&driver->model, config, driver->last_freed);
}

void driver_step(struct driver *driver)
{
    const size_t roll = choose(driver->choices, 128);
    if (roll < 56)
        allocate(driver);
    else if (roll < 100)
        free_address(driver, choose_address(driver));
    else if (roll < 116)
        resize(driver);
    else if (roll < 121)
        inspect_address(driver);
    else if (roll < 122)
        burst(driver);
    else if (roll < 126)
        churn(driver);
    else
        administer(driver);

    if (driver->closed && one_in(driver->choices, 16)) {
        quadpool_reopen(driver->pool);
        driver->closed = false;
    }
    compare_stats(driver);
}

void driver_finish(struct driver *driver)
{
    compare_everything(driver);
    free_everything(driver);
    quadpool_reopen(driver->pool);
    const struct model *const model = &driver->model;
    if (model->capacity % model->max_block == 0 && model->max_block % model->min_block == 0)
        require_all_free(driver->pool, model->max_block);
    compare_everything(driver);
    compare_stats(driver);
    quadpool_destroy(driver->pool);
}
