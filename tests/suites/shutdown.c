/* Close, reopen, drain and destroy. */
#include "others.h"

static void expect_closed(void *unused)
{
    (void)unused;
    ASSERT_ERRNO(!quadpool_alloc(pool, UNIT, QUADPOOL_NOWAIT), ECANCELED);
    ASSERT_ERRNO(!quadpool_alloc(pool, UNIT, QUADPOOL_SEC(1000)), ECANCELED);
    ASSERT_ERRNO(!quadpool_calloc(pool, 1, UNIT, QUADPOOL_FOREVER), ECANCELED);
    ASSERT_ERRNO(!quadpool_realloc(pool, NULL, UNIT), ECANCELED);
    ASSERT_ERRNO(!quadpool_alloc_with(pool, &(struct quadpool_request){.priority = 9}), ECANCELED);
}

TEST(a_closed_pool_refuses_even_what_a_cache_could_serve, ALL)
{
    open_pool(CAPACITY, 0);
    struct actor other;
    start_actor(&other);
    act(&other, task_warm, NULL);
    warm_cache(UNIT);
    char *const block = take(UNIT);

    quadpool_close(pool);
    quadpool_close(pool);
    give(block);
    for (unsigned i = 0; i < 2000; i++)
        expect_closed(NULL);
    act(&other, expect_closed, NULL);
    act_once(expect_closed, NULL);

    quadpool_reopen(pool);
    act(&other, task_warm, NULL);
    quadpool_reopen(pool);
    require_all_free(pool, CAPACITY);
    stop_actor(&other);
}

TEST(close_fails_every_waiter_even_if_the_pool_reopens_at_once, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        open_full_pool(flags);
        struct waiter waiters[8];
        for (size_t i = 0; i < COUNT(waiters); i++)
            start_request(&waiters[i],
                          (struct quadpool_request){.size = SLOT,
                                                    .keep_free = i % 3 * SLOT,
                                                    .timeout_ns = i % 2 ? QUADPOOL_FOREVER
                                                                        : QUADPOOL_SEC(1000)});
        quadpool_close(pool);
        quadpool_reopen(pool);
        give_slots(0, SLOTS);
        for (size_t i = 0; i < COUNT(waiters); i++)
            expect_error(&waiters[i], ECANCELED);
        require_all_free(pool, CAPACITY);
    }
}

TEST(a_close_that_races_with_a_free_loses_no_block, ALL)
{
    for (unsigned round = 0; round < 40; round++) {
        open_pool(CAPACITY, round % 2 ? QUADPOOL_FAIR : 0);
        char *const everything = take(CAPACITY);
        struct waiter waiter;
        start_waiter(&waiter, SLOT, 0);
        give(everything);
        quadpool_close(pool);
        join_thread(waiter.thread);
        REQUIRE(waiter.block || waiter.error == ECANCELED);
        REQUIRE(quadpool_free(pool, waiter.block) == 0);
        REQUIRE(quadpool_drain(pool, QUADPOOL_NOWAIT) == 0);
    }
}

TEST(drain_times_out_while_a_block_is_live, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    char *const block = take(UNIT);
    ASSERT_ERRNO(quadpool_drain(pool, QUADPOOL_NOWAIT) == -1, ETIMEDOUT);
    ASSERT_ERRNO(quadpool_drain(pool, -1) == -1, ETIMEDOUT);
    const int64_t start = now_ns();
    ASSERT_ERRNO(quadpool_drain(pool, QUADPOOL_MSEC(5)) == -1, ETIMEDOUT);
    ck_assert_int_ge(now_ns() - start, QUADPOOL_MSEC(5));
    give(block);
    ck_assert_int_eq(quadpool_drain(pool, -1), 0);
}

TEST(cached_blocks_do_not_hold_up_a_drain, ALL)
{
    open_pool(CAPACITY, 0);
    struct actor sleeper;
    start_actor(&sleeper);
    act(&sleeper, task_warm, NULL);
    ck_assert_int_eq(quadpool_drain(pool, QUADPOOL_NOWAIT), 0);
    act(&sleeper, task_warm, NULL);
    stop_actor(&sleeper);
}

static atomic_uint draining, drained;

static void *drain(void *timeout_ns)
{
    draining++;
    REQUIRE(quadpool_drain(pool, *(int64_t *)timeout_ns) == 0);
    drained++;
    return NULL;
}

TEST(the_last_free_wakes_every_drainer, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    char *const last = take(UNIT);
    int64_t timeouts[] = {QUADPOOL_FOREVER, INT64_MAX - 1, QUADPOOL_SEC(1000)};
    pthread_t drainers[COUNT(timeouts)];
    for (size_t i = 0; i < COUNT(drainers); i++)
        drainers[i] = start_thread(drain, &timeouts[i]);
    AWAIT(draining == COUNT(drainers));

    /* Neither a close nor a long calm spell may end the drain, or let a cache hide the last free.
     */
    quadpool_close(pool);
    quadpool_reopen(pool);
    for (unsigned i = 0; i < 20000; i++)
        give(take(UNIT));
    ck_assert_uint_eq(drained, 0);
    ck_assert_uint_eq(stats_of(pool).waiting, 0);
    give(last);
    AWAIT(drained == COUNT(drainers));
    for (size_t i = 0; i < COUNT(drainers); i++)
        join_thread(drainers[i]);
}

TEST(drain_waits_for_a_waiter_and_for_its_block, ALL)
{
    open_full_pool(0);
    struct waiter waiter;
    start_waiter(&waiter, CAPACITY, 0);
    give_slots(0, SLOTS);
    ASSERT_ERRNO(quadpool_drain(pool, QUADPOOL_NOWAIT) == -1, ETIMEDOUT);
    give(expect_block(&waiter));
    ck_assert_int_eq(quadpool_drain(pool, QUADPOOL_NOWAIT), 0);
}

TEST(drain_is_a_cancellation_point, ALL)
{
    open_pool(CAPACITY, 0);
    char *const block = take(UNIT);
    int64_t timeout = QUADPOOL_FOREVER;
    const pthread_t drainer = start_thread(drain, &timeout);
    ck_assert_int_eq(pthread_cancel(drainer), 0);
    ck_assert(join_thread(drainer) == PTHREAD_CANCELED);
    give(block);
    warm_cache(UNIT);
    require_all_free(pool, CAPACITY);
}

TEST(destroy_ignores_null_and_takes_live_blocks_with_it, ALL)
{
    quadpool_destroy(NULL);
    open_full_pool(0);
    open_pool(CAPACITY, 0);
    require_all_free(pool, CAPACITY);
}

TEST_THAT(needs_page_accounting, destroy_unmaps_everything, ALL)
{
    open_full_pool(0);
    destroy_pool();
    mapped_bytes(); /* the first reading may grow the heap */
    const size_t before = mapped_bytes();
    for (unsigned i = 0; i < 20; i++) {
        open_full_pool(i % 2 ? QUADPOOL_OWNED : 0);
        open_pool(4 * MIB, 0);
    }
    destroy_pool();
    ck_assert_uint_eq(mapped_bytes(), before);
}

struct leaver {
    quadpool *pool;
    atomic_uint *ready;
    atomic_bool *closed;
};

static void *free_at_the_last_moment(void *arg)
{
    const struct leaver *const leaver = arg;
    warm_cache(UNIT);
    char *const block = take(UNIT);
    ++*leaver->ready;
    AWAIT(*leaver->closed);
    REQUIRE(quadpool_free(leaver->pool, block) == 0);
    return NULL;
}

/* The pool is unmapped while the other threads are still on their way out of it. */
TEST(destroy_may_follow_drain_at_once, ALL)
{
    for (unsigned round = 0; round < 60; round++) {
        open_pool(CAPACITY, round % 2 ? QUADPOOL_SCRUB : 0);
        atomic_uint ready = 0;
        atomic_bool closed = false;
        struct leaver leaver = {pool, &ready, &closed};
        pthread_t threads[2];
        for (size_t i = 0; i < COUNT(threads); i++) {
            threads[i] = start_thread(free_at_the_last_moment, &leaver);
            AWAIT(atomic_load(&ready) > i);
        }
        struct waiter waiter;
        const bool with_waiter = round % 3 == 0;
        if (with_waiter) {
            start_waiter(&waiter, CAPACITY, 0);
            quadpool_close(pool);
        }
        closed = true;
        REQUIRE(quadpool_drain(pool, QUADPOOL_FOREVER) == 0);
        quadpool_destroy(pool);

        for (size_t i = 0; i < COUNT(threads); i++)
            join_thread(threads[i]);
        if (with_waiter)
            expect_error(&waiter, ECANCELED);
        pool = NULL;
    }
}
