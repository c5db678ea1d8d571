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
