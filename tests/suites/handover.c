/* What may happen between a waiter's being handed a block and its running again. */
#include "others.h"

/* Leaves the pool full, with slots[0] handed to a frozen waiter. A fair pool always hands over. */
static void hand_over(struct waiter *waiter, unsigned flags)
{
    open_full_pool(QUADPOOL_FAIR | flags);
    start_waiter(waiter, SLOT, 0);
    freeze(waiter->thread, NULL);
    give(slots[0]);
}

TEST(a_second_free_cannot_take_the_block_from_the_waiter, ALL)
{
    struct waiter waiter;
    hand_over(&waiter, 0);
    ASSERT_ERRNO(quadpool_free(pool, slots[0]) == -1, EINVAL);
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[0], 1), EINVAL);
    ASSERT_ERRNO(!quadpool_alloc(pool, 1, QUADPOOL_NOWAIT), ENOMEM);
    require_intact(pool);
    thaw();
    ck_assert_ptr_eq(expect_block(&waiter), slots[0]);
}

TEST(close_takes_the_block_back_at_once, ALL)
{
    struct waiter waiter;
    hand_over(&waiter, 0);
    quadpool_close(pool);
    quadpool_reopen(pool);
    ck_assert_ptr_eq(take(SLOT), slots[0]);
    thaw();
    expect_error(&waiter, ECANCELED);
    ck_assert_uint_eq(stats_of(pool).blocks, SLOTS);
}

TEST(the_pool_is_not_drained_yet, ALL)
{
    struct waiter waiter;
    hand_over(&waiter, 0);
    give_slots(1, SLOTS);
    ASSERT_ERRNO(quadpool_drain(pool, QUADPOOL_NOWAIT) == -1, ETIMEDOUT);
    thaw();
    give(expect_block(&waiter));
}

static void take_the_first_slot(void *unused)
{
    (void)unused;
    REQUIRE(take(SLOT) == slots[0]);
    give_slots(0, SLOTS);
    require_all_free(pool, CAPACITY);
}

TEST(in_a_forked_child_the_block_is_free, ALL)
{
    struct waiter waiter;
    hand_over(&waiter, QUADPOOL_OWNED);
    ck_assert_int_eq(status_of_child(take_the_first_slot, NULL), 0);
    thaw();
    expect_block(&waiter);
}

/* False if the time ran out before the waiter could be frozen. */
static bool hand_over_and_outlast(int64_t timeout_ns)
{
    open_full_pool(QUADPOOL_FAIR);
    struct waiter waiter;
    const int64_t start = now_ns();
    start_request(&waiter, (struct quadpool_request){.size = SLOT, .timeout_ns = timeout_ns});
    freeze(waiter.thread, &waiter.done);
    const int64_t frozen_at = now_ns();
    if (frozen_at - start >= timeout_ns) {
        thaw();
        expect_error(&waiter, ETIMEDOUT);
        return false;
    }
    give(slots[0]);
    AWAIT(now_ns() - frozen_at > timeout_ns);
    thaw();
    REQUIRE(expect_block(&waiter) == slots[0]);
    return true;
}

TEST(a_waiter_whose_time_has_run_out_meanwhile_returns_the_block, ALL)
{
    int64_t timeout_ns = QUADPOOL_MSEC(5);
    while (!hand_over_and_outlast(timeout_ns))
        timeout_ns *= 2;
    ck_assert_uint_eq(stats_of(pool).timeouts, 0);
}

static void *drain(void *drained)
{
    REQUIRE(quadpool_drain(drained, QUADPOOL_FOREVER) == 0);
    return NULL;
}

static void *thaw_in_a_while(void *unused)
{
    for (unsigned i = 0; i < 20; i++)
        doze();
    thaw();
    return unused;
}

/* Only a cached pool shows that a drain has begun: its caches are taken back. */
TEST(destroy_waits_for_another_drainer_that_has_been_woken, CACHED)
{
    open_pool(CAPACITY, 0);
    char *const last = take(SLOT);
    warm_cache(UNIT);
    const pthread_t drainer = start_thread(drain, pool);
    AWAIT(stats_of(pool).cached == 0);
    freeze(drainer, NULL);
    give(last);
    ck_assert_int_eq(quadpool_drain(pool, QUADPOOL_FOREVER), 0);

    const pthread_t thawer = start_thread(thaw_in_a_while, NULL);
    destroy_pool();
    join_thread(thawer);
    join_thread(drainer);
}

static int count_slots(const struct quadpool_block *block, void *count)
{
    *(size_t *)count += block->live && block->size == SLOT;
    return 0;
}

/* The walk usually comes before the waiters have run. */
TEST(a_walk_tells_neighbouring_handed_blocks_apart, ALL)
{
    open_pool(CAPACITY, QUADPOOL_FAIR);
    for (unsigned round = 0; round < 30; round++) {
        char *const everything = take(CAPACITY);
        struct waiter waiters[4];
        for (size_t i = 0; i < COUNT(waiters); i++)
            start_waiter(&waiters[i], SLOT, 0);

        size_t count = 0;
        give(everything);
        quadpool_walk(pool, count_slots, &count);
        ck_assert_uint_eq(count, COUNT(waiters));
        for (size_t i = 0; i < COUNT(waiters); i++)
            give(expect_block(&waiters[i]));
    }
}
