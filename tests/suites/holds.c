/* However much has been freed, no call holds the mutex for more than a fixed number of steps. */
#include "meter.h"

#include "others.h"
#include "workloads.h"

/* These repeat the library's constants, so that the bound cannot grow unnoticed. */
enum {
    CACHE_NODES = 8192,
    DEPOT_NODES = 4 * CACHE_NODES,
    UNMERGED_WORDS = 128 * 64, /* that earlier holds may have left */
    STEPS_FOR_A_WORD = 6,      /* a visit, and the joins with a hole on either side */
    REFILL_STEPS = 2048,

    /* Every flushed block may lie in a word of its own, which the same hold may have to merge. */
    EXACT_BOUND = CACHE_NODES + STEPS_FOR_A_WORD * (UNMERGED_WORDS + CACHE_NODES) + REFILL_STEPS,
    BUDDY_BOUND = CACHE_NODES + DEPOT_NODES + REFILL_STEPS
};

enum { MILLION = 1000000 };

/* The pool is large enough for a cache with all the nodes that one can have. */
static char **take_a_million(size_t size)
{
    open_default_pool(256 * MIB);
    take(UNIT);
    reset_meter();
    return take_many(MILLION, size);
}

static void request_all_kinds(void)
{
    static const size_t sizes[] = {UNIT, 5000, 200, 100000, SLOT, 4 * MIB};
    for (size_t i = 0; i < COUNT(sizes); i++)
        give_many(take_many(10, sizes[i]), 10);
    stats_of(pool);
    ck_assert_uint_gt(meter().longest_hold, 0);
    ASSERT_AT_MOST(meter().longest_hold, by_placement(EXACT_BOUND, BUDDY_BOUND));
}

TEST(holds_are_short_after_a_million_frees_in_address_order, CACHED)
{
    give_many(take_a_million(128), MILLION);
    request_all_kinds();
}

TEST(holds_are_short_after_a_million_frees_in_random_order, CACHED)
{
    char **const blocks = take_a_million(128);
    shuffle(blocks, MILLION);
    give_many(blocks, MILLION);
    request_all_kinds();
}

/* Each of the last blocks joins two holes that span words. */
TEST(holds_are_short_when_scattered_frees_join_long_holes, CACHED)
{
    enum { STRIDE = 61 };
    char **const blocks = take_a_million(64);
    for (size_t i = 0; i < MILLION; i++) {
        if (i % STRIDE != 0) {
            give(blocks[i]);
            blocks[i] = NULL;
        }
    }
    give_many(blocks, MILLION);
    request_all_kinds();
}

/* With a second cache running, the buddy's frees go through its depot. */
TEST(holds_are_short_beside_another_cache, CACHED)
{
    struct actor other;
    char **const blocks = take_a_million(UNIT);
    start_actor(&other);
    act(&other, task_warm, NULL);
    shuffle(blocks, MILLION);
    give_many(blocks, MILLION);
    request_all_kinds();
    stop_actor(&other);
}
