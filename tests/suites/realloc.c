/* Resizing. */
#include "others.h"

TEST(a_null_block_is_allocated_without_waiting, ALL)
{
    open_pool(CAPACITY, 0);
    ck_assert_uint_eq(quadpool_usable_size(pool, quadpool_realloc(pool, NULL, CAPACITY)), CAPACITY);
    ASSERT_ERRNO(!quadpool_realloc(pool, NULL, 1), ENOMEM);
    ASSERT_ERRNO(!quadpool_realloc(pool, NULL, CAPACITY + 1), E2BIG);
}

TEST(size_zero_does_not_free, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(SLOT);
    char *const block = take(SLOT);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, 0), block);
    ck_assert_uint_eq(quadpool_usable_size(pool, block), UNIT);
    ck_assert_uint_eq(stats_of(pool).used, UNIT);
    give(block);
    require_all_free(pool, CAPACITY);
}

TEST(contents_survive_growing_and_shrinking, ALL)
{
    open_pool(MIB, 0);
    size_t size = 1;
    char *block = take(size);
    for (; size < CAPACITY; size *= 3) {
        const size_t usable = quadpool_usable_size(pool, block);
        fill(block, usable, 7);
        take(size); /* often in the way */
        block = quadpool_realloc(pool, block, 3 * size);
        ck_assert(block && is_filled(block, usable < 3 * size ? usable : 3 * size, 7));
    }
    fill(block, size, 8);
    for (; size; size /= 3) {
        ck_assert_ptr_eq(quadpool_realloc(pool, block, size), block);
        ck_assert(is_filled(block, size, 8));
    }
}

TEST(shrinking_needs_neither_room_nor_an_open_pool, ALL)
{
    open_full_pool(0);
    fill(slots[5], SLOT, 1);
    quadpool_close(pool);
    ck_assert_ptr_eq(quadpool_realloc(pool, slots[5], SLOT), slots[5]);
    ck_assert_ptr_eq(quadpool_realloc(pool, slots[5], SLOT / 4), slots[5]);
    ck_assert(is_filled(slots[5], SLOT / 4, 1));
    ck_assert_uint_eq(stats_of(pool).used, CAPACITY - 3 * SLOT / 4);
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[5], SLOT / 4 + 1), ECANCELED);
}

TEST(waiters_get_what_a_shrink_trims_off, ALL)
{
    open_full_pool(0);
    struct waiter waiters[3];
    for (size_t i = 0; i < COUNT(waiters); i++)
        start_waiter(&waiters[i], SLOT / 4, 0);
    ck_assert_ptr_eq(quadpool_realloc(pool, slots[9], SLOT / 4), slots[9]);
    for (size_t i = 0; i < COUNT(waiters); i++)
        expect_block(&waiters[i]);
    ck_assert_uint_eq(stats_of(pool).used, CAPACITY);
}

TEST(a_move_frees_the_old_block, ALL)
{
    open_full_pool(0);
    give_slots(4, 8);
    fill(slots[0], SLOT, 3);
    ck_assert_ptr_eq(quadpool_realloc(pool, slots[0], 4 * KIB), slots[4]);
    ck_assert(is_filled(slots[4], SLOT, 3));
    ck_assert_uint_eq(quadpool_usable_size(pool, slots[0]), 0);
    ck_assert_ptr_eq(take(SLOT), slots[0]);
}

TEST(a_failure_leaves_the_block_as_it_was, ALL)
{
    open_full_pool(0);
    fill(slots[0], SLOT, 1);
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[0], SLOT + 1), ENOMEM);
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[0], CAPACITY + 1), E2BIG);
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[0], SIZE_MAX), E2BIG);
    ck_assert_uint_eq(quadpool_usable_size(pool, slots[0]), SLOT);
    ck_assert(is_filled(slots[0], SLOT, 1));
    ck_assert_uint_eq(stats_of(pool).waits, 0);
}

TEST(growth_takes_just_enough_of_a_free_neighbour, EXACT)
{
    open_full_pool(0);
    give_slots(11, 14);
    fill(slots[10], SLOT, 1);
    ck_assert_ptr_eq(quadpool_realloc(pool, slots[10], 3 * KIB + 1), slots[10]);
    ck_assert_uint_eq(quadpool_usable_size(pool, slots[10]), 3 * KIB + UNIT);
    ck_assert_ptr_eq(quadpool_realloc(pool, slots[10], 4 * KIB), slots[10]);
    ck_assert(is_filled(slots[10], SLOT, 1));
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[10], 4 * KIB + 1), ENOMEM);
}

TEST(growth_prefers_its_neighbour_to_a_move, EXACT)
{
    open_pool(MIB, 0);
    char *const hole = take(MIB / 2);
    char *const block = take(MIB / 4);
    give(hole);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, MIB / 2), block);
}

TEST(growth_reaches_into_what_caches_hold, EXACT)
{
    open_pool(CAPACITY, 0);
    char *const block = take(CAPACITY / 2);
    ck_assert_ptr_eq(block, base_of(pool));
    struct actor hoarder;
    start_actor(&hoarder);
    act(&hoarder, task_warm, NULL);
    warm_cache(100);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, CAPACITY), block);
    stop_actor(&hoarder);
}

TEST(growth_does_not_overtake_in_a_fair_pool, ALL)
{
    open_full_pool(QUADPOOL_FAIR);
    struct waiter head;
    start_waiter(&head, CAPACITY, 0);
    give_slots(1, SLOTS);
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[0], 4 * KIB), ENOMEM);
    give(slots[0]);
    expect_block(&head);
}
