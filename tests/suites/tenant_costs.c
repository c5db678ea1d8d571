/* What tenants cost each other. */
#include "meter.h"
#include "tenants.h"

static void churn(quadpool *subpool)
{
    char *blocks[100];
    for (unsigned round = 0; round < 50; round++) {
        for (size_t i = 0; i < COUNT(blocks); i++)
            blocks[i] = take_from(subpool, 1 + i * 37 % SLOT);
        for (size_t i = 0; i < COUNT(blocks); i++)
            give_to(subpool,
                    quadpool_realloc(subpool, blocks[i], quadpool_usable_size(subpool, blocks[i])));
    }
}

TEST(a_subpool_takes_no_lock_while_a_sibling_waits_at_its_limit, CACHED)
{
    for (unsigned fair = 0; fair < 2; fair++) {
        struct pending big;
        struct pending small;
        open_pool(64 * MIB, QUADPOOL_PARENT | (fair ? QUADPOOL_FAIR : 0));
        quadpool *const busy = open_subpool(pool, 32 * KIB, 0);
        quadpool *const stuck = open_subpool(pool, 4, 0);
        char *block = take_from(stuck, SLOT_BYTES(4));
        take_from(busy, UNIT);
        churn(busy);
        for (unsigned round = 0; round < 3; round++) {
            queue_slots(&big, stuck, 4);
            queue_slots(&small, stuck, 1);
            reset_meter();
            churn(busy);
            ASSERT_AT_MOST(meter().locks, 0);
            give_to(stuck, block);
            block = collect_from(&big);
            quadpool_withdraw(stuck, &small.ticket);
        }
    }
}

TEST(a_short_limit_takes_back_only_its_own_caches, CACHED)
{
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 8, 0);
    quadpool *const other = open_subpool(pool, 8, 0);
    warm_cache_of(other, UNIT);
    warm_cache_of(open_subpool(tenant, 8, 0), UNIT);
    const size_t cached = stats_of(other).cached;
    ck_assert_uint_eq(fill_up(tenant, NULL), 8);
    set_limit(tenant, 2);
    quadpool_destroy(tenant);
    ck_assert_uint_eq(stats_of(other).cached, cached);
}

static uint64_t steps_for_a_query_beside(size_t siblings)
{
    open_pool(64 * MIB, QUADPOOL_PARENT);
    for (size_t i = 0; i < siblings; i++) {
        quadpool *const sibling = open_subpool(pool, 4, 0);
        for (unsigned pairs = 0; pairs < 20; pairs++)
            give_to(sibling, take_from(sibling, UNIT));
        take_from(sibling, SLOT);
    }
    reset_meter();
    quadpool *const query = open_subpool(pool, SLOTS, 0);
    for (unsigned i = 0; i < 20; i++)
        take_from(query, SLOT);
    quadpool_destroy(query);
    return meter().steps;
}

TEST(a_query_costs_about_the_same_beside_any_number_of_siblings, ALL)
{
    ASSERT_AT_MOST(steps_for_a_query_beside(5000), 2 * steps_for_a_query_beside(10));
}

TEST(destroy_stops_once_it_has_found_the_blocks, ALL)
{
    open_pool(4 * MIB, QUADPOOL_PARENT);
    quadpool *const query = open_subpool(pool, SLOTS, 0);
    for (unsigned i = 0; i < 10000; i++)
        take_from(i / 4 == 1000 ? query : pool, 64);
    reset_meter();
    quadpool_destroy(query);
    ASSERT_AT_MOST(meter().steps, 200);
}

static bool find_nothing(quadpool *subpool, size_t wanted, int64_t timeout_ns, void *arg)
{
    (void)subpool, (void)wanted, (void)timeout_ns, (void)arg;
    return false;
}

TEST(reclaim_takes_no_lock_if_none_waits, ALL)
{
    struct pending pending;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const idle = open_subpool(pool, 1, 0);
    quadpool *const stuck = open_subpool(pool, 1, 0);
    quadpool_set_reclaimer(idle, find_nothing, NULL);
    take_from(stuck, SLOT);
    queue_slots(&pending, stuck, 1);
    reset_meter();
    quadpool_reclaim(idle);
    ASSERT_AT_MOST(meter().locks, 0);
    quadpool_withdraw(stuck, &pending.ticket);
    reset_meter();
    quadpool_reclaim(pool);
    ASSERT_AT_MOST(meter().locks, 0);
}
