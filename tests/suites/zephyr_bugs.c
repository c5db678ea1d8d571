/* The three bugs that Zhao and Sanán found in Zephyr's pool by verifying it. */
#include "others.h"

enum { THREADS = 4 };

static void run_threads(void *(*run)(void *))
{
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++)
        threads[i] = start_thread(run, (void *)i);
    for (size_t i = 0; i < THREADS; i++)
        join_thread(threads[i]);
}

/* Each request splits a root to the bottom, while the others put free leaves there. */
static void *split_deeply(void *unused)
{
    for (unsigned i = 0; i < 5000; i++) {
        char *const block = take(UNIT);
        REQUIRE(quadpool_usable_size(pool, block) == UNIT);
        give(block);
    }
    return unused;
}

TEST(a_split_does_not_stop_early_when_another_thread_frees_a_small_block, ALL)
{
    open_pool(MIB, 0);
    run_threads(split_deeply);
    ck_assert(variant_is(CACHED) || stats_of(pool).peak <= (size_t)THREADS * UNIT);
    require_all_free(pool, MIB);
}

/* Large requests keep finding their memory taken, or halfway through a split or a merge. */
static void *fight_for_the_root(void *number)
{
    const uintptr_t which = (uintptr_t)number;
    for (unsigned i = 0; i < 2000; i++) {
        char *const block = quadpool_alloc(pool, which % 2 ? CAPACITY : UNIT,
                                           which / 2 ? QUADPOOL_FOREVER : QUADPOOL_SEC(1000));
        REQUIRE_MSG(block, "a patient request failed with errno %d", errno);
        give(block);
    }
    return NULL;
}

TEST(try_again_never_leaks_out_of_a_wait, ALL)
{
    open_pool(CAPACITY, 0);
    run_threads(fight_for_the_root);
    ck_assert_uint_eq(stats_of(pool).timeouts + stats_of(pool).refusals, 0);
    require_all_free(pool, CAPACITY);
}

TEST(a_request_larger_than_a_root_does_not_wait_for_ever, ALL)
{
    struct quadpool_config config = config_of(CAPACITY, 0);
    config.max_block = SLOT;
    open_config(config);
    struct waiter waiter;
    start_waiter(&waiter, SLOT + 1, 0);
    expect_error(&waiter, E2BIG);
    ck_assert_uint_eq(stats_of(pool).waits, 0);
}
