/* SPDX-License-Identifier: MIT */
/* Several blocks at once. */
#include "others.h"

enum { MOST = 8 };

struct set {
    struct quadpool_request request;
    size_t count;
    const size_t *sizes;
    void *blocks[MOST];
    pthread_t thread;
    int error;
};

static int take_set(struct set *set)
{
    memset(set->blocks, 0xa5, sizeof set->blocks);
    return quadpool_alloc_many(pool, &set->request, set->count, set->sizes, set->blocks);
}

static bool holds_nothing(const struct set *set)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->blocks[i])
            return false;
    return true;
}

#define ASSERT_SET_FAILS(set, error) ASSERT_ERRNO(take_set(set) == -1 && holds_nothing(set), error)

static void *wait_for_set(void *arg)
{
    struct set *const set = arg;
    set->error = take_set(set) == 0 ? 0 : errno;
    return NULL;
}

static void start_set(struct set *set, size_t count, size_t size)
{
    const size_t before = stats_of(pool).waiting;
    *set = (struct set){.request = {.size = size, .timeout_ns = QUADPOOL_FOREVER}, .count = count};
    set->thread = start_thread(wait_for_set, set);
    AWAIT(stats_of(pool).waiting > before);
}

TEST(each_block_has_its_own_size_and_is_freed_on_its_own, ALL)
{
    static const size_t sizes[] = {100, 0, 5000, 16, 1025};
    struct set set = {.request.size = SIZE_MAX, .count = COUNT(sizes), .sizes = sizes};
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    ck_assert_int_eq(take_set(&set), 0);
    for (size_t i = 0; i < set.count; i++) {
        ck_assert_uint_eq(quadpool_usable_size(pool, set.blocks[i]),
                          quadpool_good_size(pool, sizes[i]));
        give(set.blocks[i]);
    }
    require_all_free(pool, CAPACITY);
}

TEST(sizes_are_rounded_up_to_the_alignment, ALL)
{
    struct set set = {.request = {.size = 1, .alignment = 16 * KIB}, .count = 4};
    open_pool(CAPACITY, 0);
    ck_assert_int_eq(take_set(&set), 0);
    for (size_t i = 0; i < set.count; i++) {
        ck_assert_uint_eq((uintptr_t)set.blocks[i] % (16 * KIB), 0);
        ck_assert_uint_eq(quadpool_usable_size(pool, set.blocks[i]), 16 * KIB);
    }
    set.count = 5;
    ASSERT_SET_FAILS(&set, E2BIG);
}

TEST(a_set_that_can_never_be_served_fails_at_once, ALL)
{
    static const size_t huge[] = {UNIT, SIZE_MAX};
    open_pool(CAPACITY, 0);
    struct set set = {.request = {.size = CAPACITY / 4, .timeout_ns = QUADPOOL_FOREVER},
                      .count = 5};
    ASSERT_SET_FAILS(&set, E2BIG);
    set.count = 4;
    set.request.keep_free = 1;
    ASSERT_SET_FAILS(&set, E2BIG);
    set.count = 2;
    set.sizes = huge;
    ASSERT_SET_FAILS(&set, E2BIG);
    ck_assert_uint_eq(stats_of(pool).too_big, 3);
    set.request.alignment = 3;
    ASSERT_SET_FAILS(&set, EINVAL);
    ASSERT_ERRNO(quadpool_alloc_many(pool, &(struct quadpool_request){0}, 1, NULL, NULL) == -1,
                 EINVAL);

    quadpool_close(pool);
    set = (struct set){.count = 2};
    ASSERT_SET_FAILS(&set, ECANCELED);
    ck_assert_int_eq(quadpool_alloc_many(pool, &set.request, 0, NULL, NULL), 0);
}

TEST(a_refusal_takes_nothing_and_leaves_no_trace_in_the_peak, ALL)
{
    static const size_t sizes[] = {SLOT, SLOT, 4 * KIB};
    struct set set = {.count = COUNT(sizes), .sizes = sizes};
    open_full_pool(0);
    for (size_t i = 0; i < 8; i++)
        give(slots[2 * i]);
    quadpool_trim(pool);
    quadpool_reset_stats(pool);
    ASSERT_SET_FAILS(&set, ENOMEM);
    set.request.timeout_ns = QUADPOOL_MSEC(1);
    ASSERT_SET_FAILS(&set, ETIMEDOUT);
    ck_assert_uint_eq(stats_of(pool).peak, CAPACITY - 8 * SLOT);
    ck_assert_uint_eq(stats_of(pool).refusals + stats_of(pool).timeouts, 2);
}

TEST(a_set_holds_nothing_while_it_waits, ALL)
{
    struct set set;
    open_full_pool(0);
    start_set(&set, 3, SLOT);
    ck_assert_uint_eq(stats_of(pool).waiting_bytes, 3 * KIB);
    give(slots[0]);
    give(slots[10]);
    ck_assert_uint_eq(stats_of(pool).used, CAPACITY - 2 * SLOT);
    give(take(SLOT));
    give(slots[20]);
    join_thread(set.thread);
    ck_assert_int_eq(set.error, 0);
    for (size_t i = 0; i < set.count; i++)
        ck_assert_ptr_eq(set.blocks[i], slots[10 * i]);
}

TEST(a_set_that_has_been_granted_is_given_back_whole, ALL)
{
    struct set set;
    open_full_pool(QUADPOOL_FAIR);
    start_set(&set, 3, SLOT);
    freeze(set.thread, NULL);
    give_slots(0, 3);
    for (size_t i = 0; i < 3; i++)
        ASSERT_ERRNO(quadpool_free(pool, slots[i]) == -1, EINVAL);
    require_intact(pool);
    quadpool_close(pool);
    ck_assert_uint_eq(stats_of(pool).used, CAPACITY - 3 * SLOT);
    thaw();
    join_thread(set.thread);
    ck_assert(set.error == ECANCELED && holds_nothing(&set));
}

TEST(a_cancelled_set_holds_nothing, ALL)
{
    struct set set;
    open_full_pool(0);
    give_slots(0, 2);
    start_set(&set, 3, SLOT);
    ck_assert(pthread_cancel(set.thread) == 0 && join_thread(set.thread) == PTHREAD_CANCELED);
    ck_assert(holds_nothing(&set));
    ck_assert_uint_eq(stats_of(pool).waiting, 0);
}

static void *work_with_three_buffers(void *unused)
{
    for (unsigned round = 0; round < 200; round++) {
        struct set set = {.request = {.size = 4 * KIB, .timeout_ns = QUADPOOL_FOREVER}, .count = 3};
        REQUIRE(take_set(&set) == 0);
        for (size_t i = 0; i < set.count; i++)
            give(set.blocks[i]);
    }
    return unused;
}

TEST(four_tasks_that_each_need_three_buffers_of_eight_all_finish, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        struct quadpool_config config = config_of(32 * KIB, flags);
        pthread_t tasks[4];
        config.max_block = 4 * KIB;
        open_config(config);
        for (size_t i = 0; i < COUNT(tasks); i++)
            tasks[i] = start_thread(work_with_three_buffers, NULL);
        for (size_t i = 0; i < COUNT(tasks); i++)
            join_thread(tasks[i]);
        require_all_free(pool, 4 * KIB);
    }
}
