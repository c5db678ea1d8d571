/* A forked child gets a consistent copy of the pool, and the parent notices nothing. */
#include "others.h"

#include "support/crowd.h"

static void expect_success_in_child(void (*task)(void *), void *arg)
{
    const int status = status_of_child(task, arg);
    REQUIRE_MSG(status == 0, "the child ended with wait status %#x", (unsigned)status);
}

static void overwrite_and_free(void *block)
{
    REQUIRE(is_filled(block, SLOT, 1));
    fill(block, SLOT, 2);
    give(block);
    require_all_free(pool, CAPACITY);
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
}

TEST(the_child_has_its_own_copy, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    char *const block = take(SLOT);
    fill(block, SLOT, 1);
    expect_success_in_child(overwrite_and_free, block);
    ck_assert(is_filled(block, SLOT, 1));
    ck_assert_uint_eq(stats_of(pool).used, SLOT);
}

static void *drain(void *unused)
{
    REQUIRE(quadpool_drain(pool, QUADPOOL_FOREVER) == 0);
    return unused;
}

static void reclaim_and_cache_again(void *unused)
{
    (void)unused;
    give_slots(0, SLOTS);
    require_all_free(pool, CAPACITY);
    warm_cache(UNIT);
    destroy_pool();
}

TEST(waiters_and_drainers_stay_behind_in_the_parent, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        open_full_pool(flags);
        const pthread_t drainer = start_thread(drain, NULL);
        struct waiter waiters[3];
        for (size_t i = 0; i < COUNT(waiters); i++)
            start_waiter(&waiters[i], SLOT, 0);
        expect_success_in_child(reclaim_and_cache_again, NULL);

        ck_assert_uint_eq(stats_of(pool).waiting, COUNT(waiters));
        give_slots(0, SLOTS);
        for (size_t i = 0; i < COUNT(waiters); i++)
            give(expect_block(&waiters[i]));
        join_thread(drainer);
    }
}

static void take_everything_and_cache(void *unused)
{
    (void)unused;
    require_all_free(pool, CAPACITY);
    warm_cache(UNIT);
}

TEST(no_cache_is_stranded_in_the_child, CACHED)
{
    open_pool(CAPACITY, 0);
    struct actor sleepers[CACHES];
    for (size_t i = 0; i < CACHES; i++) {
        start_actor(&sleepers[i]);
        act(&sleepers[i], task_warm, NULL);
    }
    expect_success_in_child(take_everything_and_cache, NULL);
    for (size_t i = 0; i < CACHES; i++)
        stop_actor(&sleepers[i]);
    require_all_free(pool, CAPACITY);
}

static void sort_out_owners(void *arg)
{
    void **const blocks = arg;
    act_once(task_expect_eperm, blocks[0]);
    give(blocks[0]);
    REQUIRE(quadpool_adopt(pool, blocks[1]) == 0);
    act_once(task_expect_eperm, blocks[1]);
    act_once(task_give, blocks[2]);
}

TEST_THAT(needs_threads_after_fork, only_the_forking_thread_still_owns_blocks_in_the_child, ALL)
{
    open_pool(CAPACITY, QUADPOOL_OWNED);
    struct actor other;
    start_actor(&other);
    void *blocks[3] = {take(UNIT)};
    act(&other, task_take, &blocks[1]);
    act(&other, task_take, &blocks[2]);
    expect_success_in_child(sort_out_owners, blocks);
    task_expect_eperm(blocks[1]);
    stop_actor(&other);
}

static void wait_and_fork_again(void *unused)
{
    (void)unused;
    struct waiter waiter;
    start_waiter(&waiter, SLOT, 0);
    expect_success_in_child(reclaim_and_cache_again, NULL);
    give(slots[0]);
    expect_block(&waiter);
}

TEST_THAT(needs_threads_after_fork, the_child_can_wait_and_fork_in_its_turn, ALL)
{
    open_full_pool(0);
    struct waiter waiter;
    start_waiter(&waiter, SLOT, 0);
    expect_success_in_child(wait_and_fork_again, NULL);
    cancel_waiter(&waiter);
}

static void fork_and_reclaim(quadpool *busy)
{
    REQUIRE(busy == pool);
    expect_success_in_child(task_reclaim, &(size_t){CAPACITY});
}

TEST(fork_under_load, ALL)
{
    static const struct {
        size_t capacity;
        unsigned flags;
    } loads[] = {
        {MIB, 0}, {CAPACITY, 0}, {MIB, QUADPOOL_SCRUB}, {CAPACITY, QUADPOOL_FAIR | QUADPOOL_OWNED}};
    for (size_t i = 0; i < COUNT(loads); i++) {
        struct quadpool_config config = config_of(loads[i].capacity, loads[i].flags);
        config.max_block = CAPACITY;
        open_config(config);
        run_crowd(&(struct crowd_plan){.pool = pool,
                                       .flags = config.flags,
                                       .threads = 6,
                                       .largest = 16 * KIB,
                                       .seed = i,
                                       .rounds = 8,
                                       .meanwhile = fork_and_reclaim});
        require_all_free(pool, CAPACITY);
    }
}
