/* When the library touches block memory: for QUADPOOL_SCRUB, and hardly ever else (promise 5). */
#include "others.h"

#include "support/driver.h"

#include <sys/mman.h>

static struct quadpool_config config_with_memory(unsigned flags, int protection)
{
    struct quadpool_config config = config_of(CAPACITY, flags);
    config.memory = map_memory(CAPACITY, CAPACITY, protection);
    return config;
}

static char *take_dirty(size_t size)
{
    char *const block = take(size);
    const size_t usable = quadpool_usable_size(pool, block);
    REQUIRE(is_zero(block, usable));
    fill(block, usable, 1);
    return block;
}

TEST(free_scrubs_the_whole_block_and_no_more, ALL)
{
    open_pool(MIB, QUADPOOL_SCRUB);
    for (size_t size = 1; size < CAPACITY; size = 3 * size + 1) {
        if (size < SLOT)
            warm_cache(size);
        char *const blocks[] = {take_dirty(size), take_dirty(size), take_dirty(size)};
        const size_t usable = quadpool_usable_size(pool, blocks[1]);
        give(blocks[1]);
        ck_assert(peek_is_zero(blocks[1], usable));
        ck_assert(is_filled(blocks[0], usable, 1) && is_filled(blocks[2], usable, 1));
    }
}

TEST(a_refused_free_scrubs_nothing, ALL)
{
    open_pool(CAPACITY, QUADPOOL_SCRUB);
    char *const block = take_dirty(SLOT);
    ASSERT_ERRNO(quadpool_free(pool, block + UNIT) == -1, EINVAL);
    ASSERT_ERRNO(!quadpool_realloc(pool, block, CAPACITY + 1), E2BIG);
    ck_assert(is_filled(block, SLOT, 1));
}

TEST(realloc_scrubs_what_it_trims_off_and_what_it_leaves_behind, ALL)
{
    open_pool(CAPACITY, QUADPOOL_SCRUB);
    char *const block = take_dirty(CAPACITY);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, SLOT), block);
    ck_assert(is_filled(block, SLOT, 1) && peek_is_zero(block + SLOT, CAPACITY - SLOT));

    ck_assert_ptr_eq(take(SLOT), block + SLOT);
    char *const moved = quadpool_realloc(pool, block, 4 * KIB);
    ck_assert(moved && moved != block && is_filled(moved, SLOT, 1));
    ck_assert(peek_is_zero(block, SLOT));
}

TEST(a_waiter_gets_its_block_scrubbed, ALL)
{
    open_pool(MIB, QUADPOOL_SCRUB);
    char *const block = take_dirty(MIB);
    struct waiter waiter;
    start_waiter(&waiter, MIB / 4, 0);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, 1), block);
    ck_assert(is_zero(expect_block(&waiter), MIB / 4));
    give(waiter.block);

    start_waiter(&waiter, MIB, 0);
    give(block);
    ck_assert(is_zero(expect_block(&waiter), MIB));
}

TEST(destroy_scrubs_live_blocks, ALL)
{
    const struct quadpool_config config =
        config_with_memory(QUADPOOL_SCRUB, PROT_READ | PROT_WRITE);
    open_config(config);
    warm_cache(UNIT);
    for (size_t size = 1; size <= CAPACITY / 4; size *= 4) {
        give(take_dirty(size));
        take_dirty(size);
    }
    destroy_pool();
    ck_assert(is_zero(config.memory, CAPACITY));
}

TEST(a_pool_works_on_memory_that_may_not_be_touched, ALL)
{
    static const unsigned flags[] = {0, QUADPOOL_FAIR | QUADPOOL_OWNED};
    for (size_t i = 0; i < COUNT(flags); i++) {
        const struct quadpool_config config = config_with_memory(flags[i], PROT_NONE);
        struct driver driver;
        driver_start(&driver, &config, &(struct choices){.seed = i});
        driver.untouchable = true;
        for (unsigned step = 0; step < 3000; step++)
            driver_step(&driver);
        driver_finish(&driver);
    }
}

TEST(waits_and_growth_in_place_touch_no_memory, ALL)
{
    open_config(config_with_memory(0, PROT_NONE));
    char *const block = take(variant_is(EXACT) ? CAPACITY / 2 : CAPACITY);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, CAPACITY), block);
    struct waiter waiter;
    start_waiter(&waiter, UNIT, 0);
    give(block);
    expect_block(&waiter);
    act_once(task_warm, NULL);
}

TEST(noise_over_all_of_the_memory_harms_nothing, ALL)
{
    const struct quadpool_config config = config_of(CAPACITY, 0);
    struct driver driver;
    driver_start(&driver, &config, &(struct choices){.seed = 7});
    driver.untouchable = true;
    for (unsigned step = 0; step < 2000; step++) {
        driver_step(&driver);
        if (step % 200 == 0) {
            scribble(driver.model.base, CAPACITY, step);
            require_intact(driver.pool);
        }
    }
    driver_finish(&driver);
}
