/* A thread is stopped at an arbitrary instruction of a cached call. Nobody may wait for it, and its
 * block may be neither lost nor given out twice. */
#include "others.h"

enum { BLOCKS = 1024, SMALL_CAPACITY = BLOCKS * UNIT, ROUNDS = 40 };

/* After so many calls in a row, a cache has started again and its owner takes no mutex. */
enum { WARM_PAIRS = 6000 };

static atomic_uint pairs;
static atomic_bool stopping;

static void *churn(void *unused)
{
    for (unsigned done = 1; !atomic_load_explicit(&stopping, memory_order_relaxed); done++) {
        char *const block = quadpool_alloc(pool, UNIT, QUADPOOL_FOREVER);
        REQUIRE(block);
        *(volatile char *)block = 0;
        give(block);
        atomic_store_explicit(&pairs, done, memory_order_relaxed);
    }
    return unused;
}

/* The action ends by thawing the thread. */
static void interrupt_a_churner(void (*action)(void))
{
    open_pool(SMALL_CAPACITY, 0);
    const pthread_t churner = start_thread(churn, NULL);
    for (unsigned round = 0; round < ROUNDS; round++) {
        const unsigned before = pairs;
        AWAIT(pairs - before > WARM_PAIRS);
        freeze(churner, NULL);
        action();
    }
    stopping = true;
    join_thread(churner);
    require_all_free(pool, SMALL_CAPACITY);
}

static void take_all_the_rest(void)
{
    static char *blocks[BLOCKS + 1];
    require_intact(pool);
    size_t count = 0;
    while (count <= BLOCKS && (blocks[count] = quadpool_alloc(pool, UNIT, QUADPOOL_NOWAIT)))
        fill(blocks[count++], UNIT, 0);
    REQUIRE_MSG(count == BLOCKS || count == BLOCKS - 1, "%zu blocks could be taken", count);
    require_intact(pool);

    const unsigned before = pairs;
    thaw();
    AWAIT(stats_of(pool).waiting == 1 || pairs - before > 2);
    while (count--) {
        REQUIRE(is_filled(blocks[count], UNIT, 0));
        give(blocks[count]);
    }
}

TEST(the_rest_of_the_pool_can_be_taken_meanwhile, CACHED)
{
    interrupt_a_churner(take_all_the_rest);
}

static void fork_and_reclaim(void)
{
    REQUIRE(status_of_child(task_reclaim, &(size_t){SMALL_CAPACITY}) == 0);
    thaw();
}

TEST(a_child_that_is_forked_meanwhile_loses_no_block, CACHED)
{
    interrupt_a_churner(fork_and_reclaim);
}

/* Blocks that are taken together, and then freed in the same order. */
struct cycle {
    size_t count, size;
};

enum { LONGEST_CYCLE = 3000 };

static void *repeat_cycle(void *arg)
{
    static char *blocks[LONGEST_CYCLE];
    const struct cycle *const cycle = arg;
    while (!atomic_load_explicit(&stopping, memory_order_relaxed)) {
        for (size_t i = 0; i < cycle->count; i++)
            blocks[i] = take(cycle->size);
        for (size_t i = 0; i < cycle->count; i++)
            give(blocks[i]);
        atomic_fetch_add_explicit(&pairs, (unsigned)cycle->count, memory_order_relaxed);
    }
    return NULL;
}

static void fork_during(struct cycle cycle)
{
    size_t capacity = MIB;
    open_pool(capacity, 0);
    char *const anchor = take(UNIT); /* or the pool would often start afresh */
    const pthread_t thread = start_thread(repeat_cycle, &cycle);
    for (unsigned round = 0; round < 2 * ROUNDS; round++) {
        const unsigned before = pairs;
        AWAIT(pairs - before > WARM_PAIRS);
        freeze_briefly(thread);
        REQUIRE(status_of_child(task_reclaim, &capacity) == 0);
        thaw();
    }
    stopping = true;
    join_thread(thread);
    give(anchor);
    require_all_free(pool, capacity);
}

/* There are more than the cache has nodes for, so it keeps flushing them and cutting new ones. */
TEST(a_fork_loses_no_small_block_that_is_being_cut, CACHED)
{
    fork_during((struct cycle){LONGEST_CYCLE, UNIT});
}

TEST(a_fork_loses_no_long_block_that_is_being_cut_or_rejoins_its_run, EXACT_CACHED)
{
    fork_during((struct cycle){1, 1100});
}

TEST(a_fork_loses_no_long_block_that_is_being_popped_or_pushed, CACHED)
{
    fork_during((struct cycle){3, 1100});
}
