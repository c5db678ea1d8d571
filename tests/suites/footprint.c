/* Caches cost a program no capacity, and little resident memory. */
#include "others.h"
#include "workloads.h"

struct pairs {
    size_t size, count;
};

static void do_pairs(void *arg)
{
    const struct pairs *const pairs = arg;
    for (size_t i = 0; i < pairs->count; i++)
        give(take(pairs->size));
}

/* On this thread if there is no actor. */
static void delegate(struct actor *actor, void (*task)(void *arg), void *arg)
{
    if (actor)
        act(actor, task, arg);
    else
        task(arg);
}

static void divide_the_pool_after_pairs(struct actor *holder)
{
    static const size_t sizes[] = {UNIT, 100, SLOT, 1100, 5000, 40000};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        for (size_t count = 1; count <= 1000; count *= 10) {
            for (size_t parts = 1; parts <= 16; parts *= variant_is(BUDDY) ? 4 : 2) {
                open_default_pool(MIB);
                delegate(holder, do_pairs, &(struct pairs){sizes[i], count});
                give_many(take_many(parts, MIB / parts), parts);
            }
        }
    }
}

TEST(a_cached_block_does_not_split_an_empty_pool, CACHED)
{
    divide_the_pool_after_pairs(NULL);
}

TEST(nor_does_one_that_an_idle_thread_holds, CACHED)
{
    struct actor holder;
    start_actor(&holder);
    divide_the_pool_after_pairs(&holder);
    stop_actor(&holder);
}

static void churn_and_free_all(void *largest)
{
    struct churn churn = {.smallest = 1, .largest = *(const size_t *)largest};
    churn.count = MIB / 2 / churn.largest;
    start_churn(&churn);
    run_churn(&churn, 5000);
    end_churn(&churn);
}

static size_t blocks_that_fit(size_t size)
{
    size_t count = 0;
    while (quadpool_alloc(pool, size, QUADPOOL_NOWAIT))
        count++;
    return count;
}

static void fill_the_pool_after_churn(struct actor *churner)
{
    static const size_t sizes[] = {48, 200, 1000, 1100, 3000, 5000, 20000, 100000, MIB};
    const size_t capacity = 4 * MIB;
    for (size_t largest = 256; largest <= 64 * KIB; largest *= 16) {
        for (size_t i = 0; i < COUNT(sizes); i++) {
            open_default_pool(capacity);
            const size_t fresh = capacity / quadpool_good_size(pool, sizes[i]);
            const bool was_cached = sizes[i] <= quadpool_good_size(pool, largest);
            delegate(churner, churn_and_free_all, &largest);
            const size_t count = blocks_that_fit(sizes[i]);
            REQUIRE_MSG(count >= fresh - (was_cached ? fresh / 100 : 0),
                        "%zu of %zu blocks of %zu bytes fit after churn of up to %zu", count, fresh,
                        sizes[i], largest);
        }
    }
}

TEST(an_emptied_pool_holds_as_much_as_a_fresh_one, CACHED)
{
    fill_the_pool_after_churn(NULL);
}

TEST(so_does_one_that_an_idle_thread_has_emptied, CACHED)
{
    struct actor churner;
    start_actor(&churner);
    fill_the_pool_after_churn(&churner);
    stop_actor(&churner);
}

/* keep_free takes a request past the cache, so the block lies right after the last. */
static char *take_next(size_t size)
{
    char *const block =
        quadpool_alloc_with(pool, &(struct quadpool_request){.size = size, .keep_free = 1});
    REQUIRE(block);
    return block;
}

/* The cache keeps small blocks that lie far apart. The first request hits, and so sees nothing. */
TEST(so_does_one_whose_last_blocks_stayed_in_the_cache, CACHED)
{
    enum { SIZE = 1000, PINS = 100 };
    char *pins[PINS];
    char *gaps[PINS];

    open_default_pool(MIB);
    char *const first = take_next(SIZE);
    for (size_t i = 0; i < PINS; i++) {
        gaps[i] = take_next(SIZE + SIZE / 2);
        pins[i] = take_next(UNIT);
    }
    for (size_t i = 0; i < PINS; i++)
        give(gaps[i]);
    quadpool_trim(pool);
    for (size_t i = 0; i < PINS; i++)
        give(pins[i]);
    give(first);

    const size_t fresh = MIB / quadpool_good_size(pool, SIZE);
    ck_assert_uint_ge(blocks_that_fit(SIZE), fresh - fresh / 100);
}

enum { TURNS = 16, BUFFERS = 4 };

/* The last buffers stay live, about 4 MiB of them for all threads. */
static void churn_buffers(void *choices)
{
    char *buffers[BUFFERS] = {0};
    for (size_t i = 0; i < 2000; i++) {
        const size_t size = KIB + choose(choices, 1 + choose(choices, 255 * KIB));
        char **const buffer = &buffers[i < BUFFERS ? i : choose(choices, BUFFERS)];
        REQUIRE(quadpool_free(pool, *buffer) == 0);
        *buffer = take(size);
        for (size_t offset = 0; offset < size; offset += 4 * KIB)
            (*buffer)[offset] = 1;
    }
}

/* Returns the pool's lowest address. */
static char *take_turns(struct actor actors[TURNS])
{
    open_default_pool(256 * MIB);
    char *const base = base_of(pool);
    for (size_t i = 0; i < TURNS; i++) {
        start_actor(&actors[i]);
        act(&actors[i], churn_buffers, &(struct choices){.seed = i});
    }
    return base;
}

TEST_THAT(needs_page_accounting, resident_memory_follows_use_and_not_capacity, CACHED)
{
    struct actor actors[TURNS];
    char *const base = take_turns(actors);
    ck_assert_uint_le(resident_bytes(base, 256 * MIB), 32 * MIB);
    for (size_t i = 0; i < TURNS; i++)
        stop_actor(&actors[i]);
}

TEST(threads_that_take_turns_leave_most_of_the_pool_in_one_piece, CACHED)
{
    struct actor actors[TURNS];
    take_turns(actors);
    if (variant_is(BUDDY)) /* a longer block would be the whole root */
        give_many(take_many(3, 64 * MIB), 3);
    else
        give(take(200 * MIB));
    for (size_t i = 0; i < TURNS; i++)
        stop_actor(&actors[i]);
}
