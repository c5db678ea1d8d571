/* Requests that are answered at once. */
#include "harness.h"

#include "support/choices.h"

#include <sys/mman.h>

static const int64_t timeouts[] = {QUADPOOL_NOWAIT, -1, 1, QUADPOOL_SEC(1000), QUADPOOL_FOREVER};

static void *take_aligned(size_t size, size_t alignment)
{
    return quadpool_alloc_with(pool,
                               &(struct quadpool_request){.size = size, .alignment = alignment});
}

static void *take_keeping(size_t size, size_t keep_free)
{
    return quadpool_alloc_with(pool,
                               &(struct quadpool_request){.size = size, .keep_free = keep_free});
}

/* Opens a pool whose address is this far past a multiple of its capacity. */
static char *open_pool_at(size_t skew)
{
    struct quadpool_config config = config_of(CAPACITY, 0);
    config.memory =
        map_memory(2 * (size_t)CAPACITY, 2 * (size_t)CAPACITY, PROT_READ | PROT_WRITE) + skew;
    open_config(config);
    return config.memory;
}

TEST(size_zero_takes_the_smallest_block, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    const char *const first = take(0);
    ck_assert_ptr_ne(first, take(0));
    ck_assert_uint_eq(quadpool_usable_size(pool, first), UNIT);
    ck_assert_uint_eq(quadpool_good_size(pool, 0), UNIT);
    ck_assert_uint_eq(quadpool_usable_size(pool, quadpool_calloc(pool, 0, SIZE_MAX, 0)), UNIT);
    ck_assert_uint_eq(quadpool_usable_size(pool, quadpool_calloc(pool, SIZE_MAX, 0, 0)), UNIT);
}

TEST(a_request_that_fits_is_served_in_every_timeout_mode, ALL)
{
    open_pool(CAPACITY, 0);
    for (size_t i = 0; i < COUNT(timeouts); i++)
        give(quadpool_alloc(pool, CAPACITY, timeouts[i]));
    ck_assert_uint_eq(stats_of(pool).waits, 0);
}

TEST(oversize_is_refused_at_once_in_every_timeout_mode, ALL)
{
    /* Some of these are small once they are rounded up or cut to 32 bits. */
    static const size_t sizes[] = {
        CAPACITY + 1,    SIZE_MAX, SIZE_MAX - 7, SIZE_MAX / 2 + 1, SIZE_MAX / 2 + 1 + UNIT,
        SIZE_MAX / 4 + 2};
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    for (size_t i = 0; i < COUNT(sizes); i++) {
        for (size_t j = 0; j < COUNT(timeouts); j++) {
            ASSERT_ERRNO(!quadpool_alloc(pool, sizes[i], timeouts[j]), E2BIG);
            ASSERT_ERRNO(!quadpool_calloc(pool, sizes[i], 1, timeouts[j]), E2BIG);
        }
        ck_assert_uint_ge(quadpool_good_size(pool, sizes[i]), sizes[i]);
    }
    ck_assert_uint_eq(stats_of(pool).waits, 0);
}

TEST(a_full_pool_answers_by_timeout_mode, ALL)
{
    open_full_pool(0);
    ASSERT_ERRNO(!quadpool_alloc(pool, 1, QUADPOOL_NOWAIT), ENOMEM);
    ASSERT_ERRNO(!quadpool_calloc(pool, 1, 1, QUADPOOL_NOWAIT), ENOMEM);
    ASSERT_ERRNO(!quadpool_alloc(pool, 1, 1), ETIMEDOUT);
    ASSERT_ERRNO(!quadpool_calloc(pool, 1, 1, 1), ETIMEDOUT);
    ASSERT_ERRNO(!quadpool_alloc(pool, 1, -1), ETIMEDOUT);
    ASSERT_ERRNO(!quadpool_alloc(pool, 1, INT64_MIN), ETIMEDOUT);
}

TEST(a_block_is_as_long_as_good_size_says, ALL)
{
    open_pool(MIB, 0);
    for (size_t size = 1; size < 20000; size += 1 + size / 50) {
        const size_t good = quadpool_good_size(pool, size);
        REQUIRE(good >= size && quadpool_good_size(pool, good) == good);
        REQUIRE(good < (variant_is(EXACT) ? size + UNIT : 4 * size + UNIT));

        /* A longer block, just freed, is the one that a cache would be tempted by. */
        give(take(size + size / 8));
        give(take(size + size / 3));
        char *const block = take(size);
        const size_t slack = variant_is(EXACT_CACHED) && good > (size_t)64 * UNIT ? good / 4 : 0;
        const size_t usable = quadpool_usable_size(pool, block);
        REQUIRE_MSG(usable >= good && usable <= good + slack, "%zu bytes for %zu", usable, size);
        fill(block, usable, 0);
        give(block);
    }
}

TEST(calloc_zeroes_used_memory, ALL)
{
    open_pool(CAPACITY, 0);
    char *const everything = take(CAPACITY);
    fill(everything, CAPACITY, 0);
    give(everything);
    warm_cache(100);
    for (unsigned i = 0; i < 100; i++) {
        char *const block = quadpool_calloc(pool, 25, 4, QUADPOOL_NOWAIT);
        REQUIRE(block && is_zero(block, 100));
        fill(block, 100, i);
        give(block);
    }
    ck_assert(is_zero(quadpool_calloc(pool, SLOTS, SLOT, QUADPOOL_NOWAIT), CAPACITY));
}

TEST(calloc_refuses_a_product_that_overflows, ALL)
{
    const size_t half_width = (size_t)1 << 4 * sizeof(size_t);
    open_pool(CAPACITY, 0);
    ASSERT_ERRNO(!quadpool_calloc(pool, half_width, half_width, QUADPOOL_FOREVER), E2BIG);
    ASSERT_ERRNO(!quadpool_calloc(pool, SIZE_MAX / 2 + 2, 2, QUADPOOL_FOREVER), E2BIG);
    ASSERT_ERRNO(!quadpool_calloc(pool, SIZE_MAX, SIZE_MAX, QUADPOOL_NOWAIT), E2BIG);
    ck_assert_uint_eq(stats_of(pool).too_big, 3);
}

TEST(no_capacity_is_lost_to_mixed_sizes_freed_in_random_order, ALL)
{
    static char *blocks[CAPACITY / UNIT];
    open_pool(CAPACITY, 0);
    for (uint64_t seed = 0; seed < 10; seed++) {
        struct choices choices = {.seed = seed};
        warm_cache(UNIT);
        size_t count = 0;
        for (size_t largest = 4 * KIB; largest; largest /= 2)
            for (char *block; (block = quadpool_alloc(pool, choose_size(&choices, largest), 0));)
                blocks[count++] = block;
        ck_assert_uint_eq(stats_of(pool).used, CAPACITY);
        while (count) {
            const size_t index = choose(&choices, count);
            give(blocks[index]);
            blocks[index] = blocks[--count];
        }
        require_all_free(pool, CAPACITY);
    }
}

TEST(a_bad_request_is_invalid, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    static const size_t alignments[] = {3, 12, 48, SIZE_MAX};
    for (size_t i = 0; i < COUNT(alignments); i++)
        ASSERT_ERRNO(!take_aligned(1, alignments[i]), EINVAL);
    for (size_t i = 0; i < 3; i++) {
        struct quadpool_request request = {.size = 1};
        request.reserved[i] = 1;
        ASSERT_ERRNO(!quadpool_alloc_with(pool, &request), EINVAL);
    }
    ASSERT_ERRNO(!quadpool_alloc_with(pool, NULL), EINVAL);
    ck_assert_uint_eq(stats_of(pool).blocks, 0);
}

TEST(alignment_is_of_the_address, ALL)
{
    open_pool(MIB, 0);
    take(UNIT);
    warm_cache(UNIT);
    for (size_t alignment = 1; alignment <= (variant_is(BUDDY) ? MIB / 4 : 4 * KIB);
         alignment *= 2) {
        const char *const block = take_aligned(UNIT, alignment);
        ck_assert_uint_eq((uintptr_t)block % alignment, 0);
        ck_assert_uint_eq(quadpool_usable_size(pool, block), UNIT);
    }
    ASSERT_ERRNO(!take_aligned(UNIT, SIZE_MAX / 2 + 1), E2BIG);
}

TEST(an_aligned_request_leaves_its_padding_free, EXACT)
{
    char *const base = open_pool_at(UNIT);
    const size_t padding = CAPACITY / 2 - UNIT;
    ck_assert_ptr_eq(take_aligned(CAPACITY / 2 + UNIT, CAPACITY / 2), base + padding);
    ck_assert_uint_eq(stats_of(pool).used, CAPACITY - padding);
    ck_assert_ptr_eq(take(padding), base);
}

TEST(the_empty_pool_serves_whatever_alignment_is_not_too_big, EXACT)
{
    char *const base = open_pool_at(SLOT);
    warm_cache(UNIT);
    ASSERT_ERRNO(!take_aligned(SLOT + 1, CAPACITY), E2BIG);
    ASSERT_ERRNO(!take_aligned(1, 2 * (size_t)CAPACITY), E2BIG);
    give(take_aligned(CAPACITY, SLOT));
    ck_assert_ptr_eq(take_aligned(SLOT, CAPACITY), base + CAPACITY - SLOT);
    ASSERT_ERRNO(!take_aligned(1, CAPACITY), ENOMEM);
}

TEST(buddy_alignment_is_bounded_by_that_of_the_roots, BUDDY)
{
    char *const base = open_pool_at(SLOT);
    ASSERT_ERRNO(!take_aligned(1, 2 * (size_t)SLOT), E2BIG);
    ck_assert_ptr_eq(take_aligned(CAPACITY, SLOT), base);

    struct quadpool_config config = config_of(4 * KIB, 0);
    config.max_block = KIB;
    open_config(config);
    ASSERT_ERRNO(!take_aligned(1, 2 * KIB), E2BIG);
    for (unsigned root = 0; root < 4; root++)
        ck_assert_ptr_nonnull(take_aligned(1, KIB));
    ASSERT_ERRNO(!take_aligned(1, KIB), ENOMEM);
    ck_assert_uint_eq(stats_of(pool).used, (size_t)4 * UNIT);
}

TEST(a_single_root_serves_any_alignment_that_it_has, BUDDY)
{
    char *const base = open_pool_at(0);
    ck_assert_ptr_eq(take_aligned(1, 2 * (size_t)CAPACITY), base);
    ASSERT_ERRNO(!take_aligned(1, 2 * (size_t)CAPACITY), ENOMEM);
}

TEST(keep_free_counts_bytes_in_any_pieces, ALL)
{
    open_full_pool(0);
    for (size_t i = 0; i < 10; i++)
        give(slots[2 * i]);
    ASSERT_ERRNO(!take_keeping(SLOT, 9 * KIB + 1), ENOMEM);
    ASSERT_ERRNO(!take_keeping(SLOT - 1, 9 * KIB + 1), ENOMEM);
    ck_assert_ptr_nonnull(take_keeping(SLOT, 9 * KIB));
    ASSERT_ERRNO(!take_keeping(1, 9 * KIB), ENOMEM);
    take(SLOT);
}

TEST(keep_free_counts_cached_bytes_as_free, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    ck_assert_ptr_nonnull(take_keeping(UNIT, CAPACITY - UNIT));
    warm_cache(UNIT);
    ASSERT_ERRNO(!take_keeping(UNIT, CAPACITY - UNIT), ENOMEM);
}

TEST(keep_free_that_the_empty_pool_cannot_meet_is_too_big, ALL)
{
    open_pool(CAPACITY, 0);
    ASSERT_ERRNO(!take_keeping(1, CAPACITY - UNIT + 1), E2BIG);
    ASSERT_ERRNO(!take_keeping(CAPACITY, 1), E2BIG);
    ASSERT_ERRNO(!take_keeping(UNIT, SIZE_MAX), E2BIG);
    ASSERT_ERRNO(!take_keeping(UNIT, SIZE_MAX - UNIT + 1), E2BIG);
}

TEST(free_ignores_null_and_leaves_errno_alone, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    void *const blocks[] = {NULL, take(UNIT), take(CAPACITY / 4)};
    for (size_t i = 0; i < COUNT(blocks); i++) {
        errno = EDOM;
        REQUIRE(quadpool_free(pool, blocks[i]) == 0 && errno == EDOM);
    }
    ck_assert_uint_eq(stats_of(pool).misuses, 0);
}
