/* Stats, walk and trim. */
#include "others.h"

#include <sys/mman.h>

TEST(a_new_pool_has_nothing_to_report, ALL)
{
    open_pool(CAPACITY, 0);
    struct quadpool_stats stats;
    struct quadpool_stats expected;
    memset(&stats, 0xff, sizeof stats);
    memset(&expected, 0, sizeof expected);
    expected.capacity = expected.largest_free = CAPACITY;
    quadpool_get_stats(pool, &stats);
    ck_assert_mem_eq(stats.reserved, expected.reserved, sizeof stats.reserved);
    ck_assert_mem_eq(&stats, &expected, offsetof(struct quadpool_stats, waiting) + sizeof(size_t));
    ck_assert_uint_eq(stats.waits | stats.wait_ns | stats.longest_wait_ns | stats.too_big |
                          stats.refusals | stats.timeouts | stats.misuses | stats.contended,
                      0);
}

TEST(used_and_blocks_are_exact_across_threads, ALL)
{
    open_pool(CAPACITY, 0);
    struct actor other;
    start_actor(&other);
    act(&other, task_warm, NULL);
    warm_cache(UNIT);
    void *theirs;
    act(&other, task_take, &theirs);
    char *const mine = take(SLOT - 1);
    ck_assert_uint_eq(stats_of(pool).used, SLOT + UNIT);
    ck_assert_uint_eq(stats_of(pool).blocks, 2);

    act(&other, task_give, mine);
    stop_actor(&other);
    ck_assert_uint_eq(stats_of(pool).used, UNIT);
    ck_assert_uint_eq(stats_of(pool).blocks, 1);
    give(theirs);
    require_all_free(pool, CAPACITY);
}

TEST(the_peak_stays_until_it_is_reset, ALL)
{
    open_pool(CAPACITY, 0);
    char *const block = take(CAPACITY);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, SLOT), block);
    warm_cache(UNIT);
    ck_assert_uint_eq(stats_of(pool).peak, CAPACITY);

    quadpool_reset_stats(pool);
    const struct quadpool_stats stats = stats_of(pool);
    ck_assert_uint_eq(stats.used, SLOT);
    ck_assert_uint_eq(stats.peak, SLOT + stats.cached);
}

TEST(each_failure_has_its_counter_until_it_is_reset, ALL)
{
    open_full_pool(0);
    for (unsigned i = 0; i < 4; i++) {
        quadpool_free(pool, slots[0] + 1);
        if (i < 3)
            quadpool_alloc(pool, 1, QUADPOOL_NOWAIT);
        if (i < 2)
            quadpool_alloc(pool, SIZE_MAX, QUADPOOL_FOREVER);
    }
    quadpool_alloc(pool, 1, QUADPOOL_MSEC(2));
    struct quadpool_stats stats = stats_of(pool);
    ck_assert_uint_eq(stats.misuses, 4);
    ck_assert_uint_eq(stats.refusals, 3);
    ck_assert_uint_eq(stats.too_big, 2);
    ck_assert_uint_eq(stats.timeouts, 1);
    ck_assert_uint_eq(stats.contended, 0);

    quadpool_reset_stats(pool);
    stats = stats_of(pool);
    ck_assert_uint_eq(stats.misuses | stats.refusals | stats.too_big | stats.timeouts |
                          stats.waits | stats.wait_ns | stats.longest_wait_ns,
                      0);
    ck_assert_uint_eq(stats.blocks, SLOTS);
}

TEST(waits_are_counted_and_timed_even_while_under_way, ALL)
{
    open_full_pool(0);
    const int64_t start = now_ns();
    struct waiter waiters[2];
    start_waiter(&waiters[0], SLOT, 0);
    start_waiter(&waiters[1], SLOT, 1);
    const int64_t both_waiting = now_ns();
    AWAIT(stats_of(pool).longest_wait_ns >= QUADPOOL_MSEC(3));
    const uint64_t least = (uint64_t)(now_ns() - both_waiting);
    give_slots(0, 2);
    expect_block(&waiters[0]);
    expect_block(&waiters[1]);

    const struct quadpool_stats stats = stats_of(pool);
    ck_assert_uint_eq(stats.waits, 2);
    ck_assert_uint_eq(stats.waiting, 0);
    ck_assert_uint_ge(stats.longest_wait_ns, QUADPOOL_MSEC(3));
    ck_assert_uint_le(stats.longest_wait_ns, (uint64_t)(now_ns() - start));
    ck_assert_uint_ge(stats.wait_ns, stats.longest_wait_ns + least);
    ck_assert_uint_le(stats.wait_ns, 2 * stats.longest_wait_ns);
}

static atomic_bool rival_started;

static void *run_into_the_lock(void *unused)
{
    rival_started = true;
    give(take(SLOT));
    return unused;
}

static int start_rival(const struct quadpool_block *block, void *rival)
{
    rival_started = false;
    *(pthread_t *)rival = start_thread(run_into_the_lock, NULL);
    AWAIT(rival_started);
    doze();
    return block != NULL;
}

static bool is_contended_after_a_collision(void)
{
    pthread_t rival;
    quadpool_walk(pool, start_rival, &rival);
    join_thread(rival);
    return stats_of(pool).contended > 0;
}

TEST(a_call_during_a_walk_finds_the_mutex_taken, ALL)
{
    open_pool(CAPACITY, 0);
    AWAIT(is_contended_after_a_collision());
    quadpool_reset_stats(pool);
    ck_assert_uint_eq(stats_of(pool).contended, 0);
}

TEST(contains_knows_the_bounds_and_not_what_is_live, ALL)
{
    open_pool(CAPACITY, 0);
    const char *const base = base_of(pool);
    ck_assert(quadpool_contains(pool, base) && quadpool_contains(pool, base + CAPACITY - 1));
    ck_assert(!quadpool_contains(pool, (void *)((uintptr_t)base - 1)));
    ck_assert(!quadpool_contains(pool, base + CAPACITY));
}

struct record {
    struct quadpool_block blocks[SLOTS];
    size_t count, limit;
};

static int record_block(const struct quadpool_block *block, void *arg)
{
    struct record *const record = arg;
    record->blocks[record->count++] = *block;
    return record->count == record->limit ? -7 : 0;
}

TEST(walk_shows_live_and_merged_free_blocks_in_address_order, ALL)
{
    open_full_pool(0);
    give_slots(16, 32);
    struct record record = {.limit = SLOTS};
    ck_assert_int_eq(quadpool_walk(pool, record_block, &record), 0);
    ck_assert_uint_eq(record.count, SLOTS - 15);

    for (size_t i = 0; i < record.count; i++) {
        const struct quadpool_block *const block = &record.blocks[i];
        const size_t slot = i <= 16 ? i : i + 15;
        ck_assert_ptr_eq(block->data, slots[slot]);
        ck_assert_int_eq(block->live, i != 16);
        ck_assert_uint_eq(block->size, block->live ? SLOT : 16 * KIB);
        if (variant_is(BUDDY)) {
            ck_assert_uint_eq(block->level, block->live ? 3 : 1);
            ck_assert_uint_eq(block->index, block->live ? slot : 1);
        }
    }
}

TEST(walk_stops_at_the_first_result_that_is_not_zero, ALL)
{
    open_full_pool(0);
    struct record record = {.limit = 3};
    ck_assert_int_eq(quadpool_walk(pool, record_block, &record), -7);
    ck_assert_uint_eq(record.count, 3);
}

TEST(walk_and_trim_empty_every_cache, CACHED)
{
    open_pool(CAPACITY, 0);
    struct actor other;
    start_actor(&other);
    act(&other, task_warm, NULL);
    warm_cache(100);
    ck_assert_uint_lt(stats_of(pool).largest_free, CAPACITY);
    struct record record = {.limit = SLOTS};
    ck_assert_int_eq(quadpool_walk(pool, record_block, &record), 0);
    ck_assert(record.count == 1 && !record.blocks[0].live);

    act(&other, task_warm, NULL);
    quadpool_trim(pool);
    ck_assert_uint_eq(stats_of(pool).cached, 0);
    ck_assert_uint_eq(stats_of(pool).largest_free, CAPACITY);
    stop_actor(&other);
}

TEST(trim_spares_live_blocks_that_share_a_page_with_free_ones, ALL)
{
    open_full_pool(0);
    for (size_t i = 0; i < SLOTS; i++) {
        fill(slots[i], SLOT, (unsigned)i);
        if (i % 21)
            give(slots[i]);
    }
    quadpool_trim(pool);
    for (size_t i = 0; i < SLOTS; i += 21)
        ck_assert(is_filled(slots[i], SLOT, (unsigned)i));
    fill(take(4 * KIB), 4 * KIB, 0);
}

TEST(trim_leaves_the_callers_own_memory_alone, ALL)
{
    struct quadpool_config config = config_of(CAPACITY, 0);
    config.memory = map_memory(CAPACITY, CAPACITY, PROT_READ | PROT_WRITE);
    fill(config.memory, CAPACITY, 1);
    open_config(config);
    quadpool_trim(pool);
    destroy_pool();
    ck_assert(is_filled(config.memory, CAPACITY, 1));
}

TEST_THAT(needs_page_accounting, trim_gives_free_pages_back, ALL)
{
    open_pool(MIB, 0);
    char *const block = take(MIB);
    fill(block, MIB, 1);
    ck_assert_uint_eq(resident_bytes(block, MIB), MIB);
    ck_assert_ptr_eq(quadpool_realloc(pool, block, UNIT), block);
    quadpool_trim(pool);
    ck_assert_uint_eq(resident_bytes(block, MIB), page_size());
    ck_assert(is_filled(block, UNIT, 1));
}

/* No page here is one free block: each is several, of a size that does not divide it. */
TEST_THAT(needs_page_accounting, trim_gives_back_pages_that_span_free_blocks, BUDDY)
{
    struct quadpool_config config = config_of(768 * KIB, 0);
    config.min_block = 12;
    config.max_block = 768;
    open_config(config);
    for (size_t i = 0; i < KIB; i++)
        fill(take(768), 768, 1);
    char *const base = base_of(pool);
    for (size_t i = 0; i < KIB; i++)
        give(base + i * 768);
    quadpool_trim(pool);
    ck_assert_uint_eq(resident_bytes(base, config.capacity), 0);
}
