/* Promise 7: a bad pointer is refused, and harms nothing. */
#include "others.h"

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_rejected(void *address)
{
    const struct quadpool_stats before = stats_of(pool);
    ASSERT_ERRNO(quadpool_free(pool, address) == -1, EINVAL);
    ASSERT_ERRNO(!quadpool_realloc(pool, address, 1), EINVAL);
    ASSERT_ERRNO(quadpool_disown(pool, address) == -1, EINVAL);
    ASSERT_ERRNO(quadpool_adopt(pool, address) == -1, EINVAL);
    REQUIRE(quadpool_usable_size(pool, address) == 0);

    const struct quadpool_stats after = stats_of(pool);
    REQUIRE(after.misuses == before.misuses + 4);
    REQUIRE(after.used == before.used && after.blocks == before.blocks);
}

TEST(a_double_free_is_refused, ALL)
{
    open_pool(MIB, 0);
    for (size_t size = UNIT; size <= MIB; size *= 4) {
        if (size <= SLOT)
            warm_cache(size);
        char *const block = take(size);
        give(block);
        assert_rejected(block);
    }
    require_all_free(pool, MIB);
}

TEST(a_double_free_by_two_threads_in_turn_is_refused, ALL)
{
    open_pool(CAPACITY, 0);
    struct actor other;
    start_actor(&other);
    act(&other, task_warm, NULL);
    warm_cache(UNIT);

    char *block = take(UNIT);
    act(&other, task_give, block);
    assert_rejected(block);
    block = take(UNIT);
    give(block);
    act(&other, assert_rejected, block);
    act_once(assert_rejected, block);

    stop_actor(&other);
    assert_rejected(block);
    require_all_free(pool, CAPACITY);
}

/* Among them are blocks that a cache has cut but never handed out. */
TEST(every_address_but_a_live_start_is_refused, ALL)
{
    open_pool(CAPACITY, 0);
    char *const base = base_of(pool);
    warm_cache(UNIT);
    char *const small = take(UNIT);
    char *const large = take(4 * KIB);
    fill(large, 4 * KIB, 1);

    for (char *address = base; address < base + CAPACITY; address += UNIT)
        if (address != small && address != large)
            assert_rejected(address);
    for (size_t offset = 1; offset < UNIT; offset++) {
        assert_rejected(small + offset);
        assert_rejected(large + offset);
    }
    ck_assert(is_filled(large, 4 * KIB, 1));
    give(small);
    give(large);
    require_all_free(pool, CAPACITY);
}

TEST(foreign_and_wild_pointers_are_refused, ALL)
{
    open_pool(CAPACITY, 0);
    const struct quadpool_config config = config_of(CAPACITY, 0);
    quadpool *const other = quadpool_create(&config);
    void *const foreign = quadpool_alloc(other, UNIT, QUADPOOL_NOWAIT);
    void *const heap = malloc(UNIT);
    const uintptr_t base = (uintptr_t)base_of(pool);
    warm_cache(UNIT);
    const uintptr_t live = (uintptr_t)take(UNIT);

    const uintptr_t addresses[] = {(uintptr_t)foreign,
                                   (uintptr_t)heap,
                                   (uintptr_t)&config,
                                   (uintptr_t)pool,
                                   base - UNIT,
                                   base + CAPACITY,
                                   1,
                                   UNIT,
                                   UINTPTR_MAX,
                                   UINTPTR_MAX - 15};
    for (size_t i = 0; i < COUNT(addresses); i++) {
        assert_rejected((void *)addresses[i]);
        ck_assert(!quadpool_contains(pool, (void *)addresses[i]));
    }
    /* Each of these is a live block to an offset that has lost its high bits. */
    for (uintptr_t bit = CAPACITY; bit; bit <<= 1)
        assert_rejected((void *)(live + bit));

    ck_assert_int_eq(quadpool_free(other, foreign), 0);
    quadpool_destroy(other);
    free(heap);
}

TEST(null_is_not_a_block, ALL)
{
    open_pool(CAPACITY, 0);
    ck_assert_uint_eq(quadpool_usable_size(pool, NULL), 0);
    ck_assert(!quadpool_contains(pool, NULL));
    ck_assert_int_eq(quadpool_disown(pool, NULL), 0); /* as quadpool_free ignores it */
    ck_assert_int_eq(quadpool_adopt(pool, NULL), 0);
}

enum { RACED_BLOCKS = 2000 };

static void *free_all(void *blocks)
{
    uintptr_t freed = 0;
    for (size_t i = 0; i < RACED_BLOCKS; i++)
        freed += quadpool_free(pool, ((char **)blocks)[i]) == 0;
    return (void *)freed;
}

TEST(of_two_frees_that_race_just_one_succeeds, UNCACHED)
{
    static char *blocks[RACED_BLOCKS];
    for (unsigned round = 0; round < 10; round++) {
        open_pool(CAPACITY, round % 2 ? QUADPOOL_SCRUB : 0);
        for (size_t i = 0; i < RACED_BLOCKS; i++)
            blocks[i] = take(UNIT);
        const pthread_t rival = start_thread(free_all, blocks);
        const uintptr_t freed = (uintptr_t)free_all(blocks);
        ck_assert_uint_eq(freed + (uintptr_t)join_thread(rival), RACED_BLOCKS);
        require_all_free(pool, CAPACITY);
    }
}

static atomic_bool shrinking;

static void *shrink(void *block)
{
    shrinking = true;
    return quadpool_realloc(pool, block, UNIT);
}

/* Scrubbing so large a block keeps each call outside the mutex for a long time. */
TEST(a_free_that_races_with_a_scrubbing_shrink_leaves_the_pool_intact, UNCACHED)
{
    open_pool(4 * MIB, QUADPOOL_SCRUB);
    for (unsigned round = 0; round < 20; round++) {
        char *const block = take(4 * MIB);
        shrinking = false;
        const pthread_t rival = start_thread(shrink, block);
        AWAIT(shrinking);
        const bool freed = quadpool_free(pool, block) == 0;
        const bool shrunk = join_thread(rival) == block;
        REQUIRE(freed || shrunk);
        if (!freed)
            give(block);
        REQUIRE(stats_of(pool).used == 0 && stats_of(pool).largest_free == 4 * MIB);
        require_intact(pool);
    }
}

struct offence {
    void *address;
    void (*commit)(void *address);
    int report; /* a file descriptor */
};

static void offend(void *arg)
{
    const struct offence *const offence = arg;
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    dup2(offence->report, STDERR_FILENO);
    offence->commit(offence->address);
}

static void by_free(void *address)
{
    quadpool_free(pool, address);
}

static void by_realloc(void *address)
{
    quadpool_realloc(pool, address, 1);
}

static void by_another_thread(void *address)
{
    act_once(by_free, address);
}

enum { LINE = 256 };

/* Sees a child abort with one line that gives the address, and copies out the rest of the line. */
static void assert_aborts(void *address, void (*commit)(void *), char words[LINE])
{
    int ends[2];
    REQUIRE(pipe(ends) == 0);
    int status = status_of_child(offend, &(struct offence){address, commit, ends[1]});
    close(ends[1]);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);

    char line[LINE] = "";
    const ssize_t length = read(ends[0], line, sizeof line - 1);
    close(ends[0]);
    ck_assert_int_gt(length, 0);
    ck_assert_ptr_eq(strchr(line, '\n'), line + length - 1);
    ck_assert_ptr_nonnull(strstr(line, "quadpool"));

    char pointer[32];
    const int digits = snprintf(pointer, sizeof pointer, "%p", address);
    const char *const found = strstr(line, pointer);
    ck_assert_msg(found, "\"%s\" does not give %s", line, pointer);
    snprintf(words, LINE, "%.*s%s", (int)(found - line), line, found + digits);
}

TEST(abort_on_misuse_gives_the_pointer_and_the_fault_in_one_line, ALL)
{
    char foreign[LINE];
    char twice[LINE];
    char other[LINE];
    open_pool(CAPACITY, QUADPOOL_ABORT_ON_MISUSE);
    warm_cache(UNIT);
    char *const live = take(SLOT);
    char *const freed = take(UNIT);
    give(freed);

    assert_aborts(foreign, by_free, foreign);
    assert_aborts(freed, by_free, twice);
    ck_assert_str_ne(twice, foreign);
    assert_aborts(live + UNIT, by_free, other);
    ck_assert_str_ne(other, foreign);
    assert_aborts(freed, by_realloc, other);
}

static quadpool *bystander;

static void by_a_subpool(void *address)
{
    quadpool_free(bystander, address);
}

TEST(abort_on_misuse_names_the_pool_as_text, ALL)
{
    char words[LINE];
    open_pool(CAPACITY, QUADPOOL_ABORT_ON_MISUSE | QUADPOOL_PARENT);
    bystander = quadpool_create(
        &(struct quadpool_config){.parent = pool, .capacity = SLOT, .name = "query\n7"});
    assert_aborts(take(UNIT), by_a_subpool, words);
    ck_assert_ptr_nonnull(strstr(words, "not of this pool or a descendant (pool \"query\\x0a7\")"));
}

TEST(abort_on_misuse_spares_what_is_no_misuse, ALL)
{
    open_full_pool(QUADPOOL_ABORT_ON_MISUSE);
    ck_assert_int_eq(quadpool_free(pool, NULL), 0);
    ck_assert_uint_eq(quadpool_usable_size(pool, slots[0] + 1), 0);
    ASSERT_ERRNO(!quadpool_realloc(pool, slots[0], CAPACITY), ENOMEM);
    ASSERT_ERRNO(!quadpool_alloc(pool, SIZE_MAX, QUADPOOL_NOWAIT), E2BIG);
}

TEST(abort_on_misuse_says_when_another_thread_owns_the_block, ALL)
{
    char words[LINE];
    open_pool(CAPACITY, QUADPOOL_ABORT_ON_MISUSE | QUADPOOL_OWNED);
    assert_aborts(take(UNIT), by_another_thread, words);
    ck_assert_ptr_nonnull(strstr(words, "thread"));
}
