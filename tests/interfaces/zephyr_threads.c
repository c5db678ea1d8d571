/* <quadpool/zephyr.h> on many threads: first use, waiting and priorities. */
#include "config.h"

static _Thread_local int thread_priority;
#define K_MEM_POOL_PRIORITY() thread_priority

#include "run_suite.h"
#include "zephyr_pools.h"

#include <limits.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>

enum { RACERS = 8, RACES = 50 };

K_MEM_POOL_DEFINE(single, 64, 64, 1, 4);
K_MEM_POOL_DEFINE(fresh_a, 16, 16, RACERS / 2, 4);
K_MEM_POOL_DEFINE(fresh_b, 16, 16, RACERS / 2, 4);

struct caller {
    pthread_t thread;
    struct k_mem_pool *pool;
    struct k_mem_block block;
    int32_t timeout_ms;
    int priority;
    bool default_priority;
    int result;
    int turn;
};

static atomic_int arrived;
static atomic_int turns;

static void start(struct caller *caller, void *(*body)(void *))
{
    ck_assert_int_eq(pthread_create(&caller->thread, NULL, body, caller), 0);
}

static void join(const struct caller *caller)
{
    ck_assert_int_eq(pthread_join(caller->thread, NULL), 0);
}

static void await_all_racers(void)
{
    arrived++;
    while (arrived % RACERS != 0)
        sched_yield();
}

/* Zephyr's interface cannot tell who waits, so this looks at the pool behind it. */
static void await_waiters(const struct k_mem_pool *pool, size_t count)
{
    struct quadpool_stats stats;

    do {
        sched_yield();
        quadpool_get_stats(pool->record->pool, &stats);
    } while (stats.waiting != count);
}

static void *race_to_alloc(void *arg)
{
    struct caller *const caller = arg;

    await_all_racers();
    caller->result = k_mem_pool_alloc(caller->pool, &caller->block, 16, K_NO_WAIT);
    return NULL;
}

static void *race_to_free(void *arg)
{
    struct caller *const caller = arg;

    await_all_racers();
    caller->result = k_mem_pool_free(&caller->block);
    return NULL;
}

static void *take_a_turn(void *arg)
{
    struct caller *const caller = arg;

    thread_priority = caller->priority;
    caller->result = (caller->default_priority ? alloc_elsewhere : k_mem_pool_alloc)(
        &single, &caller->block, 64, caller->timeout_ms);
    caller->turn = turns++;
    if (caller->result == 0)
        caller->result = k_mem_pool_free(&caller->block);
    return NULL;
}

/* Check forks for each round, so each finds the pools unused. */
START_TEST(first_use_may_race)
{
    struct caller callers[RACERS];

    for (int i = 0; i < RACERS; i++) {
        callers[i] = (struct caller){.pool = i % 2 ? &fresh_a : &fresh_b};
        start(&callers[i], race_to_alloc);
    }
    for (int i = 0; i < RACERS; i++) {
        join(&callers[i]);
        ck_assert_int_eq(callers[i].result, 0);
        for (int k = 0; k < i; k++) {
            ck_assert_ptr_ne(callers[i].block.data, callers[k].block.data);
            ck_assert_int_eq(callers[i].block.id.pool == callers[k].block.id.pool, i % 2 == k % 2);
        }
    }
    for (int i = 0; i < RACERS; i++)
        ck_assert_int_eq(k_mem_pool_free(&callers[i].block), 0);
}
END_TEST

START_TEST(one_of_racing_frees_wins)
{
    struct caller callers[RACERS];
    struct k_mem_block block;
    int wins = 0;

    ck_assert_int_eq(k_mem_pool_alloc(&single, &block, 64, K_NO_WAIT), 0);
    for (int i = 0; i < RACERS; i++) {
        callers[i] = (struct caller){.block = block};
        start(&callers[i], race_to_free);
    }
    for (int i = 0; i < RACERS; i++) {
        join(&callers[i]);
        ck_assert(callers[i].result == 0 || callers[i].result == -EINVAL);
        wins += callers[i].result == 0;
    }
    ck_assert_int_eq(wins, 1);
}
END_TEST

START_TEST(lower_priorities_go_first)
{
    struct caller callers[] = {
        {.priority = INT_MAX, .timeout_ms = K_FOREVER},
        {.priority = 1, .timeout_ms = INT32_MAX},
        {.priority = 0, .timeout_ms = K_FOREVER},
        {.default_priority = true, .timeout_ms = K_FOREVER},
        {.priority = 0, .timeout_ms = INT32_MAX},
        {.priority = INT_MIN, .timeout_ms = K_FOREVER},
        {.priority = -1, .timeout_ms = K_FOREVER},
    };
    const int expected_turns[] = {6, 5, 2, 3, 4, 0, 1};
    const size_t count = sizeof callers / sizeof *callers;
    struct k_mem_block held;

    ck_assert_int_eq(k_mem_pool_alloc(&single, &held, 64, K_NO_WAIT), 0);
    for (size_t i = 0; i < count; i++) {
        start(&callers[i], take_a_turn);
        await_waiters(&single, i + 1);
    }
    ck_assert_int_eq(k_mem_pool_free(&held), 0);
    for (size_t i = 0; i < count; i++) {
        join(&callers[i]);
        ck_assert_int_eq(callers[i].result, 0);
        ck_assert_int_eq(callers[i].turn, expected_turns[i]);
    }
}
END_TEST

static int64_t now_ns(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return QUADPOOL_SEC(now.tv_sec) + now.tv_nsec;
}

START_TEST(a_timeout_is_in_milliseconds)
{
    struct k_mem_block held, block;

    ck_assert_int_eq(k_mem_pool_alloc(&single, &held, 64, K_NO_WAIT), 0);

    const int64_t before = now_ns();

    ck_assert_int_eq(k_mem_pool_alloc(&single, &block, 64, 200), -EAGAIN);
    /* The library's monotonic clock may be another one than this, and drift from it. */
    ck_assert_int_ge(now_ns() - before, QUADPOOL_MSEC(199));
    ck_assert_int_eq(k_mem_pool_free(&held), 0);
}
END_TEST

int main(void)
{
    TCase *const cases = tcase_create("threads");

    tcase_add_loop_test(cases, first_use_may_race, 0, RACES);
    tcase_add_loop_test(cases, one_of_racing_frees_wins, 0, RACES / 5);
    tcase_add_test(cases, lower_priorities_go_first);
    tcase_add_test(cases, a_timeout_is_in_milliseconds);
    return run_suite("zephyr", cases);
}
