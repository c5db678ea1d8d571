/* Seeded random calls: one at a time against the model, and from a crowd of threads. */
#include "others.h"

#include "support/crowd.h"
#include "support/driver.h"

static void drive_a_while(void *driver)
{
    for (unsigned step = 0; step < 100; step++)
        driver_step(driver);
}

/* Threads take turns, so that what a request needs is often in the cache of another. */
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
    struct actor actors[3];
    for (size_t i = 0; i < COUNT(actors); i++)
        start_actor(&actors[i]);

    size_t steps_with_cached_bytes = 0, slides = 0;
    for (size_t i = 0; i < COUNT(shapes); i++) {
        struct quadpool_config config = config_of(shapes[i].capacity, shapes[i].flags);
        config.min_block = shapes[i].min_block;
        config.max_block = variant_is(BUDDY) ? shapes[i].root : 0;
        struct driver driver;
        driver_start(&driver, &config, &(struct choices){.seed = i});
        driver.untouchable = config.capacity > MIB;
        for (size_t turn = 0; turn < 50; turn++)
            act(&actors[turn % COUNT(actors)], drive_a_while, &driver);
        driver_finish(&driver);
        ck_assert_uint_gt(driver.grants, 500);
        ck_assert_uint_gt(driver.refusals, 20);
        ck_assert_uint_gt(driver.tickets_served, 10);
        ck_assert_uint_gt(driver.sets, 10);
        slides += driver.slides;
        steps_with_cached_bytes += driver.steps_with_cached_bytes;
    }
    ck_assert(slides > 10 || variant_is(BUDDY)); /* a buddy slides only when it is nearly full */
    ck_assert_int_eq(steps_with_cached_bytes > 500, variant_is(CACHED));
    for (size_t i = 0; i < COUNT(actors); i++)
        stop_actor(&actors[i]);
}

TEST(random_configurations_agree_with_the_model, ONCE)
{
    size_t driven = 0;
    for (uint64_t seed = 0; seed < 400; seed++)
        driven += drive_any_config(&(struct choices){.seed = seed}, 200);
    ck_assert(driven > 200 && driven < 400);
}

static struct crowd_tally stress(size_t capacity, unsigned flags)
{
    struct quadpool_config config = config_of(capacity, flags);
    config.max_block = 16 * KIB;
    open_config(config);
    const struct crowd_tally tally = run_crowd(&(struct crowd_plan){.pool = pool,
                                                                    .flags = flags,
                                                                    .threads = CACHES + 4,
                                                                    .largest = 16 * KIB,
                                                                    .seed = flags,
                                                                    .operations = 50000,
                                                                    .rounds = 10});
    require_all_free(pool, config.max_block);
    return tally;
}

TEST(a_crowd_in_a_roomy_pool_is_never_refused, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_SCRUB; flags += QUADPOOL_SCRUB) {
        const struct crowd_tally tally = stress(8 * MIB, flags);
        ck_assert_uint_eq(tally.refusals + tally.timeouts + stats_of(pool).waits, 0);
    }
}

TEST(a_crowd_in_a_tight_pool_loses_no_byte_and_no_wake_up, ALL)
{
    static const unsigned flags[] = {0, QUADPOOL_FAIR, QUADPOOL_OWNED | QUADPOOL_SCRUB};
    for (size_t i = 0; i < COUNT(flags); i++) {
        const struct crowd_tally tally = stress(48 * KIB, flags[i]);
        ck_assert(tally.refusals > 0 && tally.tickets > 0 && tally.sets > 0);
        ck_assert_uint_eq(stats_of(pool).refusals, tally.refusals);
        ck_assert_uint_eq(stats_of(pool).timeouts, tally.timeouts);
    }
}
