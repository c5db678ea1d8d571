/* The driver's reclaimers, which judge each call of theirs and then evict the model's blocks. */
#include "driver_parts.h"
#include "require.h"

#include <errno.h>
#include <pthread.h>

bool is_under_reclaimer(const struct driver *driver, size_t pool)
{
    while (pool != NO_POOL && !driver->pools[pool].has_reclaimer)
        pool = driver->model.books.pools[pool].parent;
    return pool != NO_POOL;
}

/* Whether the call under way has reason to call this pool's reclaimer. */
static bool is_due(const struct driver *driver, size_t pool)
{
    const struct driven_call *const call = &driver->call;
    if (call->gave_up || !driver->pools[pool].has_reclaimer)
        return false;
    if (call->kind == RECLAIMING)
        return pool == call->claim.pool &&
               line_is_held_by(&driver->line, &driver->model, NOBODY, pool);
    return line_is_held_by(&driver->line, &driver->model, CALLER, pool);
}

/* Any other timeout of the driver's may have run out. */
void judge_giving_up(const struct driver *driver)
{
    if (driver->call.claim.request.timeout_ns != QUADPOOL_NOWAIT)
        return;
    for (size_t pool = 0; pool < MODEL_POOLS; pool++)
        REQUIRE_MSG(!is_due(driver, pool), "the reclaimer of pool %zu was not called", pool);
}

static void judge_call(struct driver *driver, size_t pool, int64_t timeout_ns)
{
    struct driven_call *const call = &driver->call;
    const int64_t given = call->claim.request.timeout_ns;
    REQUIRE_MSG(call->kind != NO_CALL && !driver->in_reclaimer, "a reclaimer was called idly");
    if (call->kind != RECLAIMING) {
        REQUIRE_MSG(call->verdict == MUST_WAIT || call->verdict == MAY_GRANT,
                    "a reclaimer was called against verdict %d", (int)call->verdict);
        stand_in_line(driver);
        REQUIRE_MSG(!judge_first_answers(driver, false),
                    "a reclaimer was called for a request that can be served");
    }
    REQUIRE_MSG(is_due(driver, pool), "the reclaimer of pool %zu was called for pool %zu", pool,
                call->claim.pool);
    REQUIRE(given == QUADPOOL_NOWAIT ? timeout_ns == given : timeout_ns <= (given > 0 ? given : 0));
    REQUIRE(given >= 0 || call->reclaims == 0);
    call->reclaims++;
    call->may_be_served = false;

    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    REQUIRE(state == PTHREAD_CANCEL_DISABLE);
}

/* It skips the line, and calls no reclaimer. */
static void make_own_request(struct driver *driver)
{
    struct claim claim = {.pool = choose_pool(driver)};
    const size_t size = claim.request.size = choose_any_size(driver, claim.pool);
    const enum verdict verdict = verdict_on(driver, &claim);
    const bool fragmented = verdict == MUST_WAIT &&
                            model_has_room(&driver->model, claim.pool, length_for(driver, size));
    if (fragmented || !can_record(driver, MODEL_SET + 1))
        return;

    char *const data = quadpool_alloc(driver->pools[claim.pool].pool, size, QUADPOOL_NOWAIT);
    if (!data) {
        judge_refusal(driver, &claim, verdict, errno);
        return;
    }
    judge_grant(driver, &claim, verdict, data);
    receive(driver, claim.pool, data, size);
    judge_answers(driver);
}

/* Now and then the victim is another pool's, and of no help. */
static bool evict_one(struct driver *driver, size_t pool)
{
    const struct span *const block =
        choose_block(driver, one_in(driver->choices, 8) ? ROOT_POOL : pool);
    if (!block || block->data == driver->call.claim.growing)
        return false;
    drive_free(driver, block->data);
    return true;
}

static bool evict(quadpool *pool, size_t wanted, int64_t timeout_ns, void *arg)
{
    const struct driven_pool *const driven = arg;
    struct driver *const driver = driven->driver;
    struct driven_call *const call = &driver->call;
    const size_t number = (size_t)(driven - driver->pools);
    REQUIRE(pool == driven->pool && wanted > 0);
    judge_call(driver, number, timeout_ns);

    bool freed = false;
    driver->in_reclaimer = true;
    if (one_in(driver->choices, 16))
        quadpool_reclaim(pool); /* must not come back here */
    if (one_in(driver->choices, 8))
        make_own_request(driver);
    for (size_t left = choose(driver->choices, 3); left > 0 && !call->may_be_served; left--)
        freed |= evict_one(driver, number);
    driver->in_reclaimer = false;
    call->gave_up = !freed;
    errno = EXDEV; /* the pool must hide this from its caller */
    return freed;
}

/* More often removes one, or memory would seldom be short. */
void drive_set_reclaimer(struct driver *driver)
{
    struct driven_pool *const driven = &driver->pools[choose_pool(driver)];
    driven->has_reclaimer = choose(driver->choices, 5) > 2;
    quadpool_set_reclaimer(driven->pool, driven->has_reclaimer ? evict : NULL, driven);
}

void drive_reclaim(struct driver *driver)
{
    const size_t pool = choose_pool(driver);
    driver->call = (struct driven_call){.kind = RECLAIMING, .claim.pool = pool};
    errno = EDOM;
    quadpool_reclaim(driver->pools[pool].pool);
    REQUIRE(errno == EDOM);
    judge_giving_up(driver);
    driver->call.kind = NO_CALL;
}
