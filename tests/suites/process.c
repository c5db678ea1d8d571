/* SPDX-License-Identifier: MIT */
/* An exit, a fork, a creation and a trim cost what they touch, and one pool never stalls another.
 */
#include "meter.h"

#include "others.h"
#include "workloads.h"

#include <sys/mman.h>

enum { MANY = 200 };

static quadpool *many[MANY];

static void open_many(void)
{
    const struct quadpool_config config = config_of(CAPACITY, 0);
    for (size_t i = 0; i < MANY; i++)
        REQUIRE((many[i] = quadpool_create(&config)));
}

static void task_use_many(void *unused)
{
    (void)unused;
    for (size_t i = 0; i < MANY; i++)
        REQUIRE(quadpool_free(many[i], quadpool_alloc(many[i], UNIT, QUADPOOL_NOWAIT)) == 0);
}

static void destroy_many(void)
{
    for (size_t i = 0; i < MANY; i++) {
        ck_assert_uint_eq(stats_of(many[i]).cached, 0);
        require_all_free(many[i], CAPACITY);
        quadpool_destroy(many[i]);
    }
}

/* ---- Exits ---- */

static void read_meter(void *costs)
{
    *(struct costs *)costs = meter();
}

static void take_and_watch_exit(void *arg)
{
    /* Its destructor runs after the library's, whose key is older. */
    pthread_key_t key;
    REQUIRE(pthread_key_create(&key, read_meter) == 0 && pthread_setspecific(key, arg) == 0);
    take(UNIT);
    reset_meter();
}

static struct costs cost_of_exit(void)
{
    struct costs costs = {.locks = UINT64_MAX};
    act_once(take_and_watch_exit, &costs);
    return costs;
}

TEST(an_exit_locks_only_the_pools_in_which_the_thread_has_a_seat, CACHED)
{
    open_many();
    open_pool(CAPACITY, 0);
    ck_assert_uint_eq(cost_of_exit().locks, 1);
    act_once(task_use_many, NULL);
    destroy_many();
}

TEST(an_exit_does_not_look_for_the_threads_blocks, ALL)
{
    open_pool(CAPACITY, QUADPOOL_OWNED);
    ck_assert_uint_eq(cost_of_exit().locks, 0);
    give(base_of(pool));
}

TEST(a_later_thread_is_not_taken_for_one_that_has_exited, ALL)
{
    struct actor successor;
    void *blocks[2];
    open_pool(CAPACITY, QUADPOOL_OWNED);
    give(take(UNIT));
    act_once(task_take, &blocks[0]);
    start_actor(&successor);
    act(&successor, task_take, &blocks[1]);
    give(blocks[0]);
    task_expect_eperm(blocks[1]);
    stop_actor(&successor);
    give(blocks[1]);
}

TEST(a_thread_may_outlive_some_of_its_pools, CACHED)
{
    struct actor actor;
    const struct quadpool_config config = config_of(CAPACITY, 0);
    open_many();
    start_actor(&actor);
    act(&actor, task_use_many, NULL);
    for (size_t i = 0; i < MANY; i += 1 + i % 3) {
        quadpool_destroy(many[i]);
        REQUIRE((many[i] = quadpool_create(&config)));
    }
    stop_actor(&actor);
    destroy_many();
}

/* ---- One pool is locked for long ---- */

static atomic_bool walking, walk_may_end;

static int linger(const struct quadpool_block *block, void *unused)
{
    (void)block, (void)unused;
    walking = true;
    AWAIT(walk_may_end);
    return 1;
}

static void *walk(void *unused)
{
    quadpool_walk(pool, linger, NULL);
    return unused;
}

static void *dismiss(void *actor)
{
    stop_actor(actor);
    return NULL;
}

static atomic_bool exiting;

static void note_exit(void *unused)
{
    (void)unused;
    exiting = true;
}

static void warm_and_announce_exit(void *key)
{
    REQUIRE(pthread_setspecific(*(const pthread_key_t *)key, key) == 0);
    warm_cache(UNIT);
}

TEST(a_locked_pool_stalls_no_other_even_while_a_thread_exits_from_it, CACHED)
{
    struct actor stuck;
    pthread_key_t key;
    REQUIRE(pthread_key_create(&key, note_exit) == 0);
    open_pool(CAPACITY, 0);
    start_actor(&stuck);
    act(&stuck, warm_and_announce_exit, &key);
    const pthread_t walker = start_thread(walk, NULL);
    AWAIT(walking);
    const pthread_t dismisser = start_thread(dismiss, &stuck);
    AWAIT(exiting);

    open_many();
    act_once(task_use_many, NULL);
    destroy_many();
    walk_may_end = true;
    join_thread(walker);
    join_thread(dismisser);
}

/* ---- Forks ---- */

static struct actor *to_join;

static void join_worker(void)
{
    if (to_join)
        stop_actor(to_join);
}

/* The library's constructor has the same priority, and is linked later. So this handler runs when
 * the library's has locked every pool. */
__attribute__((constructor(101))) static void register_first(void)
{
    REQUIRE(pthread_atfork(join_worker, NULL, NULL) == 0);
}

static void free_all_of_it(void *block)
{
    give(block);
    require_all_free(pool, CAPACITY);
}

TEST(a_fork_handler_may_join_a_thread_that_has_used_a_pool, ALL)
{
    /* More rounds than there are seats, so that none may be lost. */
    for (unsigned flags = 0; flags <= QUADPOOL_OWNED; flags += QUADPOOL_OWNED) {
        struct quadpool_config config = config_of(CAPACITY, flags);
        config.caches = config.caches ? 1 : 0;
        open_config(config);
        for (unsigned round = 0; round < 20; round++) {
            struct actor worker;
            void *block;
            start_actor(&worker);
            act(&worker, task_take, &block);
            to_join = &worker;
            ck_assert_int_eq(status_of_child(free_all_of_it, block), 0);
            to_join = NULL;
            give(block);
            quadpool_trim(pool);
        }
        if (!flags)
            act_once(task_warm, NULL);
        require_all_free(pool, CAPACITY);
    }
}

static void do_nothing(void *unused)
{
    (void)unused;
}

/* ThreadSanitizer lets a thread hold only 64 mutexes, and a fork holds every pool's. */
TEST_THAT(needs_no_sanitizer, a_fork_runs_one_barrier_for_all_pools, CACHED)
{
    struct actor actor;
    open_many();
    start_actor(&actor);
    act(&actor, task_use_many, NULL);
    reset_meter();
    ck_assert_int_eq(status_of_child(do_nothing, NULL), 0);
    ASSERT_AT_MOST(meter().barriers, 1);
    stop_actor(&actor);
    destroy_many();
}

static const char *needs_filter_and_no_sanitizer(void)
{
    return needs_no_sanitizer() ? needs_no_sanitizer() : needs_syscall_filter();
}

TEST_THAT(needs_filter_and_no_sanitizer,
          a_barrier_that_is_forbidden_late_costs_the_process_one_wait, CACHED)
{
    struct actor actor;
    open_many();
    start_actor(&actor);
    act(&actor, task_use_many, NULL);
    deny_membarrier(EPERM);
    reset_meter();
    for (size_t i = 0; i < MANY / 2; i++)
        require_all_free(many[i], CAPACITY);
    act(&actor, task_use_many, NULL);
    ck_assert_int_eq(status_of_child(do_nothing, NULL), 0);
    ASSERT_AT_MOST(meter().naps, 1);
    ASSERT_AT_MOST(meter().barriers, 1);
    stop_actor(&actor);
    destroy_many();
}

/* ---- Creation ---- */

TEST(pools_come_and_go_at_the_cost_of_a_logarithm, EXACT_UNCACHED)
{
    enum { POOLS = 4096, SIZE = 256, LOG = 12 };
    char *places[POOLS];
    quadpool *pools[POOLS];
    struct quadpool_config config = config_of(SIZE, 0);
    open_pool((size_t)2 * POOLS * SIZE, 0);
    for (size_t i = 0; i < POOLS; i++)
        places[i] = take(SIZE);

    /* First in address order, which is the worst for a tree that does not balance. */
    for (unsigned round = 0; round < 2; round++) {
        reset_meter();
        for (size_t i = 0; i < POOLS; i++) {
            config.memory = places[i];
            REQUIRE((pools[i] = quadpool_create(&config)));
        }
        ASSERT_AT_MOST(meter().steps, (uint64_t)POOLS * 3 * LOG);
        reset_meter();
        for (size_t i = 0; i < POOLS; i++) {
            const size_t index = i * 1237 % POOLS;

            /* A pool that is left in free memory is found among all the others. */
            if (i % 64 == 0) {
                require_intact(pool);
                give(places[index]);
                ck_assert_pstr_eq(quadpool_check(pool), "disjoint-pools");
                ck_assert_ptr_eq(take(SIZE), places[index]);
            }
            require_intact(pools[index]);
            quadpool_destroy(pools[index]);
        }
        ASSERT_AT_MOST(meter().steps, (uint64_t)POOLS * 5 * LOG);
        shuffle(places, POOLS);
    }
}

/* ---- Trims ---- */

TEST_THAT(needs_64_bits, a_trim_visits_only_what_has_been_used, ALL)
{
    struct quadpool_config config = config_of((size_t)(UINT64_C(32) << 30), 0);
    config.max_block = 4 * KIB;
    open_config(config);
    reset_meter();
    quadpool_trim(pool);
    ASSERT_AT_MOST(meter().steps, 0);
    give_many(take_many(100, 4 * KIB), 100);
    reset_meter();
    quadpool_trim(pool);
    ASSERT_AT_MOST(meter().steps, 3 * KIB * page_size() / (4 * KIB));
}

TEST(a_trim_of_a_full_pool_holds_the_mutex_briefly, ALL)
{
    open_pool(64 * MIB, 0);
    char **const blocks = take_many(16 * KIB, 4 * KIB);
    quadpool_trim(pool);
    reset_meter();
    quadpool_trim(pool);
    ASSERT_AT_MOST(meter().longest_hold, 1024);
    give_many(blocks, 16 * KIB);
}
