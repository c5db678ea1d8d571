/* SPDX-License-Identifier: MIT */
/* Resident memory follows use: calloc leaves unused pages alone, and trim gives back bookkeeping.
 */
#include "others.h"
#include "workloads.h"

#include <sys/mman.h>

static char *take_zeroed(size_t size)
{
    char *const block = quadpool_calloc(pool, 1, size, QUADPOOL_NOWAIT);
    REQUIRE(block);
    return block;
}

TEST_THAT(needs_page_accounting, calloc_touches_no_fresh_page, ALL)
{
    for (size_t size = 64 * KIB; size <= 256 * MIB; size *= 16) {
        open_default_pool(256 * MIB);
        char *const base = base_of(pool);
        for (size_t i = 0; i < 256 * MIB / size; i++)
            take_zeroed(size);
        ck_assert_uint_eq(resident_bytes(base, 256 * MIB), 0);
    }
}

TEST_THAT(needs_page_accounting, nor_one_that_a_trim_has_given_back, ALL)
{
    open_default_pool(64 * MIB);
    char *const block = take(16 * MIB);
    char *const neighbour = take(16 * MIB);
    fill(block, 16 * MIB, 1);
    fill(neighbour, 16 * MIB, 2);
    give(block);
    quadpool_trim(pool);
    ck_assert_ptr_eq(take_zeroed(16 * MIB), block);
    ck_assert_uint_eq(resident_bytes(block, 16 * MIB), 0);
    ck_assert(is_zero(block, 16 * MIB) && is_filled(neighbour, 16 * MIB, 2));
}

static void *calloc_for_ever(void *size)
{
    return quadpool_calloc(pool, 1, *(const size_t *)size, QUADPOOL_FOREVER);
}

TEST_THAT(needs_page_accounting, a_calloc_that_waits_zeroes_just_the_used_pages, ALL)
{
    size_t size = 64 * MIB;
    open_default_pool(size);
    char *const first = take(MIB);
    fill(first, MIB, 1);
    const pthread_t thread = start_thread(calloc_for_ever, &size);
    AWAIT(stats_of(pool).waiting == 1);
    give(first);
    char *const block = join_thread(thread);
    ck_assert_ptr_eq(block, first);
    ck_assert_uint_le(resident_bytes(block, size), 2 * MIB);
    ck_assert(is_zero(block, size));
}

/* Every way to get memory writes to it here, so calloc shows any that does not count it as used. */
static void mix_calloc_with_everything(struct quadpool_config config, uint64_t seed)
{
    struct choices choices = {.seed = seed};
    char *blocks[24] = {0};

    open_config(config);
    for (size_t step = 0; step < 1500; step++) {
        char **const block = &blocks[choose(&choices, COUNT(blocks))];
        const size_t size = 1 + choose(&choices, (size_t)16 << choose(&choices, 13));
        const size_t kind = choose(&choices, 16);

        if (kind == 0)
            quadpool_trim(pool);
        if (kind >= 3)
            REQUIRE(quadpool_free(pool, *block) == 0);
        *block = kind < 3   ? quadpool_realloc(pool, *block, size)
                 : kind < 6 ? take(size)
                            : take_zeroed(size);
        REQUIRE(*block && (kind < 6 || is_zero(*block, size)));
        memset(*block, 0xa5, quadpool_usable_size(pool, *block));
    }
}

TEST(calloc_gives_zeroes_whatever_came_before, ALL)
{
    for (size_t min_block = 4; min_block <= 16 * KIB; min_block *= 16) {
        struct quadpool_config config = config_of(16 * MIB, 0);
        config.min_block = min_block;
        mix_calloc_with_everything(config, min_block);
    }
}

TEST(so_it_does_where_units_straddle_pages, BUDDY)
{
    struct quadpool_config config = config_of(12 * MIB, 0);
    config.min_block = 12;
    mix_calloc_with_everything(config, 1);
}

TEST_THAT(needs_64_bits, and_where_a_mark_stands_for_several_pages, ALL)
{
    struct quadpool_config config = config_of((size_t)(UINT64_C(16) << 30), 0);
    config.min_block = KIB;
    mix_calloc_with_everything(config, 2);
}

TEST(the_callers_memory_is_never_taken_for_zero, ALL)
{
    struct quadpool_config config = config_of(16 * MIB, 0);
    config.memory = map_memory(config.capacity, 64, PROT_READ | PROT_WRITE);
    memset(config.memory, 0xa5, config.capacity);
    mix_calloc_with_everything(config, 3);
}

static bool refuse(void)
{
    return false;
}

/* As the system does for locked pages. */
TEST_THAT(needs_discard_hook, nor_are_pages_that_the_system_would_not_take_back, ALL)
{
    watch_discards(refuse);
    mix_calloc_with_everything(config_of(16 * MIB, 0), 4);
    watch_discards(NULL);
}

/* The test's own writing stands in for the system, which may fill a huge page. */
TEST_THAT(needs_page_accounting, trim_gives_back_the_neighbours_of_a_used_page, UNCACHED)
{
    open_pool(16 * MIB, 0);
    char *const block = take(UNIT);
    memset(block, 0, 2 * MIB);
    quadpool_trim(pool);
    ck_assert_uint_eq(resident_bytes(block, 2 * MIB), page_size());
}

static void fill_free_and_trim(struct quadpool_config config)
{
    const size_t before = process_resident_bytes();
    char *last = NULL;

    open_config(config);
    for (char *block; (block = quadpool_alloc(pool, 64, QUADPOOL_NOWAIT)); last = block)
        memcpy(block, &last, sizeof last);
    const size_t peak = process_resident_bytes() - before;
    while (last) {
        char *const block = last;
        memcpy(&last, block, sizeof last);
        give(block);
    }
    quadpool_trim(pool);
    ck_assert_uint_ge(peak, config.capacity);
    ck_assert_uint_lt(process_resident_bytes(), before + peak / 50);
    require_all_free(pool, config.max_block ? config.max_block : config.capacity);
    destroy_pool();
}

TEST_THAT(needs_page_accounting, trim_gives_the_bookkeeping_back_too, ALL)
{
    /* The first use brings in the code. */
    open_pool(MIB, 0);
    give_many(take_many(1000, UNIT), 1000);
    quadpool_trim(pool);
    destroy_pool();
    process_resident_bytes();

    fill_free_and_trim(config_of(64 * MIB, variant_is(EXACT_UNCACHED) ? QUADPOOL_OWNED : 0));
    if (variant_is(BUDDY_UNCACHED)) {
        struct quadpool_config small_roots = config_of(64 * MIB, 0);
        small_roots.max_block = 256;
        fill_free_and_trim(small_roots);
    }
}
