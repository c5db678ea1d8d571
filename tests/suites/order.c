/* Whose turn it is: priorities, fairness and keep_free. */
#include "others.h"

#include <limits.h>
#include <sched.h>

static void *try_with_priority(size_t size, int priority)
{
    return quadpool_alloc_with(pool,
                               &(struct quadpool_request){.size = size, .priority = priority});
}

TEST(higher_priority_is_served_first_and_then_the_longest_wait, ALL)
{
    static const int priorities[] = {0, INT_MIN, 5, 0, INT_MAX, 5, -1, 0};
    static const size_t turns[] = {4, 2, 5, 0, 3, 7, 6, 1};
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        open_full_pool(flags);
        struct waiter waiters[COUNT(priorities)];
        for (size_t i = 0; i < COUNT(waiters); i++)
            start_waiter(&waiters[i], SLOT, priorities[i]);
        for (size_t i = 0; i < COUNT(turns); i++) {
            give(slots[i]);
            ck_assert_ptr_eq(expect_block(&waiters[turns[i]]), slots[i]);
        }
    }
}

TEST(by_default_what_fits_overtakes_what_does_not, ALL)
{
    open_full_pool(0);
    struct waiter large;
    struct waiter small;
    start_waiter(&large, CAPACITY, 1);
    start_waiter(&small, SLOT, 0);
    give(slots[0]);
    give(expect_block(&small));
    give(take(SLOT));
    give_slots(1, SLOTS);
    expect_block(&large);
}

TEST(a_newcomer_never_takes_what_a_higher_priority_was_woken_for, ALL)
{
    open_full_pool(0);
    for (unsigned round = 0; round < 50; round++) {
        struct waiter urgent;
        start_waiter(&urgent, SLOT, 1);
        give(slots[0]);
        ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_NOWAIT), ENOMEM);
        expect_block(&urgent);
    }
}

TEST(a_waiter_that_has_waited_long_is_handed_its_block, ALL)
{
    open_full_pool(0);
    struct waiter waiter;
    start_waiter(&waiter, SLOT, 0);
    AWAIT(stats_of(pool).longest_wait_ns > QUADPOOL_MSEC(5));
    give(slots[0]);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_NOWAIT), ENOMEM);
    expect_block(&waiter);
}

/* The first waiter may be woken for a slot that a newcomer then breaks up. */
TEST(a_waiter_that_loses_its_block_passes_the_turn_on, ALL)
{
    open_full_pool(0);
    for (size_t i = 0; i < 30; i++) {
        struct waiter large;
        struct waiter small;
        start_waiter(&large, SLOT, 0);
        start_waiter(&small, SLOT / 4, 0);
        give(slots[0]);
        char *const stolen = quadpool_alloc(pool, SLOT / 4, QUADPOOL_NOWAIT);
        if (stolen) {
            give(expect_block(&small));
            give(stolen);
            give(expect_block(&large));
        } else {
            give(expect_block(&large));
            give(expect_block(&small));
        }
        REQUIRE(take(SLOT) == slots[0]);
    }
}

TEST(in_a_fair_pool_only_a_higher_priority_overtakes, ALL)
{
    open_pool(CAPACITY, QUADPOOL_FAIR);
    warm_cache(UNIT);
    char *const obstacle = take(UNIT);
    struct waiter head;
    start_waiter(&head, CAPACITY, 0);

    for (unsigned i = 0; i < 10000; i++) /* long enough for caches to think of starting again */
        ASSERT_ERRNO(!quadpool_alloc(pool, UNIT, QUADPOOL_NOWAIT), ENOMEM);
    ASSERT_ERRNO(!try_with_priority(UNIT, -1), ENOMEM);
    ASSERT_ERRNO(!quadpool_alloc(pool, UNIT, QUADPOOL_MSEC(1)), ETIMEDOUT);
    give(try_with_priority(UNIT, 1));

    struct waiter behind;
    start_waiter(&behind, UNIT, 0);
    give(obstacle);
    char *const everything = expect_block(&head);
    ck_assert(!behind.done);
    give(everything);
    expect_block(&behind);
}

TEST(a_fair_queue_moves_on_when_its_head_leaves, ALL)
{
    open_full_pool(QUADPOOL_FAIR);
    give_slots(0, 2);
    struct waiter head;
    struct waiter small;

    start_waiter(&head, CAPACITY, 0);
    start_waiter(&small, SLOT, 0);
    ck_assert(!small.done);
    cancel_waiter(&head);
    expect_block(&small);

    start_request(&head,
                  (struct quadpool_request){.size = CAPACITY, .timeout_ns = QUADPOOL_MSEC(20)});
    start_waiter(&small, SLOT, 0);
    expect_error(&head, ETIMEDOUT);
    expect_block(&small);
}

static atomic_bool stopping;
static atomic_uint rounds;

static void *use_a_little(void *unused)
{
    while (!stopping) {
        char *const block = quadpool_alloc(pool, UNIT, QUADPOOL_FOREVER);
        sched_yield();
        give(block);
        rounds++;
    }
    return unused;
}

TEST(a_fair_pool_does_not_starve_a_request_for_everything, ALL)
{
    open_pool(CAPACITY, QUADPOOL_FAIR);
    pthread_t users[8];
    for (size_t i = 0; i < COUNT(users); i++)
        users[i] = start_thread(use_a_little, NULL);
    for (unsigned i = 1; i <= 3; i++) {
        AWAIT(rounds > 30 * i);
        give(quadpool_alloc(pool, CAPACITY, QUADPOOL_SEC(40)));
    }
    stopping = true;
    for (size_t i = 0; i < COUNT(users); i++)
        join_thread(users[i]);
}

TEST(a_request_that_keep_free_holds_back_is_in_nobodys_way, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        open_full_pool(flags);
        struct waiter reader;
        struct waiter worker;
        start_request(&reader, (struct quadpool_request){.size = SLOT,
                                                         .keep_free = 3 * KIB,
                                                         .priority = 1,
                                                         .timeout_ns = QUADPOOL_FOREVER});
        start_waiter(&worker, SLOT, 0);
        give(slots[0]);
        give(expect_block(&worker));
        give_slots(1, 3);
        give(take(SLOT));
        ck_assert(!reader.done);
        give(slots[40]);
        expect_block(&reader);
        ck_assert_uint_eq(stats_of(pool).used, CAPACITY - 3 * KIB);
    }
}

/* The head stops the queue until a higher priority takes so much that keep_free holds it back. */
TEST(a_fair_queue_moves_on_when_keep_free_comes_to_hold_its_head_back, ALL)
{
    open_full_pool(QUADPOOL_FAIR);
    for (size_t i = 0; i < 8; i++)
        give(slots[2 * i]);
    struct waiter head;
    struct waiter small;
    start_request(&head, (struct quadpool_request){.size = 4 * KIB,
                                                   .keep_free = 4 * KIB,
                                                   .timeout_ns = QUADPOOL_FOREVER});
    start_waiter(&small, SLOT, 0);
    ck_assert(!small.done);
    ck_assert_ptr_nonnull(try_with_priority(SLOT, 1));
    expect_block(&small);
    cancel_waiter(&head);
}

enum { JOBS = 500, WORKERS = 3 };
static _Atomic(char *) jobs[JOBS];
static atomic_size_t next_job;

static void *finish_jobs(void *unused)
{
    for (size_t job; (job = next_job++) < JOBS;) {
        AWAIT(jobs[job]);
        give(quadpool_alloc(pool, SLOT, QUADPOOL_FOREVER));
        give(jobs[job]);
    }
    return unused;
}

static void *read_jobs(void *unused)
{
    const struct quadpool_request request = {
        .size = SLOT, .keep_free = SLOT, .timeout_ns = QUADPOOL_FOREVER};
    for (size_t job = 0; job < JOBS; job++)
        jobs[job] = quadpool_alloc_with(pool, &request);
    return unused;
}

TEST(keep_free_prevents_the_hold_and_wait_deadlock, ALL)
{
    open_pool(CAPACITY, QUADPOOL_FAIR);
    const pthread_t reader = start_thread(read_jobs, NULL);
    AWAIT(stats_of(pool).waiting == 1);
    ck_assert_uint_eq(stats_of(pool).used, CAPACITY - SLOT);

    pthread_t workers[WORKERS];
    for (size_t i = 0; i < WORKERS; i++)
        workers[i] = start_thread(finish_jobs, NULL);
    join_thread(reader);
    for (size_t i = 0; i < WORKERS; i++)
        join_thread(workers[i]);
    require_all_free(pool, CAPACITY);
}
