/* SPDX-License-Identifier: MIT */
/* Waiting without a thread. */
#include "others.h"

struct counted {
    struct quadpool_ticket ticket;
    atomic_uint wakes;
};

static void count_wake(struct quadpool_ticket *ticket)
{
    struct counted *const counted = ticket->arg;
    int state;

    REQUIRE(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state) == 0);
    REQUIRE(state == PTHREAD_CANCEL_DISABLE && ticket == &counted->ticket);
    counted->wakes++;
    errno = EIO;
}

static void *submit_with(struct counted *counted, struct quadpool_request request)
{
    memset(&counted->ticket, 0xa5, sizeof counted->ticket);
    counted->ticket.wake = count_wake;
    counted->ticket.arg = counted;
    counted->wakes = 0;
    return quadpool_submit(pool, &request, &counted->ticket);
}

static void queue_up(struct counted *counted, size_t size, int priority)
{
    ASSERT_ERRNO(
        !submit_with(counted, (struct quadpool_request){.size = size, .priority = priority}),
        EINPROGRESS);
}

static void *collect(struct counted *counted)
{
    return quadpool_collect(pool, &counted->ticket);
}

TEST(a_ticket_that_is_answered_at_once_has_ended_unwoken, ALL)
{
    struct counted counted;
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    give(submit_with(&counted, (struct quadpool_request){.size = UNIT}));
    ASSERT_ERRNO(!collect(&counted), EINVAL);
    ASSERT_ERRNO(!submit_with(&counted, (struct quadpool_request){.size = CAPACITY + 1}), E2BIG);
    ASSERT_ERRNO(!collect(&counted), EINVAL);
    ASSERT_ERRNO(!submit_with(&counted, (struct quadpool_request){.alignment = 3}), EINVAL);
    ASSERT_ERRNO(!collect(&counted), EINVAL);
    ASSERT_ERRNO(!quadpool_submit(pool, NULL, &counted.ticket), EINVAL);
    ASSERT_ERRNO(!quadpool_submit(pool, &(struct quadpool_request){0}, NULL), EINVAL);
    quadpool_close(pool);
    ASSERT_ERRNO(!submit_with(&counted, (struct quadpool_request){0}), ECANCELED);
    ASSERT_ERRNO(!collect(&counted), EINVAL);
    ck_assert_uint_eq(counted.wakes, 0);
}

TEST(a_free_answers_a_ticket_once_and_its_block_is_live_from_then_on, ALL)
{
    struct counted counted;
    open_full_pool(0);
    queue_up(&counted, SLOT, 0);
    ASSERT_ERRNO(!collect(&counted), EINPROGRESS);
    ck_assert_uint_eq(stats_of(pool).waiting, 1);
    ck_assert_uint_eq(stats_of(pool).waiting_bytes, SLOT);
    ck_assert_uint_eq(stats_of(pool).refusals, 0);

    errno = 0;
    give(slots[3]);
    ck_assert_int_eq(errno, 0);
    give(slots[2]);
    ck_assert_uint_eq(counted.wakes, 1);
    ck_assert_uint_eq(quadpool_usable_size(pool, slots[3]), SLOT);
    ck_assert_uint_eq(stats_of(pool).waiting + stats_of(pool).waiting_bytes, 0);
    ck_assert_uint_eq(stats_of(pool).waits, 1);
    require_intact(pool);
    ck_assert_ptr_eq(collect(&counted), slots[3]);
    ASSERT_ERRNO(!collect(&counted), EINVAL);
    quadpool_withdraw(pool, &counted.ticket);
    give(slots[3]);
}

TEST(a_ticket_needs_no_wake, ALL)
{
    struct quadpool_ticket ticket = {0};
    open_full_pool(0);
    ASSERT_ERRNO(!quadpool_collect(pool, &ticket), EINVAL);
    ASSERT_ERRNO(
        !quadpool_submit(pool, &(struct quadpool_request){.size = SLOT, .timeout_ns = -1}, &ticket),
        EINPROGRESS);
    give(slots[0]);
    ck_assert_ptr_eq(quadpool_collect(pool, &ticket), slots[0]);
}

TEST(another_pool_does_not_know_a_ticket, ALL)
{
    struct counted counted;
    const struct quadpool_config config = config_of(CAPACITY, 0);
    quadpool *const other = quadpool_create(&config);
    open_full_pool(0);
    queue_up(&counted, SLOT, 0);
    ASSERT_ERRNO(!quadpool_collect(other, &counted.ticket), EINVAL);
    quadpool_withdraw(other, &counted.ticket);
    quadpool_withdraw(pool, NULL);
    ASSERT_ERRNO(!quadpool_collect(pool, NULL), EINVAL);
    ASSERT_ERRNO(!collect(&counted), EINPROGRESS);

    /* Nor does the next at the same address. */
    open_full_pool(0);
    ASSERT_ERRNO(!collect(&counted), EINVAL);
    ck_assert_uint_eq(counted.wakes, 0);
    quadpool_destroy(other);
}

TEST(tickets_and_threads_wait_in_one_queue, ALL)
{
    for (unsigned flags = 0; flags <= QUADPOOL_FAIR; flags++) {
        struct counted first, third, urgent;
        struct waiter second;
        open_full_pool(flags);
        queue_up(&first, SLOT, 0);
        start_waiter(&second, SLOT, 0);
        queue_up(&third, SLOT, 0);
        queue_up(&urgent, SLOT, 1);
        give_slots(0, 3);
        ck_assert_ptr_eq(collect(&urgent), slots[0]);
        ck_assert_ptr_eq(collect(&first), slots[1]);
        ck_assert_ptr_eq(expect_block(&second), slots[2]);
        ck_assert_uint_eq(third.wakes, 0);
        give(slots[3]);
        ck_assert_ptr_eq(collect(&third), slots[3]);
    }
}

TEST(withdrawing_passes_on_a_turn_or_a_block, ALL)
{
    struct counted head, next, last;
    open_full_pool(QUADPOOL_FAIR);
    queue_up(&head, CAPACITY, 0);
    queue_up(&next, SLOT, 0);
    queue_up(&last, SLOT, 0);
    give(slots[0]);
    ck_assert_uint_eq(next.wakes, 0);
    quadpool_withdraw(pool, &head.ticket);
    ck_assert(head.wakes == 0 && next.wakes == 1 && last.wakes == 0);
    quadpool_withdraw(pool, &next.ticket);
    ck_assert_ptr_eq(collect(&last), slots[0]);
    ASSERT_ERRNO(!collect(&head), EINVAL);
    ASSERT_ERRNO(!collect(&next), EINVAL);
}

static void *drain(void *drained)
{
    REQUIRE(quadpool_drain(pool, QUADPOOL_FOREVER) == 0);
    *(atomic_bool *)drained = true;
    return NULL;
}

TEST(close_answers_tickets_and_drain_waits_for_their_end, ALL)
{
    struct counted served, refused, withdrawn;
    atomic_bool drained = false;
    open_full_pool(0);
    queue_up(&served, SLOT, 0);
    queue_up(&refused, SLOT, 0);
    queue_up(&withdrawn, SLOT, 0);
    give(slots[0]);
    quadpool_close(pool);
    quadpool_close(pool);
    ck_assert(served.wakes == 1 && refused.wakes == 1 && withdrawn.wakes == 1);
    give(collect(&served));
    give_slots(1, SLOTS);

    const pthread_t drainer = start_thread(drain, &drained);
    quadpool_reopen(pool);
    ASSERT_ERRNO(!collect(&refused), ECANCELED);
    ASSERT_ERRNO(quadpool_drain(pool, QUADPOOL_MSEC(1)) == -1, ETIMEDOUT);
    ck_assert(!drained);
    quadpool_withdraw(pool, &withdrawn.ticket);
    join_thread(drainer);
}

static void task_collect(void *counted)
{
    REQUIRE(collect(counted));
}

TEST(whoever_collects_a_block_owns_it, ALL)
{
    struct counted counted;
    struct actor collector;
    open_full_pool(QUADPOOL_OWNED);
    queue_up(&counted, SLOT, 0);
    give(slots[0]);
    start_actor(&collector);
    act(&collector, task_collect, &counted);
    ASSERT_ERRNO(quadpool_free(pool, slots[0]) == -1, EPERM);
    act(&collector, task_give, slots[0]);
    stop_actor(&collector);
}

static void collect_in_child(void *arg)
{
    struct counted *const tickets = arg;
    give_slots(1, SLOTS);
    give(collect(&tickets[0]));
    REQUIRE(quadpool_drain(pool, QUADPOOL_NOWAIT) == 0 && tickets[2].wakes == 0);
    REQUIRE(!collect(&tickets[1]) && errno == ECANCELED);
    REQUIRE(!collect(&tickets[2]) && errno == ECANCELED);
    require_all_free(pool, CAPACITY);
}

TEST(a_forked_child_forgets_the_tickets_that_have_no_block, ALL)
{
    struct counted tickets[3];
    open_full_pool(0);
    queue_up(&tickets[0], SLOT, 0);
    queue_up(&tickets[1], SLOT, 0);
    give(slots[0]);
    quadpool_close(pool);
    quadpool_reopen(pool);
    queue_up(&tickets[2], SLOT, 0);
    ck_assert_int_eq(status_of_child(collect_in_child, tickets), 0);
    give(slots[1]);
    ck_assert_ptr_eq(collect(&tickets[2]), slots[1]);
}
