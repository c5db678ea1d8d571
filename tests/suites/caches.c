/* Thread caches hide nothing, whatever threads and pools come and go. */
#include "others.h"

#include "support/choices.h"

#include <sched.h>

enum { SLEEPERS = CACHES + 2 };

TEST(only_a_cached_variant_caches, ALL)
{
    open_pool(MIB, 0);
    for (unsigned i = 0; i < 10000; i++)
        give(take(UNIT));
    ck_assert_int_eq(stats_of(pool).cached > 0, variant_is(CACHED));
}

TEST(a_cache_does_not_round_up_out_of_a_reserve, EXACT)
{
    enum { FIRST = 8208, SECOND = 16400 };
    const size_t capacity = 4 * (size_t)MIB;
    open_pool(capacity, 0);

    /* The second request finds a block of its class that is too short. */
    give(take(4112));
    take(4200);
    take(4112);
    const struct quadpool_stats stats = stats_of(pool);
    const struct quadpool_request rest = {.size = stats.largest_free - FIRST - SECOND,
                                          .keep_free = FIRST + SECOND};
    ck_assert_ptr_nonnull(quadpool_alloc_with(pool, &rest));
    ck_assert_uint_eq(quadpool_usable_size(pool, take(FIRST)), FIRST);
    take(SECOND);
}

TEST(a_short_block_grows_through_the_cache_with_its_contents, CACHED)
{
    open_pool(MIB, 0);
    take(UNIT); /* or the pool would be empty, and start afresh */
    warm_cache(SLOT);
    char *const cached = take(SLOT);
    give(cached);
    char *const block = take(UNIT);
    memset(block, 'q', UNIT);

    char *const grown = quadpool_realloc(pool, block, SLOT);
    ck_assert_ptr_eq(grown, cached);
    ck_assert_mem_eq(grown, "qqqqqqqqqqqqqqqq", UNIT);
    ASSERT_ERRNO(quadpool_free(pool, block) != 0, EINVAL);
    ck_assert_uint_eq(stats_of(pool).used, SLOT + UNIT);
}

static void churn_many_sizes(void *unused)
{
    (void)unused;
    for (unsigned round = 0; round < 100; round++) {
        char *const blocks[] = {take(UNIT), take(100), take(SLOT), take(3000)};
        for (size_t i = 0; i < COUNT(blocks); i++)
            give(blocks[i]);
    }
}

TEST(what_sleeping_threads_have_freed_can_all_be_taken, ALL)
{
    open_pool(MIB, 0);
    struct actor sleepers[SLEEPERS];
    for (size_t i = 0; i < SLEEPERS; i++) {
        start_actor(&sleepers[i]);
        act(&sleepers[i], churn_many_sizes, NULL);
    }
    ck_assert_int_eq(stats_of(pool).cached > 0, variant_is(CACHED));
    char *const everything = take(MIB);
    fill(everything, MIB, 1);

    /* Their caches must not give out again, or give back, what was taken from them. */
    for (size_t i = 0; i < SLEEPERS; i += 2)
        stop_actor(&sleepers[i]);
    ck_assert_uint_eq(stats_of(pool).used, MIB);
    ASSERT_ERRNO(!quadpool_alloc(pool, UNIT, QUADPOOL_NOWAIT), ENOMEM);
    give(everything);
    for (size_t i = 1; i < SLEEPERS; i += 2) {
        act(&sleepers[i], churn_many_sizes, NULL);
        stop_actor(&sleepers[i]);
    }
    require_all_free(pool, MIB);
}

TEST(what_exited_threads_have_freed_can_all_be_taken, ALL)
{
    open_pool(MIB, 0);
    for (size_t i = 0; i < SLEEPERS; i++)
        act_once(churn_many_sizes, NULL);
    require_all_free(pool, MIB);
}

static void expect_no_memory(void *unused)
{
    (void)unused;
    ASSERT_ERRNO(!quadpool_alloc(pool, UNIT, QUADPOOL_NOWAIT), ENOMEM);
}

TEST(a_cache_that_was_emptied_gives_nothing_out, CACHED)
{
    open_pool(CAPACITY, 0);
    struct actor owner;
    start_actor(&owner);
    for (unsigned round = 0; round < 5; round++) {
        act(&owner, task_warm, NULL);
        char *const everything = take(CAPACITY);
        act(&owner, expect_no_memory, NULL);
        give(everything);
    }
    stop_actor(&owner);
}

TEST(a_free_is_not_cached_while_anyone_waits, CACHED)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    char *const last = take(UNIT);
    struct waiter waiter;
    start_waiter(&waiter, CAPACITY, 0);
    for (unsigned i = 0; i < 20000; i++)
        give(take(UNIT));
    give(last);
    give(expect_block(&waiter));
    warm_cache(UNIT);
}

static void churn_and_compare(void *grew)
{
    const size_t before = stats_of(pool).cached;
    for (unsigned i = 0; i < 5000; i++)
        give(take(UNIT));
    *(bool *)grew = stats_of(pool).cached > before;
}

TEST(threads_beyond_the_caches_lock_and_an_exit_frees_a_cache, CACHED)
{
    struct quadpool_config config = config_of(MIB, 0);
    config.caches = 1;
    open_config(config);
    struct actor first;
    start_actor(&first);
    bool grew;
    act(&first, churn_and_compare, &grew);
    ck_assert(grew);
    act_once(churn_and_compare, &grew);
    ck_assert(!grew);

    stop_actor(&first);
    for (unsigned i = 0; i < 3; i++) {
        quadpool_trim(pool);
        act_once(task_warm, NULL);
    }
}

enum { BATCH = 300 };

static void give_batch(void *batch)
{
    for (size_t i = 0; i < BATCH; i++) {
        REQUIRE(is_filled(((char **)batch)[i], UNIT, (unsigned)i));
        give(((char **)batch)[i]);
    }
}

TEST(blocks_that_flow_one_way_between_threads_come_round_again, ALL)
{
    open_pool(CAPACITY, 0);
    struct actor consumer;
    start_actor(&consumer);
    for (unsigned round = 0; round < 50; round++) {
        char *batch[BATCH];
        for (size_t i = 0; i < BATCH; i++)
            fill(batch[i] = take(UNIT), UNIT, (unsigned)i);
        act(&consumer, give_batch, batch);
        REQUIRE(stats_of(pool).used == 0);
        require_intact(pool);
    }
    require_all_free(pool, CAPACITY);
    stop_actor(&consumer);
}

static void *take_and_give_one_block(void *size)
{
    for (unsigned i = 0; i < 10000; i++)
        give(take(*(size_t *)size));
    return NULL;
}

TEST(four_threads_in_one_small_root_are_never_refused, ALL)
{
    for (size_t size = UNIT; size <= 64; size *= 4) { /* at 64 there is no block to spare */
        open_pool(256, 0);
        pthread_t threads[4];
        for (size_t i = 0; i < COUNT(threads); i++)
            threads[i] = start_thread(take_and_give_one_block, &size);
        for (size_t i = 0; i < COUNT(threads); i++)
            join_thread(threads[i]);
        require_all_free(pool, 256);
    }
}

enum { SHARERS = 4 };

static void *use_own_share(void *size)
{
    char *blocks[SLOTS / SHARERS];
    for (unsigned round = 0; round < 4000; round++) {
        /* Mostly calm, so that caches start; then all that is this thread's due. */
        const size_t count = round % 500 ? 2 : COUNT(blocks);
        for (size_t i = 0; i < count; i++)
            blocks[i] = take(*(size_t *)size);
        for (size_t i = 0; i < count; i++)
            give(blocks[i]);
    }
    return NULL;
}

TEST(threads_that_keep_to_their_shares_are_never_refused, ALL)
{
    size_t size = variant_is(BUDDY) ? SLOT : 1200;
    struct quadpool_config config = config_of(SLOTS * size, 0);
    open_config(config);
    pthread_t threads[SHARERS];
    for (size_t i = 0; i < SHARERS; i++)
        threads[i] = start_thread(use_own_share, &size);
    for (size_t i = 0; i < SHARERS; i++)
        join_thread(threads[i]);
    require_all_free(pool, config.capacity);
}

/* More pools than a thread's table of caches is likely to hold. */
enum { POOLS = 150 };
static quadpool *pools[POOLS];

static void use_pool(quadpool *which)
{
    for (unsigned i = 0; i < 4; i++) {
        char *const block = quadpool_alloc(which, UNIT, QUADPOOL_NOWAIT);
        REQUIRE(quadpool_contains(which, block));
        fill(block, UNIT, i);
        REQUIRE(quadpool_free(which, block) == 0);
    }
}

static void use_every_pool(void *unused)
{
    (void)unused;
    for (size_t i = 0; i < POOLS; i++)
        use_pool(pools[i]);
}

static quadpool *create_small_pool(unsigned flags)
{
    const struct quadpool_config config = config_of(16 * KIB, flags);
    quadpool *const created = quadpool_create(&config);
    REQUIRE(created);
    return created;
}

TEST(pools_and_threads_end_in_any_order, ALL)
{
    struct choices choices = {.seed = 1};
    struct actor actors[4];
    for (size_t i = 0; i < COUNT(actors); i++)
        start_actor(&actors[i]);
    for (size_t i = 0; i < POOLS; i++)
        pools[i] = create_small_pool(0);

    for (unsigned step = 0; step < 300; step++) {
        struct actor *const actor = &actors[choose(&choices, COUNT(actors))];
        quadpool **const victim = &pools[choose(&choices, POOLS)];
        if (one_in(&choices, 6)) {
            act(actor, use_every_pool, NULL);
        } else if (one_in(&choices, 8)) {
            stop_actor(actor);
            start_actor(actor);
        } else { /* the new pool is likely to get the old one's address */
            quadpool_destroy(*victim);
            *victim = create_small_pool(one_in(&choices, 8) ? QUADPOOL_OWNED : 0);
        }
    }

    for (size_t i = 0; i < POOLS; i++) {
        require_all_free(pools[i], 16 * KIB);
        quadpool_destroy(pools[i]);
    }
    for (size_t i = 0; i < COUNT(actors); i++)
        stop_actor(&actors[i]);
}

struct visit {
    quadpool *pool;
    atomic_bool over;
};

static void *visit_and_exit(void *arg)
{
    struct visit *const visit = arg;
    use_pool(visit->pool);
    visit->over = true;
    return NULL;
}

static void *destroy_under_exiting_threads(void *unused)
{
    for (unsigned round = 0; round < 60; round++) {
        struct visit visit = {create_small_pool(round % 4 ? 0 : QUADPOOL_OWNED), false};
        const pthread_t visitor = start_thread(visit_and_exit, &visit);
        while (!visit.over)
            sched_yield();
        quadpool_destroy(visit.pool);
        use_pool(pool);
        join_thread(visitor);
    }
    return unused;
}

TEST(destroy_may_race_with_thread_exit_and_with_other_pools, ALL)
{
    open_pool(CAPACITY, 0);
    const pthread_t rival = start_thread(destroy_under_exiting_threads, NULL);
    destroy_under_exiting_threads(NULL);
    join_thread(rival);
    require_all_free(pool, CAPACITY);
}
