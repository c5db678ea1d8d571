/* Seeded random calls: one at a time against the model, and from a crowd of threads. */
#include "others.h"

#include "support/crowd.h"
#include "support/driver.h"

static void drive_a_while(void *driver)
{
    for (unsigned step = 0; step < 100; step++)
        driver_step(driver);
}

/* Threads take turns, so that what a request needs is often in the cache of another. Now and then
 * one exits. */
static void drive_in_turns(struct driver *driver, size_t turns)
{
    struct actor actors[3];
    for (size_t i = 0; i < COUNT(actors); i++)
        start_actor(&actors[i]);
    for (size_t turn = 0; turn < turns; turn++) {
        struct actor *const actor = &actors[turn % COUNT(actors)];
        act(actor, drive_a_while, driver);
        if (turn % 7 == 0) {
            stop_actor(actor);
            start_actor(actor);
        }
    }
    driver_finish(driver);
    for (size_t i = 0; i < COUNT(actors); i++)
        stop_actor(&actors[i]);
}

TEST(random_calls_agree_with_the_model, ALL)
{
    static const struct {
        size_t capacity, min_block, root;
        unsigned flags;
    } shapes[] = {
        {256, 4, 64, 0},
        {CAPACITY, UNIT, CAPACITY, 0},
        {CAPACITY, 8, 2 * KIB, QUADPOOL_FAIR},
        {3 * (size_t)CAPACITY, UNIT, CAPACITY, QUADPOOL_SCRUB},
        {4 * KIB, UNIT, KIB, QUADPOOL_FAIR | QUADPOOL_SCRUB},
        {MIB, UNIT, 256 * KIB, 0},
        {MIB, 4, MIB, 0},
        {64 * MIB, UNIT, 16 * MIB, 0},
        {64 * MIB, 64, 64 * MIB, 0},
    };
    size_t steps_with_cached_bytes = 0, slides = 0;
    for (size_t i = 0; i < COUNT(shapes); i++) {
        struct quadpool_config config = config_of(shapes[i].capacity, shapes[i].flags);
        config.min_block = shapes[i].min_block;
        config.max_block = variant_is(BUDDY) ? shapes[i].root : 0;
        struct driver driver;
        driver_start(&driver, &config, &(struct choices){.seed = i});
        driver.untouchable = config.capacity > MIB;
        drive_in_turns(&driver, 50);
        ck_assert_uint_gt(driver.grants, 500);
        ck_assert_uint_gt(driver.refusals, 20);
        ck_assert_uint_gt(driver.tickets_served, 10);
        ck_assert_uint_gt(driver.sets, 10);
        slides += driver.slides;
        steps_with_cached_bytes += driver.steps_with_cached_bytes;
    }
    ck_assert(slides > 10 || variant_is(BUDDY)); /* a buddy slides only when it is nearly full */
    ck_assert_int_eq(steps_with_cached_bytes > 500, variant_is(CACHED));
}

TEST(random_calls_on_subpools_agree_with_the_model, ALL)
{
    static const struct {
        size_t capacity, root;
        unsigned flags;
    } shapes[] = {
        {CAPACITY, CAPACITY, QUADPOOL_PARENT | QUADPOOL_SCRUB},
        {CAPACITY, 4 * KIB, QUADPOOL_PARENT | QUADPOOL_FAIR},
        {4 * MIB, 256 * KIB, QUADPOOL_PARENT},
        {4 * MIB, MIB, QUADPOOL_PARENT | QUADPOOL_FAIR},
    };
    size_t served = 0, reclaimed = 0, by_guarantee = 0, past_waiters = 0, too_big = 0,
           caching_beside_waiters = 0;
    for (size_t i = 0; i < COUNT(shapes); i++) {
        struct quadpool_config config = config_of(shapes[i].capacity, shapes[i].flags);
        config.max_block = variant_is(BUDDY) ? shapes[i].root : 0;
        struct driver driver;
        driver_start(&driver, &config, &(struct choices){.seed = i});
        driver.untouchable = config.capacity > MIB;
        driver.may_limit = driver.may_map = true;
        drive_in_turns(&driver, 50);
        ck_assert_uint_gt(driver.subpools, 10);
        served += driver.tickets_served;
        reclaimed += driver.served_by_reclaimer;
        by_guarantee += driver.grants_by_guarantee;
        past_waiters += driver.grants_past_waiters;
        too_big += driver.tickets_too_big;
        caching_beside_waiters += driver.steps_caching_beside_waiters;
    }
    ck_assert_uint_gt(served, 50);
    ck_assert_uint_gt(reclaimed, 20);
    ck_assert_uint_gt(by_guarantee, 50);
    ck_assert_uint_gt(past_waiters, 20);
    ck_assert_uint_gt(too_big, 5);
    ck_assert_int_eq(caching_beside_waiters > 20, variant_is(CACHED));
}

TEST(random_configurations_agree_with_the_model, ONCE)
{
    size_t driven = 0;
    for (uint64_t seed = 0; seed < 400; seed++)
        driven += drive_any_config(&(struct choices){.seed = seed}, 200);
    ck_assert(driven > 200 && driven < 400);
}

static struct crowd_tally stress(size_t capacity, unsigned flags, uint64_t operations)
{
    struct quadpool_config config = config_of(capacity, flags);
    config.max_block = 16 * KIB;
    open_config(config);
    const struct crowd_tally tally = run_crowd(&(struct crowd_plan){.pool = pool,
                                                                    .flags = flags,
                                                                    .threads = CACHES + 4,
                                                                    .largest = 16 * KIB,
                                                                    .seed = flags,
                                                                    .operations = operations,
                                                                    .rounds = 10});
    require_all_free(pool, config.max_block);
    return tally;
}

TEST(a_crowd_in_a_roomy_pool_is_never_refused, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_SCRUB; flags += QUADPOOL_SCRUB) {
        const struct crowd_tally tally = stress(8 * MIB, flags, 50000);
        ck_assert_uint_eq(tally.refusals + tally.timeouts + stats_of(pool).waits, 0);
    }
}

TEST(a_crowd_in_a_tight_pool_loses_no_byte_and_no_wake_up, ALL)
{
    static const unsigned flags[] = {0, QUADPOOL_FAIR, QUADPOOL_OWNED | QUADPOOL_SCRUB};
    for (size_t i = 0; i < COUNT(flags); i++) {
        const struct crowd_tally tally = stress(48 * KIB, flags[i], 50000);
        ck_assert(tally.refusals > 0 && tally.tickets > 0 && tally.sets > 0);
        ck_assert_uint_eq(stats_of(pool).refusals, tally.refusals);
        ck_assert_uint_eq(stats_of(pool).timeouts, tally.timeouts);
    }
}

TEST(a_crowd_in_changing_subpools_loses_no_byte_and_no_wake_up, ALL)
{
    uint64_t evictions = 0;
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        const struct crowd_tally tally = stress(192 * KIB, flags | QUADPOOL_PARENT, 20000);
        ck_assert(tally.rebuilds > 0 && tally.forks > 0);
        evictions += tally.evictions;
        ck_assert_uint_eq(stats_of(pool).refusals, tally.refusals);
        ck_assert_uint_eq(stats_of(pool).timeouts, tally.timeouts);
    }
    ck_assert_uint_gt(evictions, 0);
}
