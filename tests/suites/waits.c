/* Waiting for memory: who is woken, when, and how a wait ends. */
#include "others.h"

#include <sched.h>
#include <signal.h>

TEST(a_free_wakes_a_waiter, ALL)
{
    static const int64_t timeouts[] = {QUADPOOL_FOREVER, INT64_MAX - 1, INT64_MAX / 2,
                                       QUADPOOL_SEC(INT64_C(1) << 32), QUADPOOL_SEC(1000) - 1};
    open_full_pool(0);
    for (size_t i = 0; i < COUNT(timeouts); i++) {
        struct waiter waiter;
        start_request(&waiter, (struct quadpool_request){.size = SLOT, .timeout_ns = timeouts[i]});
        /* Time for a deadline that has overflowed to show itself. */
        ASSERT_ERRNO(!quadpool_alloc(pool, 1, QUADPOOL_MSEC(1)), ETIMEDOUT);
        give(slots[i]);
        ck_assert_ptr_eq(expect_block(&waiter), slots[i]);
    }
}

TEST(a_timeout_is_never_early, ALL)
{
    open_full_pool(0);
    for (int64_t timeout = 1; timeout < QUADPOOL_MSEC(20); timeout *= 7) {
        const int64_t start = now_ns();
        ASSERT_ERRNO(!quadpool_alloc(pool, 1, timeout), ETIMEDOUT);
        ck_assert_int_ge(now_ns() - start, timeout);
    }
}

TEST(one_free_wakes_every_waiter_that_it_can_serve, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        open_pool(CAPACITY, flags);
        char *const everything = take(CAPACITY);
        struct waiter waiters[16];
        for (size_t i = 0; i < COUNT(waiters); i++)
            start_waiter(&waiters[i], CAPACITY / COUNT(waiters), 0);
        give(everything);
        for (size_t i = 0; i < COUNT(waiters); i++)
            expect_block(&waiters[i]);
        ck_assert_uint_eq(stats_of(pool).used, CAPACITY);
    }
}

TEST(a_large_waiter_is_woken_by_the_free_that_completes_its_block, ALL)
{
    open_full_pool(0);
    struct waiter waiter;
    start_waiter(&waiter, CAPACITY, 0);
    for (size_t i = 0; i < SLOTS; i++) {
        REQUIRE(!waiter.done);
        give(slots[i * 27 % SLOTS]);
    }
    ck_assert_ptr_eq(expect_block(&waiter), slots[0]);
}

TEST(an_aligned_waiter_sleeps_through_a_misaligned_free, ALL)
{
    open_full_pool(0);
    struct waiter waiter;
    start_request(&waiter, (struct quadpool_request){
                               .size = SLOT, .alignment = 4 * KIB, .timeout_ns = QUADPOOL_FOREVER});
    give_slots(1, 4);
    ASSERT_ERRNO(!quadpool_alloc(pool, CAPACITY, QUADPOOL_MSEC(1)), ETIMEDOUT);
    ck_assert(!waiter.done);
    give(slots[0]);
    ck_assert_ptr_eq(expect_block(&waiter), slots[0]);
}

TEST(a_waiter_that_timed_out_leaves_no_ghost, ALL)
{
    open_full_pool(0);
    struct waiter next;
    struct waiter ghost;
    start_waiter(&next, SLOT, 0);
    start_request(&ghost, (struct quadpool_request){
                              .size = SLOT, .priority = 1, .timeout_ns = QUADPOOL_MSEC(2)});
    expect_error(&ghost, ETIMEDOUT);
    ck_assert_uint_eq(stats_of(pool).waiting, 1);
    give(slots[0]);
    ck_assert_ptr_eq(expect_block(&next), slots[0]);
}

/* Whether or not the leaver gets slots[0], the waiter behind it must end up with that block. */
static void race_a_leaver_with_a_free(void (*race)(struct waiter *leaver, unsigned round))
{
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        open_full_pool(flags);
        for (unsigned round = 0; round < 40; round++) {
            struct waiter patient;
            struct waiter leaver;
            start_waiter(&patient, SLOT, 0);
            race(&leaver, round);
            const bool cancelled = join_thread(leaver.thread) == PTHREAD_CANCELED;
            REQUIRE(cancelled || leaver.block || leaver.error == ETIMEDOUT);
            REQUIRE(quadpool_free(pool, leaver.block) == 0);
            REQUIRE(expect_block(&patient) == slots[0]);
        }
        ck_assert_uint_eq(stats_of(pool).blocks, SLOTS);
    }
}

static void leave_by_timeout(struct waiter *leaver, unsigned round)
{
    start_request(leaver, (struct quadpool_request){.size = SLOT,
                                                    .priority = 1,
                                                    .timeout_ns = QUADPOOL_USEC(5) * (round + 1)});
    give(slots[0]);
}

TEST(a_timeout_that_races_with_a_free_loses_no_block, ALL)
{
    race_a_leaver_with_a_free(leave_by_timeout);
}

static atomic_uint signals_caught;

static void count_signal(int number)
{
    (void)number;
    signals_caught++;
}

/* Without SA_RESTART, so that any system call under a wait is interrupted. */
static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = count_signal};
    REQUIRE(sigemptyset(&action.sa_mask) == 0 && sigaction(SIGUSR1, &action, NULL) == 0);
}

static bool is_done_after_a_nudge(struct waiter *waiter)
{
    pthread_kill(waiter->thread, SIGUSR1);
    give(slots[0]);
    slots[0] = take(SLOT);
    return waiter->done;
}

TEST(the_deadline_does_not_restart_when_a_waiter_is_disturbed, ALL)
{
    catch_signals();
    open_full_pool(0);
    const int64_t start = now_ns();
    struct waiter waiter;
    start_request(&waiter,
                  (struct quadpool_request){.size = 4 * KIB, .timeout_ns = QUADPOOL_MSEC(100)});
    AWAIT(is_done_after_a_nudge(&waiter));
    ck_assert_int_ge(now_ns() - start, QUADPOOL_MSEC(100));
    expect_error(&waiter, ETIMEDOUT);
}

TEST(signals_that_rain_on_waiters_end_no_wait, ALL)
{
    catch_signals();
    open_full_pool(0);
    struct waiter waiters[4];
    for (size_t i = 0; i < COUNT(waiters); i++)
        start_request(
            &waiters[i],
            (struct quadpool_request){.size = SLOT,
                                      .timeout_ns = i % 2 ? QUADPOOL_FOREVER : QUADPOOL_SEC(1000)});
    for (size_t drop = 0; drop < 400; drop++) {
        REQUIRE(pthread_kill(waiters[drop % COUNT(waiters)].thread, SIGUSR1) == 0);
        if (drop % COUNT(waiters) == 0)
            doze();
    }
    ck_assert_uint_eq(stats_of(pool).waiting, COUNT(waiters));
    give_slots(0, COUNT(waiters));
    for (size_t i = 0; i < COUNT(waiters); i++)
        expect_block(&waiters[i]);
    ck_assert_uint_gt(signals_caught, 0);
}

TEST(a_cancelled_waiter_leaves_the_pool_clean, ALL)
{
    open_full_pool(0);
    struct waiter waiters[3];
    start_waiter(&waiters[0], SLOT, 0);
    start_request(&waiters[1],
                  (struct quadpool_request){.size = SLOT, .timeout_ns = QUADPOOL_SEC(1000)});
    start_waiter(&waiters[2], SLOT, 0);
    cancel_waiter(&waiters[1]);
    cancel_waiter(&waiters[0]);
    ck_assert_uint_eq(stats_of(pool).waiting, 1);
    give_slots(0, SLOTS);
    give(expect_block(&waiters[2]));
    require_all_free(pool, CAPACITY);
}

static void leave_by_cancellation(struct waiter *leaver, unsigned round)
{
    start_waiter(leaver, SLOT, 1);
    if (round % 2)
        pthread_cancel(leaver->thread);
    give(slots[0]);
    pthread_cancel(leaver->thread);
}

TEST(a_cancellation_that_races_with_a_free_loses_no_block, ALL)
{
    race_a_leaver_with_a_free(leave_by_cancellation);
}

static void *call_with_cancellation_pending(void *reached_the_wait)
{
    pthread_cancel(pthread_self());
    warm_cache(UNIT);
    char *const block = quadpool_realloc(pool, take(UNIT), SLOT);
    REQUIRE(block && !quadpool_alloc(pool, CAPACITY, QUADPOOL_NOWAIT));
    quadpool_trim(pool);
    require_intact(pool);
    *(bool *)reached_the_wait = true;
    return quadpool_alloc(pool, CAPACITY, QUADPOOL_FOREVER);
}

TEST(only_waiting_is_a_cancellation_point, ALL)
{
    open_pool(CAPACITY, 0);
    bool reached_the_wait = false;
    ck_assert(join_thread(start_thread(call_with_cancellation_pending, &reached_the_wait)) ==
              PTHREAD_CANCELED);
    ck_assert(reached_the_wait);
    ck_assert_uint_eq(stats_of(pool).waiting, 0);
}

static void *wait_and_pass_on(void *holders)
{
    for (unsigned i = 0; i < 300; i++) {
        char *const block = quadpool_alloc(pool, SLOT, QUADPOOL_FOREVER);
        REQUIRE(block == slots[0] && ++*(int *)holders == 1);
        if (i % 16 == 0)
            sched_yield();
        --*(int *)holders;
        give(block);
    }
    return NULL;
}

/* The count is a plain int: the pool alone must order one holder before the next. */
TEST(requests_that_race_for_one_block_each_get_it_in_turn, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        open_full_pool(flags);
        int holders = 0;
        pthread_t threads[6];
        for (size_t i = 0; i < COUNT(threads); i++)
            threads[i] = start_thread(wait_and_pass_on, &holders);
        AWAIT(stats_of(pool).waiting == COUNT(threads));
        give(slots[0]);
        for (size_t i = 0; i < COUNT(threads); i++)
            join_thread(threads[i]);
    }
}
