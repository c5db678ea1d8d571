/* SPDX-License-Identifier: MIT */
/* A block's own memory counts as room, and a block may wait to grow. */
#include "others.h"

TEST(a_block_slides_down_over_the_memory_before_it, EXACT)
{
    static const unsigned flags[] = {0, QUADPOOL_SCRUB | QUADPOOL_OWNED};
    for (size_t i = 0; i < COUNT(flags); i++) {
        open_pool(1000 * KIB, flags[i]);
        char *const before = take(350 * KIB);
        char *const block = take(400 * KIB);
        give(before);
        fill(block, 400 * KIB, 1);
        ck_assert_ptr_eq(quadpool_realloc(pool, block, 700 * KIB), before);
        ck_assert(is_filled(before, 400 * KIB, 1));
        ck_assert(!flags[i] || peek_is_zero(before + 400 * KIB, 600 * KIB));
        ck_assert_uint_eq(stats_of(pool).used, 700 * KIB);
        ASSERT_ERRNO(quadpool_free(pool, block) == -1, EINVAL);
        give(before);
    }
}

TEST(a_buddy_block_grows_into_its_ancestor, BUDDY)
{
    for (size_t place = 0; place < 16; place++) {
        open_full_pool(0);
        give_slots(0, place);
        give_slots(place + 1, 16);
        fill(slots[place], SLOT, 2);
        ck_assert_ptr_eq(quadpool_realloc(pool, slots[place], 4 * KIB + 1), slots[0]);
        ck_assert(is_filled(slots[0], SLOT, 2));
        ck_assert_uint_eq(quadpool_usable_size(pool, slots[0]), 16 * KIB);
    }
}

TEST(and_stays_where_it_is_although_it_could_move, BUDDY)
{
    struct quadpool_config config = config_of(4 * MIB, 0);
    config.max_block = MIB;
    open_config(config);
    char *const block = take(256 * KIB);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, 256 * KIB + 1), block);
}

static void *realloc_with(void *block, struct quadpool_request request)
{
    return quadpool_realloc_with(pool, block, &request);
}

TEST(a_block_that_is_long_enough_and_aligned_needs_nothing, ALL)
{
    open_full_pool(0);
    quadpool_close(pool);
    const struct quadpool_request request = {
        .size = 256, .alignment = 4 * KIB, .keep_free = SIZE_MAX};
    ck_assert_ptr_eq(realloc_with(slots[4], request), slots[4]);
    ck_assert_uint_eq(quadpool_usable_size(pool, slots[4]), 256);
    ASSERT_ERRNO(!realloc_with(slots[5], (struct quadpool_request){.alignment = 4 * KIB}),
                 ECANCELED);
    ASSERT_ERRNO(!realloc_with(slots[5], (struct quadpool_request){.alignment = 3}), EINVAL);
    ASSERT_ERRNO(!realloc_with(slots[5] + UNIT, request), EINVAL);
    ASSERT_ERRNO(!realloc_with(NULL, (struct quadpool_request){0}), ECANCELED);
    ASSERT_ERRNO(!quadpool_realloc_with(pool, slots[5], NULL), EINVAL);
}

TEST(a_block_moves_within_itself_to_be_aligned, EXACT)
{
    open_full_pool(0);
    give_slots(1, 7);
    char *const block = take(6 * KIB);
    fill(block, 6 * KIB, 3);
    ck_assert_ptr_eq(
        realloc_with(block, (struct quadpool_request){.size = 2 * KIB, .alignment = 4 * KIB}),
        slots[4]);
    ck_assert(is_filled(slots[4], 2 * KIB, 3));
    ck_assert_uint_eq(stats_of(pool).used, CAPACITY - 4 * KIB);
}

TEST(keep_free_does_not_hold_back_a_block_that_moves_only_to_be_aligned, EXACT)
{
    open_full_pool(0);
    give_slots(1, 7);
    const struct quadpool_request request = {
        .size = 2 * KIB, .alignment = 4 * KIB, .keep_free = 3 * KIB};
    ck_assert_ptr_eq(realloc_with(take(6 * KIB), request), slots[4]);
}

TEST(keep_free_counts_only_the_growth, ALL)
{
    open_full_pool(0);
    give_slots(4, 8);
    struct quadpool_request request = {.size = 4 * KIB, .keep_free = SLOT + 1};
    ASSERT_ERRNO(!realloc_with(slots[0], request), ENOMEM);
    request.keep_free = SLOT;
    ck_assert_ptr_eq(realloc_with(slots[0], request), slots[4]);
    request.size = CAPACITY;
    ASSERT_ERRNO(!realloc_with(slots[4], request), E2BIG);
}

/* ---- Waiting ---- */

struct grower {
    pthread_t thread;
    char *block, *result;
    int error;
};

static void *grow(void *arg)
{
    struct grower *const grower = arg;
    grower->result = realloc_with(
        grower->block, (struct quadpool_request){.size = 4 * KIB, .timeout_ns = QUADPOOL_FOREVER});
    grower->error = errno;
    return NULL;
}

static void start_grower(struct grower *grower, char *block)
{
    fill(block, SLOT, 4);
    grower->block = block;
    grower->thread = start_thread(grow, grower);
    AWAIT(stats_of(pool).waiting == 1);
}

/* The slot that grows, and the first of the four that it comes to have. */
static const struct {
    size_t from, to;
} ways[] = {{0, 0}, {2, 0}, {3, 0}, {9, 4}};

static void make_room(size_t way)
{
    for (size_t slot = ways[way].to; slot < ways[way].to + 4; slot++)
        if (slot != ways[way].from)
            give(slots[slot]);
}

static void require_as_it_was(char *block)
{
    REQUIRE(quadpool_usable_size(pool, block) == SLOT && is_filled(block, SLOT, 4));
    require_intact(pool);
}

TEST(a_block_waits_to_grow_in_place_to_slide_or_to_move, ALL)
{
    for (size_t i = 0; i < 2 * COUNT(ways); i++) {
        struct grower grower;
        open_full_pool(i % 2 ? QUADPOOL_FAIR : 0);
        start_grower(&grower, slots[ways[i / 2].from]);
        ck_assert_uint_eq(stats_of(pool).waiting_bytes, 3 * KIB);
        make_room(i / 2);
        join_thread(grower.thread);
        ck_assert_ptr_eq(grower.result, slots[ways[i / 2].to]);
        ck_assert(is_filled(grower.result, SLOT, 4));
        ck_assert_uint_eq(quadpool_usable_size(pool, grower.result), 4 * KIB);
    }
}

static void task_require_as_it_was(void *block)
{
    require_as_it_was(block);
}

TEST(a_close_or_a_fork_after_the_grant_leaves_the_block_as_it_was, ALL)
{
    for (size_t way = 0; way < COUNT(ways); way++) {
        struct grower grower;
        open_full_pool(QUADPOOL_FAIR);
        start_grower(&grower, slots[ways[way].from]);
        freeze(grower.thread, NULL);
        make_room(way);
        ck_assert_uint_eq(stats_of(pool).used, CAPACITY);
        require_intact(pool);
        ck_assert_int_eq(status_of_child(task_require_as_it_was, grower.block), 0);
        quadpool_close(pool);
        thaw();
        join_thread(grower.thread);
        ck_assert(!grower.result && grower.error == ECANCELED);
        require_as_it_was(grower.block);
    }
}

TEST(so_do_a_timeout_and_a_cancellation, ALL)
{
    struct grower grower;
    open_full_pool(0);
    start_grower(&grower, slots[1]);
    ck_assert(pthread_cancel(grower.thread) == 0 && join_thread(grower.thread) == PTHREAD_CANCELED);
    require_as_it_was(slots[1]);
    ASSERT_ERRNO(!realloc_with(slots[1], (struct quadpool_request){.size = 4 * KIB,
                                                                   .timeout_ns = QUADPOOL_MSEC(1)}),
                 ETIMEDOUT);
    require_as_it_was(slots[1]);
    give(slots[1]);
}

TEST(no_other_call_can_have_a_block_that_waits, UNCACHED)
{
    struct grower grower;
    open_full_pool(0);
    start_grower(&grower, slots[0]);
    ASSERT_ERRNO(quadpool_free(pool, slots[0]) == -1, EINVAL);
    make_room(0);
    join_thread(grower.thread);
    give(grower.result);
}
