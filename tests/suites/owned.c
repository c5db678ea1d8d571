/* QUADPOOL_OWNED: a block is freed or resized only by its owner. */
#include "others.h"

#include <sys/mman.h>

static void expect_forbidden(void *block)
{
    const uint64_t misuses = stats_of(pool).misuses;
    ASSERT_ERRNO(quadpool_free(pool, block) == -1, EPERM);
    ASSERT_ERRNO(!quadpool_realloc(pool, block, 0), EPERM);
    ASSERT_ERRNO(!quadpool_realloc(pool, block, 4 * KIB), EPERM);
    ASSERT_ERRNO(quadpool_disown(pool, block) == -1, EPERM);
    ASSERT_ERRNO(quadpool_adopt(pool, block) == -1, EPERM);
    REQUIRE(stats_of(pool).misuses == misuses + 5);
    REQUIRE(quadpool_usable_size(pool, block) > 0);
}

static void adopt(void *block)
{
    REQUIRE(quadpool_adopt(pool, block) == 0);
}

static void disown(void *block)
{
    REQUIRE(quadpool_disown(pool, block) == 0);
}

TEST(another_thread_can_neither_free_nor_resize, ALL)
{
    open_pool(CAPACITY, QUADPOOL_OWNED | QUADPOOL_SCRUB);
    char *const block = take(SLOT);
    fill(block, SLOT, 1);
    act_once(expect_forbidden, block);
    ck_assert(is_filled(block, SLOT, 1));
    give(block);
    ASSERT_ERRNO(quadpool_free(pool, block) == -1, EINVAL);
    ASSERT_ERRNO(quadpool_adopt(pool, block) == -1, EINVAL);
}

TEST(a_block_changes_hands_by_disown_and_adopt, ALL)
{
    open_pool(CAPACITY, QUADPOOL_OWNED);
    struct actor other;
    start_actor(&other);
    char *const block = take(UNIT);
    adopt(block);
    disown(block);
    act(&other, adopt, block);
    expect_forbidden(block);
    act(&other, disown, block);
    give(block);

    /* The address comes back with a new owner. */
    void *again;
    act(&other, task_take, &again);
    expect_forbidden(again);
    stop_actor(&other);
}

TEST(a_resized_block_keeps_its_owner, ALL)
{
    open_pool(CAPACITY, QUADPOOL_OWNED);
    char *block = take(UNIT);
    take(UNIT);
    static const size_t sizes[] = {SLOT, 4 * KIB, UNIT};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        block = quadpool_realloc(pool, block, sizes[i]);
        act_once(expect_forbidden, block);
    }
    give(block);
}

TEST(a_resized_block_that_had_no_owner_has_none, ALL)
{
    open_pool(CAPACITY, QUADPOOL_OWNED);
    char *const block = take(UNIT);
    take(UNIT);
    disown(block);
    char *const moved = quadpool_realloc(pool, block, SLOT);
    ck_assert(moved && moved != block);
    ck_assert_ptr_eq(quadpool_realloc(pool, moved, UNIT), moved);
    act_once(task_give, moved);
}

TEST(exit_disowns_the_blocks_of_that_thread_alone, ALL)
{
    open_pool(CAPACITY, QUADPOOL_OWNED);
    struct actor stayer;
    struct actor leaver;
    start_actor(&stayer);
    start_actor(&leaver);
    void *kept;
    void *left[2];
    act(&leaver, task_take, &left[0]);
    act(&stayer, task_take, &kept);
    left[1] = take(UNIT);
    disown(left[1]);
    act(&leaver, adopt, left[1]);
    stop_actor(&leaver);

    expect_forbidden(kept);
    ck_assert_uint_eq(stats_of(pool).blocks, 3);
    give(left[0]);
    adopt(left[1]);
    act(&stayer, expect_forbidden, left[1]);
    stop_actor(&stayer);
}

/* Threads that follow each other get the same pthread_t, stack and thread-local addresses. */
TEST(a_later_thread_does_not_inherit_ownership, ALL)
{
    open_pool(CAPACITY, QUADPOOL_OWNED);
    for (unsigned round = 0; round < 20; round++) {
        void *orphan;
        void *own;
        act_once(task_take, &orphan);
        struct actor heir;
        start_actor(&heir);
        act(&heir, task_take, &own);
        adopt(orphan);
        act(&heir, expect_forbidden, orphan);
        expect_forbidden(own);
        stop_actor(&heir);
    }
}

TEST(many_threads_own_their_blocks_at_once, EXACT_UNCACHED)
{
    enum { OWNERS = 300 }; /* more than a byte can tell apart */
    static struct actor owners[OWNERS];
    static void *blocks[OWNERS];
    open_pool(CAPACITY, QUADPOOL_OWNED);
    for (size_t i = 0; i < OWNERS; i++) {
        start_actor(&owners[i]);
        act(&owners[i], task_take, &blocks[i]);
    }
    for (size_t i = 1; i < OWNERS; i++)
        act(&owners[0], expect_forbidden, blocks[i]);
    for (size_t i = 0; i < OWNERS; i++) {
        stop_actor(&owners[i]);
        give(blocks[i]);
    }
    require_all_free(pool, CAPACITY);
}

static void wait_for_a_slot(void *block_out)
{
    *(void **)block_out = quadpool_alloc(pool, SLOT, QUADPOOL_FOREVER);
}

static void *free_for_the_waiter(void *unused)
{
    AWAIT(stats_of(pool).waiting == 1);
    give(slots[0]);
    return unused;
}

TEST(a_block_that_is_handed_over_belongs_to_the_waiter, ALL)
{
    open_full_pool(QUADPOOL_OWNED | QUADPOOL_FAIR);
    disown(slots[0]);
    struct actor waiter;
    start_actor(&waiter);
    const pthread_t freer = start_thread(free_for_the_waiter, NULL);
    void *block;
    act(&waiter, wait_for_a_slot, &block);
    join_thread(freer);
    expect_forbidden(block);
    act(&waiter, task_give, block);
    stop_actor(&waiter);
}

TEST(other_pools_only_check_the_block, ALL)
{
    open_pool(CAPACITY, 0);
    warm_cache(UNIT);
    char *const block = take(UNIT);
    adopt(block);
    act_once(disown, block);
    act_once(adopt, block);
    act_once(task_give, block);
    ASSERT_ERRNO(quadpool_disown(pool, block) == -1, EINVAL);
}

static atomic_bool splitting_ends;

static void *split_and_merge(void *unused)
{
    while (!splitting_ends)
        give(take(UNIT));
    return unused;
}

/* A trim finishes the other thread's splits for it, before its call has returned. */
TEST(a_block_has_its_owner_while_it_is_being_split, BUDDY_STEPWISE)
{
    struct quadpool_config config = config_of(MIB, QUADPOOL_OWNED);
    config.memory = map_memory(MIB, MIB, PROT_READ | PROT_WRITE);
    open_config(config);
    const pthread_t splitter = start_thread(split_and_merge, NULL);
    for (unsigned round = 0; round < 100000; round++) {
        quadpool_trim(pool);
        REQUIRE(quadpool_free(pool, config.memory) == -1);
    }
    splitting_ends = true;
    join_thread(splitter);
}
