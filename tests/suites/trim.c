/* SPDX-License-Identifier: MIT */
/* What other threads can do while a trim is in a system call. */
#include "others.h"
#include "workloads.h"

#include "support/crowd.h"

#define SIZE (64 * MIB)

static atomic_bool stalled, released;
static atomic_uint discards;

static bool stall_once(void)
{
    if (!atomic_exchange(&stalled, true))
        AWAIT(released);
    return true;
}

static void *trim(void *unused)
{
    quadpool_trim(pool);
    return unused;
}

/* Returns when a trim of the whole pool, all of which has been used, is in its first system call.
 */
static pthread_t start_stalled_trim(unsigned flags)
{
    open_pool(SIZE, flags);
    give(take(SIZE));
    stalled = released = false;
    watch_discards(stall_once);

    const pthread_t thread = start_thread(trim, NULL);
    AWAIT(stalled);
    return thread;
}

static void end_trim(pthread_t thread)
{
    released = true;
    join_thread(thread);
}

TEST_THAT(needs_discard_hook, requests_are_served_meanwhile_and_placed_as_ever, ALL)
{
    const pthread_t trimmer = start_stalled_trim(0);
    char *const first = take(MIB);
    char *const second = quadpool_realloc(pool, take(UNIT), MIB);
    fill(first, MIB, 1);
    fill(second, MIB, 2);
    ck_assert_ptr_eq(first, base_of(pool));
    ck_assert_uint_eq(stats_of(pool).used, 2 * MIB);
    ASSERT_ERRNO(!quadpool_alloc(pool, SIZE, QUADPOOL_NOWAIT), ENOMEM);
    require_intact(pool);
    end_trim(trimmer);
    ck_assert(is_filled(first, MIB, 1) && is_filled(second, MIB, 2));
}

static atomic_bool asking;

TEST_THAT(needs_discard_hook, a_block_shrinks_meanwhile_even_if_others_wait, ALL)
{
    struct waiter waiter;
    open_pool(SIZE, 0);
    char *const block = quadpool_realloc(pool, take(SIZE), MIB);
    start_waiter(&waiter, SIZE, 0);
    watch_discards(stall_once);
    const pthread_t trimmer = start_thread(trim, NULL);
    AWAIT(stalled);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, UNIT), block);
    give(block);
    end_trim(trimmer);
    expect_block(&waiter);
}

static void *take_all_and_mark(void *unused)
{
    (void)unused;
    asking = true;
    char *const block = take(SIZE);
    block[SIZE - 1] = 1;
    return block;
}

TEST_THAT(needs_discard_hook, a_request_for_those_very_pages_is_not_refused_and_loses_nothing, ALL)
{
    for (unsigned round = 0; round < 20; round++) {
        const pthread_t trimmer = start_stalled_trim(round % 2 ? QUADPOOL_FAIR : 0);
        asking = false;
        const pthread_t taker = start_thread(take_all_and_mark, NULL);
        AWAIT(asking);
        ck_assert_uint_eq(stats_of(pool).used, 0);
        end_trim(trimmer);
        ck_assert_int_eq(((char *)join_thread(taker))[SIZE - 1], 1);
        ck_assert_uint_eq(stats_of(pool).refusals + stats_of(pool).waits, 0);
    }
}

static void take_all_and_cache(void *unused)
{
    (void)unused;
    require_all_free(pool, SIZE);
    warm_cache(UNIT);
}

TEST_THAT(needs_discard_hook, a_forked_child_forgets_the_trim, ALL)
{
    const pthread_t trimmer = start_stalled_trim(0);
    ck_assert_int_eq(status_of_child(take_all_and_cache, NULL), 0);
    end_trim(trimmer);
}

static bool count_discard(void)
{
    discards++;
    return true;
}

TEST_THAT(needs_discard_hook, a_page_is_given_back_once, ALL)
{
    open_pool(SIZE, 0);
    give(take(SIZE));
    watch_discards(count_discard);
    quadpool_trim(pool);
    ck_assert_uint_gt(discards, 0);
    discards = 0;
    quadpool_trim(pool);
    ck_assert_uint_eq(discards, 0);
}

static void trim_often(quadpool *busy)
{
    for (unsigned i = 0; i < 20; i++)
        quadpool_trim(busy);
}

/* The crowd checks the contents of its blocks. */
TEST(trims_under_load_lose_nothing, ALL)
{
    open_pool(4 * MIB, 0);
    run_crowd(&(struct crowd_plan){
        .pool = pool, .threads = 4, .largest = 256 * KIB, .rounds = 20, .meanwhile = trim_often});
    require_all_free(pool, 4 * MIB);
}
