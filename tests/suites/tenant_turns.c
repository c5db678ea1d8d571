/* Whose turn it is among the subpools of a fair pool. */
#include "tenants.h"

static void open_fair_family(void)
{
    open_pool(CAPACITY, QUADPOOL_PARENT | QUADPOOL_FAIR);
}

TEST(a_request_at_its_limit_is_in_the_way_only_within_that_subpool, ALL)
{
    struct pending big;
    struct pending behind;
    open_fair_family();
    quadpool *const tenant = open_subpool(pool, 6, 0);
    quadpool *const query = open_subpool(tenant, SLOTS, 0);
    quadpool *const cousin = open_subpool(tenant, SLOTS, 0);
    quadpool *const other = open_subpool(pool, 8, 0);
    char *const block = take_from(query, SLOT_BYTES(4));
    warm_cache_of(cousin, UNIT);
    queue_slots(&big, query, 4);
    ASSERT_ERRNO(!quadpool_alloc(cousin, UNIT, QUADPOOL_NOWAIT), ENOMEM);
    queue_slots(&behind, cousin, 1);
    ck_assert_uint_eq(room_in(other), 8);
    give(take(SLOT));
    ck_assert_ptr_nonnull(
        quadpool_alloc_with(cousin, &(struct quadpool_request){.size = SLOT, .priority = 1}));
    ck_assert_uint_eq(behind.wakes, 0);
    give(block);
    ck_assert(collect_from(&big) && collect_from(&behind));
}

TEST(a_request_that_the_root_holds_back_is_in_the_way_of_all, ALL)
{
    struct pending big;
    open_fair_family();
    quadpool *const query = open_subpool(pool, SLOTS, 0);
    quadpool *const other = open_subpool(pool, SLOTS, 0);
    char *const block = take(UNIT);
    warm_cache_of(other, UNIT);
    queue_slots(&big, query, SLOTS);
    ASSERT_ERRNO(!quadpool_alloc(other, UNIT, QUADPOOL_NOWAIT), ENOMEM);
    give(block);
    ck_assert_ptr_nonnull(collect_from(&big));
}

TEST(a_request_gets_in_others_way_once_its_limit_allows_it, ALL)
{
    struct pending big;
    open_fair_family();
    quadpool *const query = open_subpool(pool, SLOTS, 0);
    quadpool *const other = open_subpool(pool, SLOTS, 0);
    char *const own = take_from(query, UNIT);
    take(UNIT);
    queue_slots(&big, query, SLOTS);
    warm_cache_of(other, UNIT);
    give(own);
    ASSERT_ERRNO(!quadpool_alloc(other, UNIT, QUADPOOL_NOWAIT), ENOMEM);
    quadpool_withdraw(query, &big.ticket);
    take_from(other, UNIT);
}

TEST(a_request_within_a_guarantee_waits_its_turn_only_there, ALL)
{
    struct pending outside;
    struct pending beyond;
    struct pending within;
    char *blocks[SLOTS];
    open_fair_family();
    quadpool *const tenant = open_subpool(pool, SLOTS, 4);
    quadpool *const query = open_subpool(tenant, SLOTS, 0);
    take(SLOT_BYTES(16));
    queue_slots(&outside, pool, SLOTS);
    ck_assert_uint_eq(fill_up(query, blocks), 4);
    queue_slots(&within, query, 1);
    give(blocks[0]);
    ck_assert_ptr_nonnull(collect_from(&within));

    give(blocks[1]);
    queue_slots(&beyond, tenant, 4);
    queue_slots(&within, query, 1);
    quadpool_withdraw(tenant, &beyond.ticket);
    ck_assert_ptr_nonnull(collect_from(&within));
    quadpool_withdraw(pool, &outside.ticket);
}

TEST(a_request_within_a_guarantee_is_in_the_way_beyond_a_limit_that_holds_another, ALL)
{
    struct pending at_limit;
    struct pending guaranteed;
    open_full_pool(QUADPOOL_PARENT | QUADPOOL_FAIR);
    for (size_t i = 0; i < SLOTS; i += 2)
        give(slots[i]);
    quadpool *const tenant = open_subpool(pool, 4, 0);
    quadpool *const query = open_subpool(tenant, 4, 4);
    queue_slots(&at_limit, tenant, 1);
    give(take(SLOT));
    queue_slots(&guaranteed, query, 4);
    ASSERT_ERRNO(!quadpool_alloc(pool, SLOT, QUADPOOL_NOWAIT), ENOMEM);
    quadpool_destroy(tenant);
}

TEST(turns_go_by_priority_and_arrival_across_subpools, ALL)
{
    static const int priorities[] = {0, 0, 5, 0};
    static const size_t order[] = {2, 0, 1, 3};
    struct pending pending[COUNT(order)];
    for (unsigned fair = 0; fair < 2; fair++) {
        open_full_pool(QUADPOOL_PARENT | (fair ? QUADPOOL_FAIR : 0));
        quadpool *const tenant = open_subpool(pool, 8, 0);
        quadpool *const pools[] = {open_subpool(tenant, 8, 0), pool, open_subpool(pool, 8, 0),
                                   tenant};
        for (size_t i = 0; i < COUNT(pools); i++)
            queue_request(&pending[i], pools[i],
                          (struct quadpool_request){.size = SLOT, .priority = priorities[i]});
        for (size_t i = 0; i < COUNT(order); i++) {
            give(slots[i]);
            ck_assert_ptr_eq(collect_from(&pending[order[i]]), slots[i]);
        }
    }
}

TEST(a_siblings_cache_does_not_let_a_lower_priority_go_first, EXACT_CACHED)
{
    struct pending high;
    struct pending low;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const query = open_subpool(pool, SLOTS, 0);
    quadpool *const other = open_subpool(pool, SLOTS, 0);
    char *const block = take_from(query, SLOT_BYTES(4));
    set_limit(query, 4);
    queue_request(&high, query, (struct quadpool_request){.size = SLOT_BYTES(4), .priority = 1});
    queue_slots(&low, query, 1);
    take(SLOT_BYTES(SLOTS - 8));
    warm_cache_of(other, UNIT);
    set_limit(query, 8);
    ck_assert(high.wakes == 1 && low.wakes == 0);
    give(block);
    ck_assert(collect_from(&high) && collect_from(&low));
}
