/* The driver's calls that take and free blocks. */
#include "contents.h"
#include "driver_parts.h"
#include "require.h"

#include <errno.h>

void drive_alloc(struct driver *driver)
{
    if (!can_record(driver, 1))
        return;

    const bool with_options = one_in(driver->choices, 4);
    const bool zeroed = !with_options && !driver->untouchable && one_in(driver->choices, 4);
    struct claim claim = {.pool = choose_pool(driver)};
    struct quadpool_request *const request = &claim.request;
    request->size = choose_any_size(driver, claim.pool);
    /* A cache may have just this block, and must give it only if limits and turns allow. */
    if (driver->may_limit && driver->pools[driver->echo.pool].pool && one_in(driver->choices, 4)) {
        claim.pool = driver->echo.pool;
        request->size = driver->echo.length;
    }
    quadpool *const pool = driver->pools[claim.pool].pool;
    if (with_options)
        choose_options(driver, &claim, length_for(driver, request->size));
    enum verdict verdict = verdict_on(driver, &claim);
    request->timeout_ns = choose_timeout(driver, verdict);

    char *data;
    begin_request(driver, REQUESTING, &claim, verdict);
    if (zeroed)
        data = quadpool_calloc(pool, 1, request->size, request->timeout_ns);
    else if (!with_options)
        data = quadpool_alloc(pool, request->size, request->timeout_ns);
    else if (one_in(driver->choices, 8))
        data = quadpool_realloc_with(pool, NULL, request);
    else
        data = quadpool_alloc_with(pool, request);
    verdict = end_request(driver, data != NULL);
    if (!data) {
        judge_refusal(driver, &claim, verdict, errno);
        return;
    }
    judge_grant(driver, &claim, verdict, data);
    REQUIRE(!zeroed || is_zero(data, request->size));
    receive(driver, claim.pool, data, request->size);
    REQUIRE(model_has_room(&driver->model, claim.pool, request->keep_free));
    judge_answers(driver);
}

/* Half of all sets are about as long as there is room for, where it is hard to tell whether they
 * fit. */
static size_t choose_member(struct driver *driver, const struct claim *claim, bool tight)
{
    const struct model *const model = &driver->model;
    if (!tight)
        return choose_any_size(driver, claim->pool);
    const size_t share = books_room(&model->books, claim->pool) / (claim->count + 1) + 1;
    return choose(driver->choices, 2 * share) % (model_largest_free(model) + 1);
}

void drive_set(struct driver *driver)
{
    const size_t count = choose(driver->choices, one_in(driver->choices, 4) ? MODEL_SET + 1 : 4);
    if (!can_record(driver, count))
        return;

    const bool tight = one_in(driver->choices, 2);
    const bool equal = one_in(driver->choices, 3);
    size_t sizes[MODEL_SET] = {0}, total = 0;
    struct claim claim = {.pool = choose_pool(driver), .sizes = sizes, .count = count};
    void *blocks[MODEL_SET + 1];
    claim.request.size = choose_member(driver, &claim, tight);
    for (size_t i = 0; i < count; i++) {
        sizes[i] = equal ? claim.request.size : choose_member(driver, &claim, tight);
        total += length_for(driver, sizes[i]);
    }
    for (size_t i = 0; i < COUNT(blocks); i++)
        blocks[i] = driver;
    if (one_in(driver->choices, 2))
        choose_options(driver, &claim, total);

    enum verdict verdict = verdict_on(driver, &claim);
    claim.request.timeout_ns = choose_timeout(driver, verdict);

    begin_request(driver, REQUESTING, &claim, verdict);
    const int result = quadpool_alloc_many(driver->pools[claim.pool].pool, &claim.request, count,
                                           equal ? NULL : sizes, blocks);
    verdict = end_request(driver, result == 0);
    REQUIRE(blocks[count] == driver);
    if (result != 0) {
        REQUIRE(result == -1);
        judge_refusal(driver, &claim, verdict, errno);
        for (size_t i = 0; i < count; i++)
            REQUIRE(!blocks[i]);
        return;
    }
    REQUIRE(verdict != INVALID);
    for (size_t i = 0; i < count; i++) {
        judge_grant(driver, &claim, verdict, blocks[i]);
        receive(driver, claim.pool, blocks[i],
                model_member_length(&driver->model, &claim, sizes[i]));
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
    if (block->uncollected) {
        withdraw_block(driver, address);
        return;
    }
    verify_contents(driver, *block);
    quadpool *const pool = driver->pools[choose_ancestor(driver, block->pool)].pool;
    errno = EDOM;
    REQUIRE(quadpool_free(pool, address) == 0 && errno == EDOM);
    driver->echo = *block;
    model_remove(&driver->model, block);
    driver->last_freed = address;
    judge_answers(driver);
}

void drive_any_free(struct driver *driver)
{
    char *const address = choose_address(driver);
    const size_t pool = choose_namer(driver, address);
    if (block_named(driver, pool, address))
        drive_free(driver, address);
    else
        judge_misuse(driver, pool, quadpool_free(driver->pools[pool].pool, address) == -1);
}

/* If so, to take a block and free it again could let that ticket pass. */
static bool some_ticket_only_waits_its_turn(const struct driver *driver)
{
    for (size_t i = 0; i < driver->line.count; i++)
        if (model_judge(&driver->model, &driver->line.places[i].claim) == MUST_GRANT)
            return true;
    return false;
}

/* Caches rest after a shortage, so it takes a long calm spell to bring them into play. */
void drive_churn(struct driver *driver)
{
    struct claim claim = {.pool = choose_pool(driver)};
    quadpool *const pool = driver->pools[claim.pool].pool;
    claim.request.size = choose_any_size(driver, claim.pool) % (4 * KIB);
    if ((driver->line.count && !driver->has_family) || verdict_on(driver, &claim) != MUST_GRANT ||
        some_ticket_only_waits_its_turn(driver))
        return;
    const size_t pairs = driver->model.cached ? choose_size(driver->choices, 4096) : 1;
    for (size_t i = 0; i < pairs; i++) {
        void *const data = quadpool_alloc(pool, claim.request.size, QUADPOOL_NOWAIT);
        REQUIRE(data && quadpool_free(pool, data) == 0);
    }
}

enum { LONGEST_BURST = 1024 };

/* Holds more blocks at once than the model can, and than a small cache has nodes for. Long ones
 * between them spread them over the pool, so that a flush leaves holes everywhere. */
void drive_burst(struct driver *driver)
{
    struct model *const model = &driver->model;
    struct books *const books = &model->books;
    const size_t number = choose_pool(driver);
    quadpool *const pool = driver->pools[number].pool;
    const size_t count = choose_size(driver->choices, LONGEST_BURST);
    const size_t size = choose_size(driver->choices, 256 * model->min_block);
    const size_t spacer = one_in(driver->choices, 2) ? size : books_room(books, number) / count + 1;
    const struct claim longest = {.pool = number, .request.size = size > spacer ? size : spacer};
    const enum verdict verdict = model_judge(model, &longest);
    if (verdict == CLOSED || verdict == TOO_BIG || driver->line.count || !can_record(driver, 1) ||
        is_under_reclaimer(driver, number))
        return;

    char *blocks[LONGEST_BURST];
    size_t taken = 0, bytes = 0;
    for (; taken < count; taken++) {
        const size_t wanted = taken % 2 ? spacer : size;
        char *const data = quadpool_alloc(pool, wanted, QUADPOOL_NOWAIT);
        if (!data) {
            const bool allowed = books_allow(books, number, bytes + model_round(model, wanted));
            REQUIRE(errno == ENOMEM);
            expect_counts(driver, number,
                          (struct quadpool_stats){.refusals = 1, .fragmented = allowed});
            break;
        }
        const size_t length = quadpool_usable_size(pool, data);
        bytes += length;
        REQUIRE(books_allow(books, number, bytes));
        model_add(model, (struct span){.data = data, .length = length, .pool = number}, wanted);
        model_remove(model, model_find(model, data));
        blocks[taken] = data;
    }
    for (size_t first = 0; first < 2; first++)
        for (size_t i = first; i < taken; i += 2)
            REQUIRE(quadpool_free(pool, blocks[i]) == 0);
}
