/* SPDX-License-Identifier: MIT */
/* What a long queue costs, and whom it hands blocks to. */
#include "meter.h"

#include "others.h"
#include "workloads.h"

static struct quadpool_ticket *queue_many(size_t count, struct quadpool_request request)
{
    struct quadpool_ticket *const tickets = calloc(count, sizeof *tickets);
    REQUIRE(tickets);
    for (size_t i = 0; i < count; i++)
        REQUIRE(!quadpool_submit(pool, &request, &tickets[i]) && errno == EINPROGRESS);
    return tickets;
}

static uint64_t steps_for_pairs_beside(size_t count, struct quadpool_request request)
{
    /* Every free slot is misaligned, and the first has room for the pairs. */
    open_full_pool(0);
    for (size_t slot = 1; slot < SLOTS; slot += 2)
        give(slots[slot]);

    struct quadpool_ticket *const tickets = queue_many(count, request);
    for (unsigned round = 0; round < 2; round++) {
        reset_meter();
        for (size_t i = 0; i < 100; i++)
            give(take(UNIT));
    }
    const uint64_t steps = meter().steps;
    ck_assert_uint_eq(stats_of(pool).waiting, count);
    destroy_pool();
    free(tickets);
    return steps;
}

TEST(a_call_visits_none_of_the_waiters_that_cannot_be_served, ALL)
{
    static const struct quadpool_request requests[] = {{.size = 4 * KIB},
                                                       {.size = SLOT, .keep_free = CAPACITY / 2},
                                                       {.size = 256, .alignment = 2 * KIB}};
    for (size_t i = 0; i < COUNT(requests); i++)
        ASSERT_AT_MOST(steps_for_pairs_beside(5000, requests[i]),
                       steps_for_pairs_beside(0, requests[i]));
}

static uint64_t steps_for_mixed_tickets(size_t count)
{
    struct choices choices = {.seed = 1};
    struct quadpool_ticket *const tickets = calloc(count, sizeof *tickets);
    REQUIRE(tickets);
    open_pool(256 * MIB, count % 2 ? QUADPOOL_FAIR : 0);
    char *const everything = take(256 * MIB);

    reset_meter();
    for (size_t i = 0; i < count; i++) {
        const struct quadpool_request request = {.size = 1 + choose(&choices, SLOT),
                                                 .alignment = (size_t)16 << 2 * choose(&choices, 2),
                                                 .keep_free = SLOT * choose(&choices, 2),
                                                 .priority = (int)choose(&choices, 10)};
        REQUIRE(!quadpool_submit(pool, &request, &tickets[i]));
    }
    for (size_t i = 0; i < count; i += 3)
        quadpool_withdraw(pool, &tickets[i]);
    give(everything);
    for (size_t i = 0; i < count; i++)
        REQUIRE((quadpool_collect(pool, &tickets[i]) == NULL) == (i % 3 == 0));
    free(tickets);
    return meter().steps;
}

TEST(ten_times_the_tickets_cost_about_ten_times_the_steps, EXACT_UNCACHED | BUDDY_CACHED)
{
    ASSERT_AT_MOST(steps_for_mixed_tickets(50000), 14 * steps_for_mixed_tickets(5000));
    ASSERT_AT_MOST(steps_for_mixed_tickets(50001), 14 * steps_for_mixed_tickets(5001));
}

TEST(an_aligned_request_uses_any_free_block_that_has_room, ALL)
{
    const struct quadpool_request request = {.size = 256, .alignment = 4 * KIB};
    struct quadpool_ticket ticket = {0};
    open_full_pool(0);
    give_slots(1, 3);
    give(slots[8]);
    ck_assert_ptr_eq(quadpool_alloc_with(pool, &request), slots[8]);

    /* So does one that waits, and whose class has found every free block unfit. */
    ASSERT_ERRNO(!quadpool_submit(pool, &request, &ticket), EINPROGRESS);
    give(slots[5]);
    give(slots[13]);
    ASSERT_ERRNO(!quadpool_collect(pool, &ticket), EINPROGRESS);
    give(slots[12]);
    ck_assert_ptr_eq(quadpool_collect(pool, &ticket), slots[12]);
}

/* Returns how many slots are handed to old waiters that cannot run, with a ticket before them. */
static size_t slots_handed_to_stalled_threads(unsigned flags)
{
    struct waiter waiters[8];
    struct quadpool_ticket tickets[8] = {{0}};

    open_pool(CAPACITY, flags);
    char *const everything = take(CAPACITY);
    for (size_t i = 0; i < COUNT(tickets); i++)
        REQUIRE(!quadpool_submit(pool, &(struct quadpool_request){.size = SLOT}, &tickets[i]));
    for (size_t i = 0; i < COUNT(waiters); i++)
        start_waiter(&waiters[i], SLOT, 0);
    const int64_t queued = now_ns();
    AWAIT(now_ns() - queued > QUADPOOL_MSEC(2));

    for (size_t i = 0; i < COUNT(waiters); i++)
        freeze(waiters[i].thread, NULL);
    give(everything);
    const size_t handed = stats_of(pool).used / SLOT - COUNT(tickets);
    require_intact(pool);
    thaw();
    for (size_t i = 0; i < COUNT(waiters); i++)
        expect_block(&waiters[i]);
    for (size_t i = 0; i < COUNT(tickets); i++)
        REQUIRE(quadpool_collect(pool, &tickets[i]));
    return handed;
}

TEST(only_a_fair_pool_hands_blocks_to_any_number_of_threads_that_have_not_run, ALL)
{
    ck_assert_uint_eq(slots_handed_to_stalled_threads(QUADPOOL_FAIR), 8);
    ck_assert_uint_gt(slots_handed_to_stalled_threads(0), 0);
    ck_assert_uint_le(slots_handed_to_stalled_threads(0), 2);
}
