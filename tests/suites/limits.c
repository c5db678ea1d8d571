/* A limit that changes while a pool is in use. */
#include "tenants.h"

static struct quadpool_request forever(size_t slot_count)
{
    return (struct quadpool_request){.size = slot_count * SLOT, .timeout_ns = QUADPOOL_FOREVER};
}

TEST(a_limit_is_exact_whatever_the_caches_hold, ALL)
{
    struct actor other;
    open_pool(CAPACITY, 0);
    ck_assert_uint_eq(stats_of(pool).limit, CAPACITY);
    start_actor(&other);
    act(&other, task_warm, NULL);
    warm_cache(SLOT);
    ck_assert_int_eq(quadpool_set_limit(pool, SLOT_BYTES(10) + UNIT - 1), 0);
    ck_assert_uint_eq(stats_of(pool).limit, SLOT_BYTES(10));
    ck_assert_uint_eq(fill_up(pool, NULL), 10);
    ASSERT_ERRNO(!quadpool_alloc(pool, 1, QUADPOOL_NOWAIT), ENOMEM);
    set_limit(pool, SLOTS);
    ck_assert_uint_eq(stats_of(pool).capacity, CAPACITY);
    ck_assert_uint_eq(fill_up(pool, NULL), SLOTS - 10);
    stop_actor(&other);
}

TEST(a_pool_over_its_limit_keeps_its_blocks_and_reuses_none, ALL)
{
    open_full_pool(0);
    fill(slots[0], SLOT, 1);
    give(slots[SLOTS - 1]);
    warm_cache(SLOT);
    set_limit(pool, 4);
    for (size_t live = SLOTS - 1; live > 4; live--) {
        give(slots[live - 1]);
        ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_NOWAIT), ENOMEM);
    }
    ck_assert(is_filled(slots[0], SLOT, 1));
    ck_assert_ptr_eq(quadpool_realloc(pool, slots[1], SLOT / 4), slots[1]);
    give(slots[0]);
    ck_assert_uint_eq(room_in(pool), 1);
}

TEST(a_pool_far_over_its_limit_starts_no_cache, CACHED)
{
    char *blocks[100];
    open_pool(CAPACITY, 0);
    take(SLOT_BYTES(16));
    for (size_t i = 0; i < COUNT(blocks); i++)
        blocks[i] = take(UNIT);
    set_limit(pool, 8);
    for (size_t i = 0; i < COUNT(blocks); i++)
        give(blocks[i]);
    ASSERT_ERRNO(!quadpool_alloc(pool, UNIT, QUADPOOL_NOWAIT), ENOMEM);
}

TEST(a_limit_outside_its_bounds_changes_nothing, ALL)
{
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 32, 0);
    quadpool *const query = open_subpool(tenant, 16, 8);
    open_subpool(tenant, 16, 4);
    ASSERT_ERRNO(quadpool_set_limit(pool, CAPACITY + 1) == -1, EINVAL);
    ASSERT_ERRNO(quadpool_set_limit(query, SLOT_BYTES(16) + 1) == -1, EINVAL);
    ASSERT_ERRNO(quadpool_set_limit(query, SLOT_BYTES(8) - 1) == -1, EINVAL);
    ASSERT_ERRNO(quadpool_set_limit(tenant, SLOT_BYTES(12) - 1) == -1, EINVAL);
    ASSERT_ERRNO(quadpool_set_limit(pool, SLOT_BYTES(12) - 1) == -1, EINVAL);
    ck_assert_uint_eq(room_in(query), 16);
    set_limit(pool, 12);
    ck_assert_uint_eq(room_in(query), 8);
    quadpool_destroy(tenant);
    set_limit(pool, 0);
    ASSERT_ERRNO(!quadpool_alloc(pool, 0, QUADPOOL_FOREVER), E2BIG);
}

TEST(every_call_over_the_limit_is_too_big_at_once, ALL)
{
    struct quadpool_request request = forever(4);
    struct quadpool_ticket ticket = {0};
    void *set[2];
    open_pool(CAPACITY, 0);
    char *const block = take(SLOT);
    set_limit(pool, 7);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT_BYTES(16), QUADPOOL_FOREVER), E2BIG);
    ASSERT_ERRNO(!quadpool_calloc(pool, 16, SLOT, QUADPOOL_FOREVER), E2BIG);
    ASSERT_ERRNO(!quadpool_realloc(pool, block, SLOT_BYTES(16)), E2BIG);
    ASSERT_ERRNO(quadpool_alloc_many(pool, &request, 2, NULL, set) == -1, E2BIG);
    request.keep_free = SLOT_BYTES(3) + 1;
    ASSERT_ERRNO(!quadpool_alloc_with(pool, &request), E2BIG);
    ASSERT_ERRNO(!quadpool_submit(pool, &request, &ticket), E2BIG);
    ck_assert_uint_eq(stats_of(pool).too_big, 6);
}

TEST(raising_a_limit_serves_those_who_wait, ALL)
{
    struct waiter waiter;
    struct pending pending;
    open_pool(CAPACITY, 0);
    set_limit(pool, 4);
    take(SLOT_BYTES(4));
    start_request(&waiter, forever(4));
    queue_slots(&pending, pool, 4);
    set_limit(pool, 7);
    ck_assert_uint_eq(stats_of(pool).waiting, 2);
    set_limit(pool, 12);
    expect_block(&waiter);
    ck_assert_ptr_nonnull(collect_from(&pending));
}

TEST(lowering_a_limit_fails_just_the_waiters_that_are_now_too_big, ALL)
{
    struct waiter big;
    struct waiter small;
    struct pending big_ticket;
    struct pending small_ticket;
    struct pending keeping;
    open_full_pool(0);
    start_request(&big, forever(16));
    start_request(&small, forever(4));
    queue_slots(&big_ticket, pool, 16);
    queue_slots(&small_ticket, pool, 4);
    queue_request(&keeping, pool,
                  (struct quadpool_request){.size = SLOT, .keep_free = SLOT_BYTES(8)});
    set_limit(pool, 8);
    expect_error(&big, E2BIG);
    ck_assert(big_ticket.wakes == 1 && keeping.wakes == 1 && small_ticket.wakes == 0);
    ASSERT_ERRNO(!collect_from(&big_ticket), E2BIG);
    ASSERT_ERRNO(!collect_from(&keeping), E2BIG);
    ck_assert_uint_eq(stats_of(pool).too_big, 3);
    ck_assert_uint_eq(stats_of(pool).waiting_bytes, SLOT_BYTES(8));
    give_slots(0, SLOTS);
    expect_block(&small);
    ck_assert_ptr_nonnull(collect_from(&small_ticket));
}

TEST(keep_free_counts_against_the_limit, ALL)
{
    const struct quadpool_request request = {.size = SLOT, .keep_free = SLOT_BYTES(3)};
    open_pool(CAPACITY, 0);
    set_limit(pool, 5);
    ck_assert(quadpool_alloc_with(pool, &request) && quadpool_alloc_with(pool, &request));
    ASSERT_ERRNO(!quadpool_alloc_with(pool, &request), ENOMEM);
}

TEST(a_block_that_moves_counts_only_its_growth, ALL)
{
    open_full_pool(0);
    give_slots(2, SLOTS);
    fill(slots[0], SLOT, 7);
    set_limit(pool, 5);
    quadpool_reset_stats(pool);
    char *const grown = quadpool_realloc(pool, slots[0], SLOT_BYTES(4));
    ck_assert(grown && grown != slots[0] && is_filled(grown, SLOT, 7));
    ck_assert_uint_eq(stats_of(pool).used, SLOT_BYTES(5));
    ck_assert_uint_eq(stats_of(pool).peak, SLOT_BYTES(5));
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[1], SLOT + 1), ENOMEM);
}

TEST(a_block_does_not_grow_in_place_past_the_limit, ALL)
{
    open_pool(CAPACITY, 0);
    char *const first = take(SLOT_BYTES(16));
    take(SLOT);
    char *const block = quadpool_realloc(pool, first, SLOT);
    set_limit(pool, 4);
    ASSERT_ERRNO(!quadpool_realloc(pool, block, SLOT_BYTES(4)), ENOMEM);
    set_limit(pool, 5);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, SLOT_BYTES(4)), block);
}

TEST(only_a_request_that_fails_for_want_of_one_piece_counts_as_fragmented, ALL)
{
    struct pending pending;
    open_full_pool(0);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT_BYTES(4), QUADPOOL_NOWAIT), ENOMEM);
    ck_assert_uint_eq(stats_of(pool).fragmented, 0);
    for (size_t i = 0; i < SLOTS; i += 2)
        give(slots[i]);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT_BYTES(4), QUADPOOL_NOWAIT), ENOMEM);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT_BYTES(4), 1), ETIMEDOUT);
    queue_slots(&pending, pool, 4);
    ck_assert_uint_eq(stats_of(pool).fragmented, 3);
    set_limit(pool, SLOTS / 2 + 3);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT_BYTES(4), QUADPOOL_NOWAIT), ENOMEM);
    ck_assert_uint_eq(stats_of(pool).fragmented, 3);
    quadpool_withdraw(pool, &pending.ticket);
}
