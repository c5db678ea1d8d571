/* Closing, draining and destroying subpools, and what forks and exits do to them. */
#include "tenants.h"

TEST(closing_a_subpool_cancels_it_and_its_descendants_alone, ALL)
{
    struct waiter inside;
    struct pending deep;
    struct pending outside;
    open_full_pool(QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 8, 0);
    quadpool *const query = open_subpool(tenant, 8, 0);
    start_request_in(&inside, tenant,
                     (struct quadpool_request){.size = SLOT, .timeout_ns = QUADPOOL_FOREVER});
    queue_slots(&deep, query, 1);
    queue_slots(&outside, open_subpool(pool, 8, 0), 1);
    quadpool_close(tenant);
    expect_error(&inside, ECANCELED);
    ASSERT_ERRNO(!collect_from(&deep), ECANCELED);
    give_slots(0, 8);
    ck_assert_ptr_nonnull(collect_from(&outside));
    take(SLOT);
}

TEST(a_pool_is_closed_while_it_or_an_ancestor_is, ALL)
{
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 8, 0);
    quadpool *const query = open_subpool(tenant, 8, 0);
    warm_cache_of(query, UNIT);
    quadpool_close(pool);
    quadpool *const late = open_subpool(tenant, 8, 0);
    quadpool_reopen(query);
    ASSERT_ERRNO(!quadpool_alloc(query, UNIT, QUADPOOL_NOWAIT), ECANCELED);
    ASSERT_ERRNO(!quadpool_alloc(late, UNIT, QUADPOOL_NOWAIT), ECANCELED);
    quadpool_close(query);
    quadpool_reopen(pool);
    ASSERT_ERRNO(!quadpool_alloc(query, UNIT, QUADPOOL_NOWAIT), ECANCELED);
    take_from(late, UNIT);
}

TEST(what_a_closed_subpool_was_handed_goes_to_the_next, ALL)
{
    struct waiter waiter;
    struct pending next;
    open_full_pool(QUADPOOL_PARENT | QUADPOOL_FAIR);
    quadpool *const query = open_subpool(pool, 8, 0);
    start_request_in(&waiter, query,
                     (struct quadpool_request){.size = SLOT, .timeout_ns = QUADPOOL_FOREVER});
    queue_slots(&next, pool, 1);
    freeze(waiter.thread, NULL);
    give(slots[0]);
    ck_assert_uint_eq(stats_of(query).used, SLOT);
    quadpool_close(open_subpool(pool, 8, 0));
    ck_assert_uint_eq(next.wakes, 0);
    quadpool_close(query);
    ck_assert_ptr_eq(collect_from(&next), slots[0]);
    thaw();
    expect_error(&waiter, ECANCELED);
}

static void *drain_for_ever(void *subpool)
{
    REQUIRE(quadpool_drain(subpool, QUADPOOL_FOREVER) == 0);
    return NULL;
}

TEST(a_drain_waits_for_descendants_and_not_for_siblings, ALL)
{
    struct pending pending;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 8, 0);
    quadpool *const query = open_subpool(tenant, 1, 0);
    take_from(open_subpool(pool, 8, 0), SLOT);
    warm_cache_of(query, UNIT);
    ck_assert_int_eq(quadpool_drain(tenant, QUADPOOL_NOWAIT), 0);
    char *const block = take_from(query, SLOT);
    queue_slots(&pending, query, 1);
    quadpool_close(query);
    give_to(query, block);
    ASSERT_ERRNO(quadpool_drain(tenant, QUADPOOL_MSEC(1)) == -1, ETIMEDOUT);
    quadpool_withdraw(query, &pending.ticket);

    quadpool_reopen(query);
    warm_cache_of(query, UNIT);
    char *const last = take_from(query, UNIT);
    const pthread_t drainer = start_thread(drain_for_ever, tenant);
    AWAIT(stats_of(query).cached == 0);
    give_to(query, last);
    join_thread(drainer);
}

TEST(destroy_frees_just_the_blocks_of_a_subpool_and_its_descendants, ALL)
{
    enum { BLOCKS = 600 };
    static char *blocks[BLOCKS];
    open_pool(4 * MIB, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 4 * KIB, 16);
    quadpool *const pools[] = {pool, tenant, open_subpool(pool, 4 * KIB, 0),
                               open_subpool(tenant, 4 * KIB, 4)};
    size_t kept = 0;
    for (size_t i = 0; i < BLOCKS; i++) {
        blocks[i] = take_from(pools[i % COUNT(pools)], UNIT + i * 37 % SLOT_BYTES(2));
        fill(blocks[i], UNIT, (unsigned)i);
        kept += i % 2 == 0 ? quadpool_usable_size(pool, blocks[i]) : 0;
    }
    give_to(tenant, blocks[1]);
    quadpool_destroy(tenant);
    ck_assert_uint_eq(stats_of(pool).used, kept);
    for (size_t i = 0; i < BLOCKS; i++) {
        if (i % 2 == 1) {
            ASSERT_ERRNO(quadpool_free(pool, blocks[i]) == -1, EINVAL);
        } else {
            ck_assert(is_filled(blocks[i], UNIT, (unsigned)i));
            give(blocks[i]);
        }
    }
    take(4 * MIB);
}

TEST(destroy_withdraws_tickets_and_serves_those_who_wait_for_its_share, ALL)
{
    struct pending queued;
    struct pending granted;
    struct pending dismissed;
    struct pending next;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 8, 8);
    quadpool *const query = open_subpool(tenant, 1, 0);
    char *const block = take_from(query, SLOT);
    queue_slots(&dismissed, query, 1);
    quadpool_close(query);
    quadpool_reopen(query);
    queue_slots(&granted, query, 1);
    queue_slots(&queued, query, 1);
    give(block);
    queue_slots(&next, pool, SLOTS);
    quadpool_destroy(tenant);
    ck_assert(granted.wakes == 1 && queued.wakes == 0);
    give(collect_from(&next));
    ck_assert_int_eq(quadpool_drain(pool, QUADPOOL_NOWAIT), 0);
    ck_assert_uint_eq(stats_of(pool).waits, 4);
}

static quadpool *open_subpool_in_block_of(quadpool *parent, quadpool *lender)
{
    struct quadpool_config config = {.parent = parent, .capacity = CAPACITY};
    config.bookkeeping = quadpool_alloc_with(
        lender,
        &(struct quadpool_request){.size = quadpool_bookkeeping_size(&config), .alignment = 64});
    REQUIRE(config.bookkeeping);
    return quadpool_create(&config);
}

TEST(a_descendants_bookkeeping_may_lie_in_a_block_that_destroy_frees, ALL)
{
    open_pool(4 * MIB, QUADPOOL_PARENT | QUADPOOL_SCRUB);
    quadpool *const tenant = open_subpool(pool, 4 * KIB, 0);
    quadpool *const lender = open_subpool(tenant, KIB, 4);
    for (unsigned i = 0; i < 2; i++) {
        quadpool *const query = open_subpool_in_block_of(tenant, i == 0 ? tenant : lender);
        warm_cache_of(query, UNIT);
        take_from(open_subpool(query, 1, 1), SLOT);
    }
    quadpool_destroy(tenant);
    give(take(4 * MIB));
    open_subpool(open_subpool_in_block_of(pool, pool), 1, 0);
}

TEST(a_thread_may_exit_before_or_after_its_subpools_end, CACHED)
{
    struct actor early;
    struct actor late;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 8, 0);
    quadpool *const queries[] = {open_subpool(tenant, 8, 0), open_subpool(pool, 8, 0)};
    start_actor(&early);
    start_actor(&late);
    act(&early, task_warm_subpool, queries[0]);
    ck_assert_uint_gt(stats_of(pool).cached, 0);
    stop_actor(&early);
    ck_assert_uint_eq(stats_of(pool).cached, 0);
    act(&late, task_warm_subpool, queries[0]);
    act(&late, task_warm_subpool, queries[1]);
    quadpool_destroy(tenant);
    destroy_pool();
    stop_actor(&late);
}

static void task_use_copy(void *query)
{
    require_intact(pool);
    REQUIRE(stats_of(query).waiting == 0 && stats_of(query).waiting_bytes == 0);
    REQUIRE(room_in(query) == 0);
    quadpool_destroy(query);
    REQUIRE(quadpool_drain(pool, QUADPOOL_NOWAIT) == 0);
    take(CAPACITY);
}

TEST(a_forked_child_has_the_whole_family_without_its_threads, ALL)
{
    struct actor other;
    struct waiter waiter;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const query = open_subpool(pool, 1, 1);
    char *const block = take_from(query, SLOT);
    start_request_in(&waiter, query,
                     (struct quadpool_request){.size = SLOT, .timeout_ns = QUADPOOL_FOREVER});
    start_actor(&other);
    act(&other, task_warm_subpool, open_subpool(pool, 8, 0));
    ck_assert_int_eq(status_of_child(task_use_copy, query), 0);
    give(block);
    expect_block(&waiter);
    stop_actor(&other);
}
