/* How often each kind of workload locks, and stops other threads. A bound is about twice the count,
 * and far below that of a pool whose caches keep nothing. */
#include "meter.h"

#include "others.h"
#include "workloads.h"

enum { ROUNDS = 20000 };

/* ---- Pairs ---- */

static void do_pairs(const size_t *sizes, size_t count)
{
    for (size_t i = 0; i < ROUNDS; i++)
        give(take(sizes[i % count]));
}

/* An empty pool places its next block afresh, so it is a case of its own. */
static uint64_t locks_for_pairs(const size_t *sizes, size_t count)
{
    reset_meter();
    open_default_pool(64 * MIB);
    do_pairs(sizes, count);
    open_default_pool(64 * MIB);
    take(UNIT);
    do_pairs(sizes, count);
    return meter().locks;
}

TEST(without_caches_every_call_locks_once, EXACT_UNCACHED | BUDDY_UNCACHED)
{
    open_pool(MIB, 0);
    reset_meter();
    do_pairs(&(const size_t){UNIT}, 1);
    ck_assert_uint_eq(meter().locks, 2 * (uint64_t)ROUNDS);
}

TEST(small_pairs_hardly_lock, CACHED)
{
    static const size_t sizes[] = {UNIT, 40, 100, 250, 600, SLOT};
    ASSERT_AT_MOST(locks_for_pairs(sizes, 1), 10);
    ASSERT_AT_MOST(locks_for_pairs(sizes, COUNT(sizes)), 24);
}

TEST(long_pairs_hardly_lock, CACHED)
{
    static const size_t sizes[] = {4096, 1100, 60000, 9000, 2500, 30000};
    ASSERT_AT_MOST(locks_for_pairs(sizes, 1), 10);
    ASSERT_AT_MOST(locks_for_pairs(sizes, COUNT(sizes)), 24);
}

TEST(mixed_pairs_hardly_lock, CACHED)
{
    static const size_t sizes[] = {UNIT, 5000, 200, 40000, SLOT, 1100};
    ASSERT_AT_MOST(locks_for_pairs(sizes, COUNT(sizes)), 28);
}

static uint64_t locks_for_aligned_pairs(size_t size, size_t alignment, bool beside_others)
{
    const struct quadpool_request request = {.size = size, .alignment = alignment};
    open_default_pool(16 * MIB);
    if (beside_others) {
        take(UNIT);
        give_many(take_many(10, size), 10);
    }
    reset_meter();
    for (size_t i = 0; i < 1000; i++) {
        char *const block = quadpool_alloc_with(pool, &request);
        REQUIRE((uintptr_t)block % alignment == 0);
        give(block);
    }
    return meter().locks;
}

TEST(aligned_pairs_are_served_from_the_cache, CACHED)
{
    static const size_t sizes[] = {UNIT, 64, 100, 1000, 5000, 40000};
    uint64_t most = 0;
    for (size_t i = 0; i < 2 * COUNT(sizes); i++) {
        for (size_t alignment = 32; alignment <= 4096; alignment *= 2) {
            const uint64_t locks = locks_for_aligned_pairs(sizes[i / 2], alignment, i % 2);
            most = locks > most ? locks : most;
        }
    }
    ASSERT_AT_MOST(most, 2);
}

/* ---- Churn ---- */

static struct costs cost_of_churn(struct churn churn)
{
    start_churn(&churn);
    run_churn(&churn, ROUNDS);
    reset_meter();
    run_churn(&churn, ROUNDS);
    const struct costs costs = meter();
    ck_assert_uint_eq(churn.refusals, 0);
    end_churn(&churn);
    return costs;
}

TEST(small_churn_seldom_locks, CACHED)
{
    open_default_pool(64 * MIB);
    const struct churn churn = {.smallest = 1, .largest = 512, .count = 4000};
    ASSERT_AT_MOST(cost_of_churn(churn).locks, 4);
}

/* It fills 30% of 64 MiB, or half when the buddy has rounded it. */
static const struct churn large_churn = {.smallest = KIB, .largest = 64 * KIB, .count = 600};

TEST(large_churn_seldom_locks, CACHED)
{
    open_default_pool(64 * MIB);
    ASSERT_AT_MOST(cost_of_churn(large_churn).locks, by_placement(26, 8));
}

TEST(a_huge_request_leaves_no_trace_in_later_costs, CACHED)
{
    open_default_pool(64 * MIB);
    const struct costs fresh = cost_of_churn(large_churn);
    for (size_t size = MIB; size <= 64 * MIB; size *= 8) {
        open_default_pool(64 * MIB);
        give(take(size));
        const struct costs later = cost_of_churn(large_churn);
        ASSERT_AT_MOST(later.locks, fresh.locks + fresh.locks / 10);
        ASSERT_AT_MOST(later.steps, fresh.steps + fresh.steps / 10);
    }
}

TEST(churn_in_a_pool_that_is_nine_tenths_full_seldom_locks, CACHED)
{
    const size_t capacity = 4 * MIB;
    struct churn churn = {.smallest = 1, .largest = 512};
    open_default_pool(capacity);
    size_t total = 0;
    for (size_t size = 1; size <= churn.largest; size++)
        total += quadpool_good_size(pool, size);
    churn.count = capacity / 10 * 9 / (total / churn.largest);

    const struct costs costs = cost_of_churn(churn);
    ASSERT_AT_MOST(costs.locks, by_placement(220, 50));
    ASSERT_AT_MOST(costs.barriers, 0);
}

TEST(growth_and_a_mass_free_lock_once_for_many_blocks, CACHED)
{
    enum { BLOCKS = 100000 };
    open_default_pool(64 * MIB);
    reset_meter();
    char **const blocks = take_many(BLOCKS, 48);
    ASSERT_AT_MOST(meter().locks, by_placement(150, 3000));
    reset_meter();
    give_many(blocks, BLOCKS);
    ASSERT_AT_MOST(meter().locks, 34);
}

/* The lower half of the pool has short holes, and the upper half long ones. Together they are over
 * a quarter of it, and the requests leave it so. */
TEST(short_holes_wait_while_much_is_free_in_longer_ones, EXACT_CACHED)
{
    enum { SIZE = 2 * UNIT, BLOCKS = 4 * MIB / SIZE, REQUESTS = 8192 };
    open_default_pool(4 * MIB);
    char **const blocks = take_many(BLOCKS, SIZE);
    for (size_t i = 0; i < BLOCKS; i++) {
        if (i < BLOCKS / 2 ? i % 2 == 0 : i % 1024 != 0) {
            give(blocks[i]);
            blocks[i] = NULL;
        }
    }
    quadpool_trim(pool);
    reset_meter();
    char **const more = take_many(REQUESTS, SIZE);
    ASSERT_AT_MOST(meter().steps, REQUESTS / 8);
    give_many(more, REQUESTS);
    give_many(blocks, BLOCKS);
}

/* ---- Several threads ---- */

static void task_read_meter(void *costs)
{
    *(struct costs *)costs = meter();
}

enum { BATCH = 500 };

static void consume(void *blocks)
{
    give_many(blocks, BATCH);
}

TEST(a_producer_and_a_consumer_lock_once_for_many_blocks, CACHED)
{
    struct actor actor;
    struct costs consumer;
    open_default_pool(16 * MIB);
    take(UNIT);
    start_actor(&actor);
    reset_meter();
    for (size_t i = 0; i < 200; i++)
        act(&actor, consume, take_many(BATCH, 64));
    const struct costs producer = meter();
    act(&actor, task_read_meter, &consumer);
    stop_actor(&actor);
    ASSERT_AT_MOST(producer.locks, by_placement(220, 500));
    ASSERT_AT_MOST(consumer.locks, 80);
    ASSERT_AT_MOST(producer.barriers + consumer.barriers, 0);
}

static void task_pairs(void *size)
{
    do_pairs(size, 1);
}

static void task_one_pair(void *size)
{
    give(take(*(const size_t *)size));
}

struct rival {
    size_t size;
    struct costs costs;
};

static atomic_uint rivals_ready;

static void *race_with_pairs(void *arg)
{
    struct rival *const rival = arg;
    rivals_ready++;
    AWAIT(rivals_ready % 2 == 0);
    for (size_t i = 0; i < 10; i++)
        task_pairs(&rival->size);
    rival->costs = meter();
    return NULL;
}

/* Each often finds the pool empty but for the other's cache. The counts depend on the schedule,
 * so these bounds are wide: there are 800,000 calls. */
TEST(two_threads_that_do_pairs_do_not_keep_stopping_each_other, CACHED)
{
    for (size_t size = UNIT; size <= 4 * KIB; size *= 16) {
        struct rival rivals[] = {{.size = size}, {.size = size}};
        open_default_pool(16 * MIB);
        const pthread_t first = start_thread(race_with_pairs, &rivals[0]);
        join_thread(start_thread(race_with_pairs, &rivals[1]));
        join_thread(first);
        ASSERT_AT_MOST(rivals[0].costs.barriers + rivals[1].costs.barriers, 400);
        ASSERT_AT_MOST(rivals[0].costs.locks + rivals[1].costs.locks, 30000);
    }
}

/* The worst schedule for that: the pool is empty at every request, so the caches stay stopped. */
TEST(nor_do_two_that_alternate, CACHED)
{
    for (size_t size = UNIT; size <= 4 * KIB; size *= 16) {
        struct actor actor;
        struct costs other;
        open_default_pool(16 * MIB);
        start_actor(&actor);
        reset_meter();
        for (size_t i = 0; i < 2000; i++) {
            task_one_pair(&size);
            act(&actor, task_one_pair, &size);
        }
        act(&actor, task_read_meter, &other);
        stop_actor(&actor);
        ASSERT_AT_MOST(meter().barriers + other.barriers, 250);
    }
}

TEST(refusals_in_a_loop_seldom_stop_another_thread, CACHED)
{
    struct actor actor;
    open_default_pool(MIB);
    take(UNIT);
    start_actor(&actor);
    reset_meter();
    for (size_t i = 0; i < 2000; i++) {
        act(&actor, task_one_pair, &(size_t){UNIT});
        ASSERT_ERRNO(!quadpool_alloc(pool, MIB, QUADPOOL_NOWAIT), ENOMEM);
    }
    stop_actor(&actor);
    ASSERT_AT_MOST(meter().barriers, 4);
}

static void work_beside_parked_threads(size_t capacity, void (*before_parking)(void *size))
{
    struct actor parked[40];
    open_default_pool(capacity);
    take(UNIT);
    for (size_t i = 0; i < COUNT(parked); i++) {
        start_actor(&parked[i]);
        act(&parked[i], before_parking, &(size_t){UNIT});
    }

    struct actor worker;
    struct costs costs;
    start_actor(&worker);
    act(&worker, task_pairs, &(size_t){UNIT});
    act(&worker, task_read_meter, &costs);
    stop_actor(&worker);
    for (size_t i = 0; i < COUNT(parked); i++)
        stop_actor(&parked[i]);
    ASSERT_AT_MOST(costs.locks, 1000);
    ASSERT_AT_MOST(costs.barriers, 2);
}

TEST(a_worker_gets_a_cache_from_threads_that_parked_at_once, CACHED)
{
    work_beside_parked_threads(16 * MIB, task_one_pair);
    work_beside_parked_threads(4 * MIB, task_one_pair);
}

TEST(a_worker_gets_a_cache_from_threads_that_parked_after_much_work, CACHED)
{
    work_beside_parked_threads(16 * MIB, task_pairs);
    work_beside_parked_threads(4 * MIB, task_pairs);
}

static void stock_cache(void *count)
{
    take(UNIT);
    give_many(take_many(*(const size_t *)count, UNIT), *(const size_t *)count);
}

TEST(statistics_cost_a_step_for_each_cache_whatever_it_holds, CACHED)
{
    struct actor owners[64];
    for (size_t blocks = 2; blocks <= 2000; blocks *= 1000) {
        open_default_pool(1024 * MIB);
        for (size_t i = 0; i < COUNT(owners); i++) {
            start_actor(&owners[i]);
            act(&owners[i], stock_cache, &blocks);
        }
        reset_meter();
        ck_assert_uint_ge(stats_of(pool).cached, COUNT(owners) * blocks * UNIT / 2);
        ASSERT_AT_MOST(meter().steps, 2 * COUNT(owners));
        ASSERT_AT_MOST(meter().barriers, 0);
        for (size_t i = 0; i < COUNT(owners); i++)
            stop_actor(&owners[i]);
    }
}
