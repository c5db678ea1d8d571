/* Pools of every shape, from 32 bytes to 16 GiB. */
#include "harness.h"

#include "support/choices.h"

static void open_shape(size_t capacity, size_t min_block, size_t max_block)
{
    struct quadpool_config config = config_of(capacity, 0);
    config.min_block = min_block;
    config.max_block = max_block;
    open_config(config);
}

/* The pool holds just count blocks of this size, and none overlaps another. */
static void assert_holds(size_t count, size_t size, size_t min_block)
{
    char **const blocks = calloc(count, sizeof *blocks);
    REQUIRE(blocks);
    for (size_t i = 0; i < count; i++) {
        blocks[i] = take(size);
        REQUIRE((uintptr_t)blocks[i] % (min_block & -min_block) == 0);
        REQUIRE(quadpool_contains(pool, blocks[i]) &&
                quadpool_contains(pool, blocks[i] + size - 1));
        fill(blocks[i], size, (unsigned)i);
    }
    REQUIRE(!quadpool_alloc(pool, size, QUADPOOL_NOWAIT) && errno == ENOMEM);
    for (size_t i = 0; i < count; i++) {
        REQUIRE(is_filled(blocks[i], size, (unsigned)i));
        give(blocks[i]);
    }
    free(blocks);
}

TEST(four_byte_blocks_in_32_bytes, ALL)
{
    open_shape(32, 4, 16);
    assert_holds(8, 4, 4);
    assert_holds(2, 16, 4);
}

TEST(a_pool_of_one_block, ALL)
{
    open_shape(4, 4, 4);
    assert_holds(1, 4, 4);
}

TEST(blocks_larger_than_a_page_are_aligned_to_min_block, ALL)
{
    open_shape(4 * MIB, MIB, 4 * MIB);
    assert_holds(4, MIB, MIB);
    open_shape(8 * MIB, 8 * MIB, 8 * MIB);
    assert_holds(1, 8 * MIB, 8 * MIB);
}

TEST(odd_geometry_is_usable_to_the_last_block, BUDDY)
{
    static const struct {
        size_t min_block, levels, roots;
    } shapes[] = {{12, 4, 1}, {16, 3, 61}, {12, 3, 61}, {20, 1, 67}, {24, 6, 3}, {4100, 2, 5}};
    for (size_t i = 0; i < COUNT(shapes); i++) {
        const size_t root = shapes[i].min_block << 2 * (shapes[i].levels - 1);
        const size_t capacity = root * shapes[i].roots;
        open_shape(capacity, shapes[i].min_block, root);
        for (size_t size = shapes[i].min_block; size <= root; size *= 4)
            assert_holds(capacity / size, size, shapes[i].min_block);
    }
}

TEST(capacities_around_a_bitmap_word_are_usable_to_the_last_block, EXACT)
{
    static const size_t counts[] = {2, 63, 64, 65, 127, 129, 1023, 1024, 1025, 4097, 16385};
    for (size_t i = 0; i < COUNT(counts); i++) {
        const size_t capacity = counts[i] * UNIT;
        open_shape(capacity + UNIT - 1, UNIT, 0);
        assert_holds(counts[i], UNIT, UNIT);
        assert_holds(1, capacity, UNIT);
    }
}

/* Promise 4, after caches have had time to cut the pool their own way. */
TEST(a_pool_sized_for_n_equal_blocks_always_holds_n, ALL)
{
    enum { BLOCKS = 100 };
    static const size_t sizes[] = {1, 24, 100, 1000, 1025, 1100, 3000, 5000, 40000};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        open_pool(CAPACITY, 0);
        const size_t length = quadpool_good_size(pool, sizes[i]);
        open_shape(BLOCKS * length, UNIT, length);

        struct choices choices = {.seed = i};
        char *held[BLOCKS] = {0};
        for (unsigned step = 0; step < 5000; step++) {
            char **const block = &held[choose(&choices, BLOCKS)];
            REQUIRE(quadpool_free(pool, *block) == 0);
            *block = *block ? NULL : take(sizes[i]);
        }
        for (size_t j = 0; j < BLOCKS; j++)
            if (!held[j])
                take(sizes[i]);
        ck_assert_uint_eq(stats_of(pool).used, BLOCKS * length);
    }
}

TEST(a_buddy_block_is_a_power_of_four_at_a_multiple_of_its_length, BUDDY)
{
    open_shape((size_t)3 * 12 * KIB, 12, 12 * KIB);
    const char *const base = base_of(pool);
    for (size_t length = 12, shortest = 0; length <= 12 * KIB; shortest = length + 1, length *= 4) {
        const char *const blocks[] = {take(shortest), take(length)};
        for (size_t i = 0; i < COUNT(blocks); i++) {
            ck_assert_uint_eq(quadpool_usable_size(pool, blocks[i]), length);
            ck_assert_uint_eq((size_t)(blocks[i] - base) % length, 0);
        }
    }
}

TEST(the_buddy_splits_the_smallest_block_that_will_do, BUDDY_UNCACHED | BUDDY_STEPWISE)
{
    open_full_pool(0);
    give_slots(0, 16);
    give(slots[40]);
    ck_assert_ptr_eq(take(UNIT), slots[40]);
}

TEST(roots_never_merge, BUDDY)
{
    open_shape(4 * KIB, UNIT, KIB);
    require_all_free(pool, UNIT);
    quadpool_trim(pool);
    ck_assert_uint_eq(stats_of(pool).largest_free, KIB);
    ASSERT_ERRNO(!quadpool_alloc(pool, KIB + 1, QUADPOOL_NOWAIT), E2BIG);
}

/* Sanitizers would spend gigabytes on shadowing pools like these. */
static const char *needs_huge_pools(void)
{
    return needs_64_bits() ? needs_64_bits() : needs_no_sanitizer();
}

static void use_both_ends(size_t capacity, size_t min_block)
{
    const size_t gib = KIB * MIB;
    open_shape(capacity, min_block, gib);
    char *const base = base_of(pool);
    for (size_t taken = 0; taken < capacity; taken += gib)
        take(gib)[gib - 1] = 1;
    ck_assert_uint_eq(stats_of(pool).used, capacity);
    ASSERT_ERRNO(!quadpool_alloc(pool, 1, QUADPOOL_NOWAIT), ENOMEM);

    char *const last = base + capacity - gib;
    give(last);
    for (unsigned i = 0; i < 10000; i++) {
        char *const block = take(1);
        REQUIRE(block >= last && quadpool_usable_size(pool, block) == min_block);
        give(block);
    }
    ck_assert_ptr_eq(take(gib), last);
    ASSERT_ERRNO(quadpool_free(pool, base + capacity) == -1, EINVAL);
    for (size_t offset = 0; offset < capacity; offset += gib)
        give(base + offset);
    ck_assert_uint_eq(stats_of(pool).largest_free, variant_is(BUDDY) ? gib : capacity);

    /* Unchecked: the check may read all of the bookkeeping. */
    quadpool_destroy(pool);
    pool = NULL;
}

TEST_THAT(needs_huge_pools, sixteen_gibibytes, ALL)
{
    use_both_ends(16 * KIB * MIB, UNIT);
}

TEST_THAT(needs_huge_pools, two_to_the_31_min_blocks, ALL)
{
    use_both_ends(8 * KIB * MIB, 4);
}

TEST_THAT(needs_huge_pools, one_block_of_two_to_the_31_min_blocks, EXACT)
{
    const size_t capacity = 8 * KIB * MIB;
    struct quadpool_config config = config_of(capacity, 0);
    config.min_block = 4;
    quadpool *const huge = quadpool_create(&config);
    ck_assert_ptr_nonnull(huge);
    char *const block = quadpool_alloc(huge, capacity, QUADPOOL_NOWAIT);
    ck_assert_uint_eq(quadpool_usable_size(huge, block), capacity);
    ck_assert_ptr_eq(quadpool_realloc(huge, block, capacity - 4), block);
    ck_assert_ptr_eq(quadpool_alloc(huge, 4, QUADPOOL_NOWAIT), block + capacity - 4);
    quadpool_destroy(huge);
}

static const char *needs_huge_accounting(void)
{
    return needs_64_bits() ? needs_64_bits() : needs_page_accounting();
}

/* Promise 6. Page faults are counted, so that the load on the machine does not matter. */
TEST_THAT(needs_huge_accounting, a_huge_pool_touches_few_pages, ALL)
{
    struct quadpool_config config = config_of(16 * KIB * MIB, 0);
    const long before = page_faults();
    quadpool *const huge = quadpool_create(&config);
    ck_assert_ptr_nonnull(huge);
    for (size_t size = 1; size <= config.capacity; size *= 4)
        REQUIRE(quadpool_free(huge, quadpool_alloc(huge, size, QUADPOOL_FOREVER)) == 0);
    quadpool_destroy(huge);
    ck_assert_int_lt(page_faults() - before, 1000);
}
