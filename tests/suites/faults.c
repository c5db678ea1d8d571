/* The system lets the library down, or calls it at an awkward moment. */
#include "others.h"

#include "support/crowd.h"
#include "support/driver.h"

#include <limits.h>
#include <sys/mman.h>
#include <unistd.h>

static void run_small_crowd(void)
{
    run_crowd(
        &(struct crowd_plan){.pool = pool, .threads = 6, .largest = 4 * KIB, .operations = 30000});
    require_all_free(pool, stats_of(pool).capacity);
}

/* ---- Mapping ---- */

TEST_THAT(needs_mapping_filter, a_failed_mapping_is_enomem_and_leaks_nothing, ALL)
{
    struct quadpool_config config = config_of(64 * MIB, 0);
    char *const memory = map_memory(config.capacity, 64, PROT_NONE);
    char *const bookkeeping =
        map_memory(quadpool_bookkeeping_size(&config), 64, PROT_READ | PROT_WRITE);
    mapped_bytes(); /* the first reading may grow the heap */
    const size_t before = mapped_bytes();

    deny_mappings((uint32_t)config.capacity); /* the bookkeeping is smaller */
    ASSERT_ERRNO(!quadpool_create(&config), ENOMEM);
    config.bookkeeping = bookkeeping;
    ASSERT_ERRNO(!quadpool_create(&config), ENOMEM);

    deny_mappings(0);
    config.memory = memory;
    config.bookkeeping = NULL;
    ASSERT_ERRNO(!quadpool_create(&config), ENOMEM);
    ck_assert_uint_eq(mapped_bytes(), before);

    config.bookkeeping = bookkeeping;
    open_config(config);
    warm_cache(UNIT);
    require_all_free(pool, config.capacity);
}

static void drive_without_the_system(void *flags)
{
    const struct quadpool_config config = config_of(CAPACITY, *(unsigned *)flags);
    struct driver driver;
    driver_start(&driver, &config, &(struct choices){.seed = 3});
    die_on_memory_request();
    for (unsigned step = 0; step < 3000; step++)
        driver_step(&driver);
    driver_finish(&driver);
    _exit(EXIT_SUCCESS); /* exit handlers may allocate */
}

/* Promise 4. */
TEST_THAT(needs_mapping_filter, no_memory_is_asked_of_the_system_after_create, ALL)
{
    ck_assert_int_eq(status_of_child(drive_without_the_system, &(unsigned){0}), 0);
    ck_assert_int_eq(status_of_child(drive_without_the_system, &(unsigned){QUADPOOL_OWNED}), 0);
}

TEST_THAT(needs_page_accounting, a_pool_maps_its_capacity_and_its_bookkeeping_size, ALL)
{
    const struct quadpool_config config = config_of(4 * MIB, 0);
    const size_t promised = config.capacity + quadpool_bookkeeping_size(&config);
    mapped_bytes();
    const size_t before = mapped_bytes();
    open_config(config);
    warm_cache(UNIT);
    ck_assert_uint_lt(mapped_bytes() - before, promised + page_size());
}

/* ---- membarrier ---- */

TEST_THAT(needs_syscall_filter, caches_work_where_membarrier_is_missing, CACHED)
{
    deny_membarrier(ENOSYS);
    open_pool(MIB, 0);
    struct actor sleeper;
    start_actor(&sleeper);
    act(&sleeper, task_warm, NULL);
    require_all_free(pool, MIB);
    stop_actor(&sleeper);
    run_small_crowd();
}

TEST_THAT(needs_syscall_filter, caches_hide_nothing_once_membarrier_is_forbidden, CACHED)
{
    open_pool(MIB, 0);
    struct actor sleeper;
    start_actor(&sleeper);
    act(&sleeper, task_warm, NULL);
    warm_cache(UNIT);

    deny_membarrier(EPERM);
    require_all_free(pool, MIB);
    act(&sleeper, task_warm, NULL);
    require_all_free(pool, MIB);
    stop_actor(&sleeper);
    run_small_crowd();

    open_pool(CAPACITY, 0);
    run_small_crowd();
}

static void forbid_membarrier_once(quadpool *busy)
{
    static bool forbidden;
    if (!forbidden && stats_of(busy).cached > 0) {
        deny_membarrier(EPERM);
        forbidden = true;
        quadpool_trim(busy);
    }
}

TEST_THAT(needs_syscall_filter, membarrier_may_be_forbidden_under_load, CACHED)
{
    open_pool(MIB, 0);
    run_crowd(&(struct crowd_plan){.pool = pool,
                                   .threads = 6,
                                   .largest = 4 * KIB,
                                   .rounds = 30,
                                   .meanwhile = forbid_membarrier_once});
    require_all_free(pool, MIB);
}

/* ---- Thread-specific keys ---- */

TEST(without_a_key_pools_go_uncached_and_owned_ones_are_refused, ALL)
{
    pthread_key_t key;
    while (pthread_key_create(&key, NULL) == 0)
        continue;

    const struct quadpool_config owned = config_of(CAPACITY, QUADPOOL_OWNED);
    ASSERT_ERRNO(!quadpool_create(&owned), ENOMEM);
    open_pool(CAPACITY, 0);
    for (unsigned i = 0; i < 10000; i++)
        give(take(UNIT));
    ck_assert_uint_eq(stats_of(pool).cached, 0);
    void *block;
    act_once(task_take, &block);
    give(block);
    require_all_free(pool, CAPACITY);
}

struct farewell {
    pthread_key_t key;
    unsigned rounds; /* of destructors, in which to call the pool */
    bool used_before;
    void *block;
};

/* Frees the block of the round before, and leaves a new one. */
static void call_from_destructor(void *arg)
{
    struct farewell *const farewell = arg;
    REQUIRE(quadpool_free(pool, farewell->block) == 0);
    for (unsigned i = 0; i < 200; i++)
        give(take(UNIT));
    farewell->block = take(UNIT);
    if (--farewell->rounds)
        REQUIRE(pthread_setspecific(farewell->key, farewell) == 0);
}

static void arm_destructor(void *arg)
{
    struct farewell *const farewell = arg;
    if (farewell->used_before)
        task_take(&farewell->block);
    REQUIRE(pthread_setspecific(farewell->key, farewell) == 0);
}

/* Keys are destroyed in the order of their making, and the first pool makes the library's. */
TEST(another_keys_destructor_may_call_before_or_after_the_librarys, ALL)
{
    pthread_key_t keys[2];
    ck_assert_int_eq(pthread_key_create(&keys[0], call_from_destructor), 0);
    open_pool(CAPACITY, QUADPOOL_OWNED);
    ck_assert_int_eq(pthread_key_create(&keys[1], call_from_destructor), 0);

    for (unsigned owned = 0; owned < 2; owned++) {
        open_pool(CAPACITY, owned ? QUADPOOL_OWNED : 0);
        /* Sanitizers take their own leave of a thread in the last round. */
        const unsigned most_rounds = _POSIX_THREAD_DESTRUCTOR_ITERATIONS - 1;
        for (unsigned i = 0; i < 4 * most_rounds; i++) {
            struct farewell farewell = {keys[i % 2], 1 + i / 4, i / 2 % 2, NULL};
            act_once(arm_destructor, &farewell);
            ck_assert_uint_eq(farewell.rounds, 0);
            give(farewell.block);
        }
        require_all_free(pool, CAPACITY);
        if (!owned)
            warm_cache(UNIT); /* no cache is still held by a thread that has gone */
    }
}
