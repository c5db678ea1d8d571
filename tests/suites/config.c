/* Which configurations make a pool, and what is said about the others. */
#include "harness.h"

#include <stdalign.h>
#include <stdio.h>
#include <sys/mman.h>

#define BUDDY_POOL .placement = QUADPOOL_BUDDY

static alignas(128) char buffer[256];

static void assert_refused(struct quadpool_config config, const char *field)
{
    const char *const error = quadpool_config_error(&config);
    ck_assert_msg(error, "a bad %s was accepted", field);
    ck_assert_msg(strstr(error, field), "\"%s\" does not name %s", error, field);
    ck_assert_uint_eq(quadpool_bookkeeping_size(&config), 0);
    ASSERT_ERRNO(!quadpool_create(&config), EINVAL);
}

TEST(error_names_the_field_at_fault, ONCE)
{
    static const struct {
        const char *field;
        struct quadpool_config config;
    } faults[] = {
        {"capacity", {.capacity = 0}},
        {"capacity", {.capacity = 15}},
        {"capacity", {.capacity = SIZE_MAX}},
        {"capacity", {BUDDY_POOL, .max_block = 256}},
        {"capacity", {BUDDY_POOL, .capacity = 1000, .max_block = 256}},
        {"capacity", {BUDDY_POOL, .capacity = 64, .max_block = 256}},
        {"placement", {.capacity = 256, .placement = (enum quadpool_placement)2}},
        {"flags", {.capacity = 256, .flags = 1U << 7}},
        {"flags", {.capacity = 256, .flags = 1U << 31}},
        {"STEPWISE", {.capacity = 256, .flags = QUADPOOL_STEPWISE}},
        {"min_block", {.capacity = 256, .min_block = 1}},
        {"min_block", {.capacity = 256, .min_block = 2}},
        {"min_block", {.capacity = 240, .min_block = 12}},
        {"min_block", {BUDDY_POOL, .capacity = 96, .min_block = 6, .max_block = 96}},
        {"min_block", {BUDDY_POOL, .capacity = 32, .min_block = 2, .max_block = 32}},
        {"max_block", {.capacity = 256, .max_block = 8}},
        {"max_block", {.capacity = 256, .max_block = 272}},
        {"max_block", {BUDDY_POOL, .capacity = 256}},
        {"max_block", {BUDDY_POOL, .capacity = 256, .max_block = 4}},
        {"max_block", {BUDDY_POOL, .capacity = 256, .max_block = 128}},
        {"max_block", {BUDDY_POOL, .capacity = 260, .max_block = 65}},
        {"memory", {.capacity = 128, .memory = buffer + 8}},
        {"memory", {.capacity = 128, .min_block = 64, .memory = buffer + 32}},
        {"memory",
         {BUDDY_POOL, .capacity = 96, .min_block = 24, .max_block = 96, .memory = buffer + 4}},
        {"bookkeeping", {.capacity = 256, .bookkeeping = buffer + 32}},
        {"bookkeeping", {.capacity = 256, .memory = buffer, .bookkeeping = buffer + 192}},
        {"bookkeeping", {.capacity = 128, .memory = buffer + 64, .bookkeeping = buffer}},
        {"memory", {.capacity = 256, .memory = (void *)(UINTPTR_MAX - 127)}},
        {"reserved", {.capacity = 256, .reserved[0] = 1}},
        {"reserved", {.capacity = 256, .reserved[3] = UINT64_C(1) << 63}},
        {"spare", {.capacity = 256, .spare = 1}},
        {"guaranteed", {.capacity = 256, .guaranteed = 16}},
    };
    for (size_t i = 0; i < COUNT(faults); i++)
        assert_refused(faults[i].config, faults[i].field);
}

TEST(no_configuration_is_a_bad_one, ONCE)
{
    ck_assert_ptr_nonnull(quadpool_config_error(NULL));
    ck_assert_uint_eq(quadpool_bookkeeping_size(NULL), 0);
    ASSERT_ERRNO(!quadpool_create(NULL), EINVAL);
}

TEST(capacity_alone_makes_an_exact_pool_of_16_byte_units, ONCE)
{
    open_config((struct quadpool_config){.capacity = 1000});
    ck_assert_uint_eq(stats_of(pool).capacity, 992);
    ck_assert_uint_eq(quadpool_good_size(pool, 1), 16);
    ck_assert_uint_eq(quadpool_good_size(pool, 33), 48);
    ASSERT_ERRNO(!quadpool_alloc(pool, 993, QUADPOOL_NOWAIT), E2BIG);
    require_all_free(pool, 992);
}

TEST(a_large_pool_has_caches_by_default, ONCE)
{
    open_config((struct quadpool_config){.capacity = 64 * MIB});
    for (unsigned i = 0; i < 10000; i++)
        give(take(UNIT));
    /* A sanitizer may want to see every call. */
    ck_assert(stats_of(pool).cached > 0 || needs_no_sanitizer());
}

TEST(max_block_bounds_a_request, EXACT)
{
    struct quadpool_config config = config_of(CAPACITY, 0);
    config.max_block = 1000;
    open_config(config);
    char *const block = take(1000);
    ASSERT_ERRNO(!quadpool_alloc(pool, 1001, QUADPOOL_FOREVER), E2BIG);
    ASSERT_ERRNO(!quadpool_realloc(pool, block, 2000), E2BIG);
}

TEST(the_pool_keeps_no_pointer_to_its_configuration, ALL)
{
    struct quadpool_config config = config_of(CAPACITY, 0);
    pool = quadpool_create(&config);
    scribble(&config, sizeof config, 1);
    require_all_free(pool, CAPACITY);
}

TEST_THAT(needs_64_bits, the_limit_is_two_to_the_31_min_blocks, ALL)
{
    struct quadpool_config config = config_of((size_t)(UINT64_C(4) << 31), 0);
    config.min_block = 4;
    config.max_block = MIB;
    ck_assert_ptr_null(quadpool_config_error(&config));
    config.capacity += variant_is(BUDDY) ? MIB : 4;
    assert_refused(config, "capacity");
}

TEST(a_pool_larger_than_the_address_space_is_refused, ALL)
{
    struct quadpool_config config = config_of(SIZE_MAX / 4 + 1, 0);
    config.min_block = config.capacity >> 10;
    config.capacity *= 3;
    ck_assert_ptr_null(quadpool_create(&config));
    ck_assert(errno == ENOMEM || (errno == EINVAL && quadpool_config_error(&config)));
}

/* Promise 4. Both regions end at a page that faults. */
TEST(a_pool_stays_inside_the_memory_and_bookkeeping_that_it_is_given, ALL)
{
    struct quadpool_config config = config_of(CAPACITY, 0);
    const size_t size = quadpool_bookkeeping_size(&config);
    const size_t room = (size / CAPACITY + 1) * CAPACITY;
    char *const region = map_memory(room + 3 * (size_t)CAPACITY, CAPACITY, PROT_NONE);
    char *const memory = region + room + CAPACITY;
    ck_assert_int_eq(mprotect(region, room, PROT_READ | PROT_WRITE), 0);
    ck_assert_int_eq(mprotect(memory, CAPACITY, PROT_READ | PROT_WRITE), 0);

    /* Neither has to be zeroed. */
    const size_t before = (room - size) / 64 * 64;
    fill(region, room, 1);
    fill(memory, CAPACITY, 2);
    config.bookkeeping = region + before;
    config.memory = memory;
    open_config(config);

    ck_assert_ptr_eq(base_of(pool), memory);
    warm_cache(UNIT);
    require_all_free(pool, UNIT);
    destroy_pool();
    ck_assert(is_filled(region, before, 1));
    ck_assert(
        is_filled(region + before + size, room - before - size, 1 + (unsigned)(before + size)));
    ck_assert(is_filled(memory, CAPACITY, 2));

    open_config(config);
    require_all_free(pool, CAPACITY);
}

TEST(a_pool_can_live_in_a_block_of_another, ALL)
{
    open_pool(MIB, 0);
    struct quadpool_config config = config_of(4 * KIB, 0);
    config.memory = take(config.capacity);
    quadpool *const inner = quadpool_create(&config);
    ck_assert_ptr_nonnull(inner);
    require_all_free(inner, SLOT);
    require_intact(pool);
    quadpool_destroy(inner);
    fill(config.memory, config.capacity, 0);
    give(config.memory);
    require_all_free(pool, MIB);
}

TEST(versions_agree, ONCE)
{
    char numbers[32];
    snprintf(numbers, sizeof numbers, "%d.%d.%d", QUADPOOL_VERSION_MAJOR, QUADPOOL_VERSION_MINOR,
             QUADPOOL_VERSION_PATCH);
    ck_assert_str_eq(QUADPOOL_VERSION, numbers);
    ck_assert_str_eq(QUADPOOL_VERSION, quadpool_version());
    ck_assert_str_eq(QUADPOOL_VERSION, PACKAGE_VERSION);
}

TEST(each_error_has_its_own_words, ONCE)
{
    static const int errors[] = {E2BIG, ECANCELED, ENOMEM, ETIMEDOUT, EINVAL, EPERM, 0, -12345};
    for (size_t i = 0; i < COUNT(errors); i++) {
        ck_assert_uint_gt(strlen(quadpool_strerror(errors[i])), 0);
        for (size_t j = 0; j < i; j++)
            ck_assert_str_ne(quadpool_strerror(errors[i]), quadpool_strerror(errors[j]));
    }
    ck_assert_str_ne(quadpool_strerror(E2BIG), strerror(E2BIG)); /* "Argument list too long" */
}

TEST(timeout_macros_count_nanoseconds, ONCE)
{
    ck_assert_int_eq(QUADPOOL_USEC(1 + 2), 3000);
    ck_assert_int_eq(QUADPOOL_MSEC(5000), INT64_C(5000000000));
    ck_assert_int_eq(QUADPOOL_SEC(86400), INT64_C(86400000000000));
    ck_assert_int_eq(QUADPOOL_SEC(0.5), 500000000);
    ck_assert_int_eq(QUADPOOL_MSEC(-1), -1000000);
}
