/* What a subpool may have, and through which pools its blocks may be named. */
#include "support/choices.h"
#include "tenants.h"

#include <sys/mman.h>

static void assert_refused(struct quadpool_config config, const char *field)
{
    const char *const error = quadpool_config_error(&config);
    ck_assert_msg(error && strstr(error, field) == error, "a bad %s was not named", field);
    ck_assert_uint_eq(quadpool_bookkeeping_size(&config), 0);
    ASSERT_ERRNO(!quadpool_create(&config), EINVAL);
}

TEST(a_bad_subpool_is_refused_by_name, ONCE)
{
    static char memory[SLOT];
    open_config((struct quadpool_config){.capacity = CAPACITY});
    assert_refused((struct quadpool_config){.parent = pool, .capacity = SLOT}, "parent");
    open_config((struct quadpool_config){.capacity = CAPACITY, .flags = QUADPOOL_PARENT});

#define SUBPOOL(...) (struct quadpool_config){.parent = pool, .capacity = SLOT, __VA_ARGS__}
    assert_refused((struct quadpool_config){.parent = pool}, "capacity");
    assert_refused(SUBPOOL(.placement = QUADPOOL_BUDDY), "placement");
    assert_refused(SUBPOOL(.flags = QUADPOOL_PARENT), "flags");
    assert_refused(SUBPOOL(.min_block = UNIT), "min_block");
    assert_refused(SUBPOOL(.max_block = SLOT), "max_block");
    assert_refused(SUBPOOL(.caches = 1), "caches");
    assert_refused(SUBPOOL(.memory = memory), "memory");
    assert_refused(SUBPOOL(.bookkeeping = (void *)1), "bookkeeping");
    assert_refused(SUBPOOL(.guaranteed = SLOT + 1), "guaranteed");
    assert_refused(SUBPOOL(.reserved[0] = 1), "reserved");

    quadpool *deepest = pool;
    for (unsigned depth = 0; depth < 16; depth++)
        deepest = open_subpool(deepest, 20 - depth, 0);
    assert_refused((struct quadpool_config){.parent = deepest, .capacity = SLOT}, "parent");
    ck_assert_uint_eq(fill_up(deepest, NULL), 5);
    ck_assert_uint_eq(stats_of(pool).used, SLOT_BYTES(5));
}

TEST(a_root_has_at_most_65535_descendants, ONCE)
{
    open_config((struct quadpool_config){.capacity = CAPACITY, .flags = QUADPOOL_PARENT});
    const struct quadpool_config config = {.parent = open_subpool(pool, 2, 0), .capacity = SLOT};
    quadpool *const early = quadpool_create(&config);
    quadpool *last = NULL;
    for (unsigned count = 2; count < 65535; count++)
        REQUIRE((last = quadpool_create(&config)));
    ASSERT_ERRNO(!quadpool_create(&config), ENOMEM);
    char *const block = take_from(last, SLOT);
    ASSERT_ERRNO(quadpool_free(early, block) == -1, EINVAL);
    quadpool_destroy(early);
    ASSERT_ERRNO(quadpool_free(quadpool_create(&config), block) == -1, EINVAL);
    give(block);
}

TEST(a_capacity_may_be_of_any_size, ALL)
{
    open_pool(CAPACITY, QUADPOOL_PARENT);
    struct quadpool_config config = {.parent = pool, .capacity = SIZE_MAX};
    quadpool *const boundless = quadpool_create(&config);
    config.capacity = 1;
    quadpool *const tiny = quadpool_create(&config);
    ck_assert(stats_of(boundless).capacity == SIZE_MAX && stats_of(tiny).limit == 0);
    ASSERT_ERRNO(!quadpool_alloc(tiny, 1, QUADPOOL_FOREVER), E2BIG);
    ASSERT_ERRNO(!quadpool_alloc(boundless, CAPACITY + 1, QUADPOOL_FOREVER), E2BIG);
    warm_cache_of(boundless, UNIT);
    take_from(boundless, CAPACITY);
}

TEST(the_callers_bookkeeping_need_not_be_zeroed_and_is_enough, ALL)
{
    open_pool(CAPACITY, QUADPOOL_PARENT);
    struct quadpool_config config = {.parent = pool, .capacity = CAPACITY};
    const size_t size = quadpool_bookkeeping_size(&config);
    config.bookkeeping = map_memory(size + SLOT, 64, PROT_READ | PROT_WRITE);
    fill(config.bookkeeping, size, 3);
    quadpool *const subpool = quadpool_create(&config);
    ck_assert_uint_eq(stats_of(pool).used, 0);
    warm_cache_of(subpool, UNIT);
    take_from(subpool, CAPACITY);
    require_intact(subpool);
    quadpool_destroy(subpool);
    ck_assert(is_zero((char *)config.bookkeeping + size, SLOT));
}

TEST(a_parent_costs_two_bytes_for_each_smallest_block, ALL)
{
    const struct quadpool_config plain = config_of(4 * MIB, 0);
    const struct quadpool_config parent = config_of(4 * MIB, QUADPOOL_PARENT);
    ck_assert_uint_eq(quadpool_bookkeeping_size(&parent) - quadpool_bookkeeping_size(&plain),
                      2 * (4 * MIB / UNIT));
}

TEST(a_block_counts_against_every_ancestor, ALL)
{
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 10, 0);
    quadpool *const first = open_subpool(tenant, 8, 0);
    quadpool *const second = open_subpool(tenant, 8, 0);
    warm_cache(SLOT);
    warm_cache_of(second, SLOT);
    warm_cache_of(tenant, SLOT);
    ck_assert_uint_eq(fill_up(first, NULL), 8);
    ck_assert_uint_eq(fill_up(second, NULL), 2);
    ck_assert_uint_eq(fill_up(tenant, NULL), 0);
    ck_assert_uint_eq(fill_up(pool, NULL), SLOTS - 10);
    ASSERT_ERRNO(!quadpool_alloc(first, SLOT_BYTES(16), QUADPOOL_FOREVER), E2BIG);

    const struct quadpool_stats stats = stats_of(tenant);
    ck_assert(stats.used == SLOT_BYTES(10) && stats.blocks == 10 && stats.peak == SLOT_BYTES(10));
    ck_assert(stats.capacity == SLOT_BYTES(10) && stats.refusals == 3 && stats.too_big == 1);
    ck_assert_uint_eq(stats_of(second).refusals, 1);
    ck_assert_uint_eq(stats_of(pool).refusals, 4);
}

TEST(a_siblings_caches_cause_no_refusal_and_no_wait, CACHED)
{
    struct actor other;
    struct pending pending;
    char *blocks[SLOTS];
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const idle = open_subpool(pool, SLOTS, 0);
    quadpool *const busy = open_subpool(pool, SLOTS, 0);
    start_actor(&other);
    act(&other, task_warm_subpool, idle);
    ck_assert_uint_eq(room_in(busy), SLOTS);

    /* First its own limit holds the ticket back, and then only what the sibling has cached. */
    set_limit(busy, 1);
    fill_up(busy, blocks);
    queue_slots(&pending, busy, 1);
    set_limit(pool, 4);
    take(SLOT);
    take(SLOT);
    act(&other, task_warm_subpool, idle);
    set_limit(busy, 2);
    ck_assert_ptr_nonnull(collect_from(&pending));
    stop_actor(&other);
}

TEST(nobody_else_takes_what_is_guaranteed, ALL)
{
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 32, 0);
    quadpool *const query = open_subpool(tenant, 16, 8);
    ck_assert_uint_eq(stats_of(pool).used, 0);
    take_from(query, SLOT);
    ck_assert_uint_eq(room_in(tenant), 24);
    ck_assert_uint_eq(fill_up(pool, NULL), SLOTS - 8);
    ck_assert_uint_eq(room_in(tenant), 0);
    ck_assert_uint_eq(room_in(query), 7);
    set_limit(pool, 8);
    ck_assert_uint_eq(room_in(query), 7);
}

static atomic_uint moves;

/* Each growth has to move, and then holds nearly all the memory until it has copied. */
static void *keep_moving(void *subpool)
{
    for (; moves < 30; moves++) {
        char *const block = quadpool_alloc(subpool, 3 * MIB, QUADPOOL_FOREVER);
        char *const fence = take_from(subpool, SLOT);
        char *const grown = quadpool_realloc(subpool, block, 3 * MIB + SLOT);
        give_to(subpool, grown ? grown : block);
        give_to(subpool, fence);
    }
    return NULL;
}

TEST(a_block_that_is_being_moved_denies_nobody_a_guarantee, EXACT_UNCACHED)
{
    static void *blocks[3 * KIB];
    open_pool(7 * MIB, QUADPOOL_PARENT);
    quadpool *const guaranteed = open_subpool(pool, COUNT(blocks), COUNT(blocks));
    quadpool *const moving = open_subpool(pool, 4 * KIB, 0);
    const pthread_t mover = start_thread(keep_moving, moving);
    while (moves < 30) {
        if (stats_of(moving).used != 3 * MIB + SLOT_BYTES(2))
            continue;
        ck_assert_int_eq(quadpool_alloc_many(guaranteed, &(struct quadpool_request){.size = SLOT},
                                             COUNT(blocks), NULL, blocks),
                         0);
        for (size_t i = 0; i < COUNT(blocks); i++)
            give(blocks[i]);
    }
    join_thread(mover);
}

TEST(a_guarantee_is_given_only_if_it_can_be_spared_now, ALL)
{
    open_pool(CAPACITY, QUADPOOL_PARENT);
    struct quadpool_config config = {.parent = pool, .capacity = CAPACITY, .guaranteed = CAPACITY};
    char *const block = take(UNIT);
    ASSERT_ERRNO(!quadpool_create(&config), ENOMEM);
    give(block);
    warm_cache(UNIT);
    config.parent = quadpool_create(&config);
    ck_assert_ptr_nonnull(config.parent);
    ck_assert_uint_eq(room_in(pool), 0);
    ck_assert_uint_eq(room_in(quadpool_create(&config)), SLOTS);
    ASSERT_ERRNO(!quadpool_create(&config), ENOMEM);
}

TEST(keep_free_asks_every_ancestor, ALL)
{
    const struct quadpool_request request = {.size = SLOT, .keep_free = SLOT_BYTES(3)};
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, 8, 0);
    quadpool *const query = open_subpool(tenant, 8, 0);
    take_from(tenant, SLOT_BYTES(4));
    ck_assert_ptr_nonnull(quadpool_alloc_with(query, &request));
    ASSERT_ERRNO(!quadpool_alloc_with(query, &request), ENOMEM);
}

static void assert_is_foreign(quadpool *subpool, char *block)
{
    const uint64_t misuses = stats_of(subpool).misuses;
    ASSERT_ERRNO(quadpool_free(subpool, block) == -1, EINVAL);
    ASSERT_ERRNO(!quadpool_realloc(subpool, block, quadpool_usable_size(pool, block)), EINVAL);
    ASSERT_ERRNO(!quadpool_realloc(subpool, block, SLOT_BYTES(4)), EINVAL);
    ASSERT_ERRNO(quadpool_disown(subpool, block) == -1, EINVAL);
    ck_assert_uint_eq(quadpool_usable_size(subpool, block), 0);
    ck_assert_uint_eq(stats_of(subpool).misuses, misuses + 4);
    ck_assert(quadpool_contains(subpool, block));
}

TEST(a_block_is_named_through_its_pool_or_an_ancestor_and_stays_its_pools, ALL)
{
    static const size_t sizes[] = {UNIT, SLOT_BYTES(4)};
    open_pool((size_t)4 * CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, SLOTS, 0);
    quadpool *const query = open_subpool(tenant, 16, 0);
    quadpool *const others[] = {open_subpool(tenant, 16, 0), open_subpool(query, 16, 0)};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        warm_cache(UNIT);
        warm_cache_of(tenant, UNIT);
        warm_cache_of(query, UNIT);
        char *block = take_from(query, sizes[i]);
        for (size_t j = 0; j < COUNT(others); j++) {
            warm_cache_of(others[j], UNIT);
            assert_is_foreign(others[j], block);
        }
        ck_assert_uint_eq(quadpool_usable_size(tenant, block), sizes[i]);
        block = quadpool_realloc(pool, block, 4 * sizes[i]);
        ck_assert_uint_eq(stats_of(query).used, 4 * sizes[i]);
        ASSERT_ERRNO(!quadpool_realloc(tenant, block, SLOT_BYTES(17)), E2BIG);
        give_to(i == 0 ? pool : tenant, block);
        ck_assert_uint_eq(stats_of(query).used, 0);
        require_intact(pool);
    }
    assert_is_foreign(tenant, take(UNIT));
}

/* In a pool that is nearly full, a refill brings both blocks and a run. */
TEST(a_block_that_is_cut_from_any_part_of_a_run_is_its_pools, CACHED)
{
    char *blocks[2][40] = {{NULL}};
    struct choices choices = {.seed = 1};
    open_pool((size_t)4 * CAPACITY, QUADPOOL_PARENT);
    quadpool *const pools[] = {open_subpool(pool, SLOTS, 0), open_subpool(pool, SLOTS, 0)};
    for (unsigned i = 0; i < 3; i++)
        take(CAPACITY);
    for (unsigned step = 0; step < 50000; step++) {
        const size_t which = step / 200 % 2;
        char **const block = &blocks[which][choose(&choices, COUNT(blocks[0]))];
        if (step % 200 == 0)
            quadpool_trim(pool);
        REQUIRE(quadpool_free(pools[which], *block) == 0);
        *block = take_from(pools[which], UNIT * (1 + choose(&choices, 8)));
    }
}

TEST(a_ticket_is_only_its_own_pools, ALL)
{
    struct pending pending;
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const query = open_subpool(pool, 1, 0);
    char *const block = take_from(query, SLOT);
    queue_slots(&pending, query, 1);
    ck_assert(stats_of(pool).waiting == 1 && stats_of(pool).waiting_bytes == SLOT);
    ck_assert_uint_eq(stats_of(open_subpool(pool, 1, 0)).longest_wait_ns, 0);
    give(block);
    ASSERT_ERRNO(!quadpool_collect(pool, &pending.ticket), EINVAL);
    give_to(query, collect_from(&pending));
}

TEST(a_set_in_a_subpool_counts_whole, ALL)
{
    const struct quadpool_request request = {.size = SLOT};
    void *set[3];
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const query = open_subpool(pool, 5, 0);
    ck_assert_int_eq(quadpool_alloc_many(query, &request, 3, NULL, set), 0);
    give_to(query, set[2]);
    take_from(query, SLOT);
    ASSERT_ERRNO(quadpool_alloc_many(query, &request, 3, NULL, set) == -1, ENOMEM);
    ck_assert_uint_eq(stats_of(query).blocks, 3);
}

struct seen {
    size_t count;
    void *blocks[SLOTS];
};

static int note_block(const struct quadpool_block *block, void *arg)
{
    struct seen *const seen = arg;
    REQUIRE(block->live && block->size == SLOT && seen->count < SLOTS);
    seen->blocks[seen->count++] = block->data;
    return 0;
}

TEST(a_subpools_walk_visits_its_live_blocks_and_its_descendants, ALL)
{
    struct seen seen = {0};
    open_pool(CAPACITY, QUADPOOL_PARENT);
    quadpool *const tenant = open_subpool(pool, SLOTS, 0);
    quadpool *const pools[] = {tenant, open_subpool(tenant, SLOTS, 0), pool,
                               open_subpool(pool, SLOTS, 0)};
    for (size_t i = 0; i < COUNT(pools); i++)
        warm_cache_of(pools[i], UNIT);
    for (size_t i = 0; i < 24; i++)
        slots[i] = take_from(pools[i % COUNT(pools)], SLOT);
    give_to(tenant, slots[0]);
    ck_assert_int_eq(quadpool_walk(tenant, note_block, &seen), 0);
    ck_assert_uint_eq(seen.count, 11);
    for (size_t i = 0; i < seen.count; i++) {
        ck_assert_uint_eq(quadpool_usable_size(tenant, seen.blocks[i]), SLOT);
        ck_assert(i == 0 || (char *)seen.blocks[i - 1] < (char *)seen.blocks[i]);
    }
}

TEST(a_subpool_inherits_owners_and_scrubbing, ALL)
{
    open_pool(CAPACITY, QUADPOOL_PARENT | QUADPOOL_OWNED | QUADPOOL_SCRUB);
    quadpool *const query = open_subpool(pool, 4, 0);
    char *const block = take_from(query, SLOT);
    fill(block, SLOT, 1);
    act_once(task_expect_eperm, block);
    quadpool_destroy(query);
    ck_assert(peek_is_zero(block, SLOT));
}

TEST(calloc_and_trim_work_through_a_subpool, ALL)
{
    open_pool(4 * MIB, QUADPOOL_PARENT);
    quadpool *const query = open_subpool(pool, 4 * KIB, 0);
    char *const kept = take_from(query, UNIT);
    for (unsigned round = 0; round < 3; round++) {
        char *const block = quadpool_calloc(query, 1, MIB, QUADPOOL_NOWAIT);
        ck_assert(block && is_zero(block, MIB));
        fill(block, MIB, 1);
        give_to(query, block);
        if (round == 1)
            quadpool_trim(query);
    }
    give_to(query, kept);
}
