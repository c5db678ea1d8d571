/* quadpool_check can fail. These tests know nothing of the bookkeeping's layout: they damage, one
 * at a time and each in a child process, the bytes that some calls have changed. */
#include "others.h"

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NOTICED = 42, NO_SUCH_BYTE };

static uint8_t *bookkeeping, *snapshot;
static size_t size;

static void open_with_own_bookkeeping(unsigned flags)
{
    struct quadpool_config config = config_of(CAPACITY, flags);
    size = quadpool_bookkeeping_size(&config);
    snapshot = (uint8_t *)map_memory(size, 64, PROT_READ | PROT_WRITE);
    config.bookkeeping = bookkeeping = (uint8_t *)map_memory(size, 64, PROT_READ | PROT_WRITE);
    open_config(config);
}

static void undo_and_check(void *byte)
{
    alarm(2);
    *(uint8_t *)byte = snapshot[(uint8_t *)byte - bookkeeping];
    const char *const broken = quadpool_check(pool);
    end_child(broken && *broken ? NOTICED : EXIT_SUCCESS);
}

/* The child's exit status, or -1 if the damage killed it. */
static int outcome_of(void (*damage)(void *arg), void *arg)
{
    int status = status_of_child(damage, arg);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

/* Not all can be noticed: some bytes are statistics or hints, on which no invariant rests. */
static void assert_damage_is_noticed(void)
{
    unsigned damaged = 0;
    unsigned noticed = 0;
    for (size_t i = 0; i < size; i++) {
        if (bookkeeping[i] == snapshot[i])
            continue;
        noticed += outcome_of(undo_and_check, &bookkeeping[i]) == NOTICED;
        damaged++;
    }
    ck_assert_msg(4 * noticed > damaged, "%u of %u damaged bytes were noticed", noticed, damaged);
}

TEST(check_notices_an_allocation_that_is_partly_undone, ALL)
{
    open_with_own_bookkeeping(0);
    char *const first = take(CAPACITY / 4);
    memcpy(snapshot, bookkeeping, size);
    take(CAPACITY / 4);
    take(CAPACITY / 16);
    assert_damage_is_noticed();

    memcpy(snapshot, bookkeeping, size);
    give(first);
    assert_damage_is_noticed();
}

/* A fork empties the caches, so each child fills its own. The last frees change only the cache and
 * their tags. The child undoes one of the bytes that they have changed, if there are so many. */
static void damage_a_running_cache(void *number)
{
    char *blocks[6];
    warm_cache(UNIT);
    for (size_t i = 0; i < COUNT(blocks); i++)
        blocks[i] = take(i % 2 ? UNIT : 64);
    memcpy(snapshot, bookkeeping, size);
    for (size_t i = 0; i < COUNT(blocks); i++)
        give(blocks[i]);

    size_t to_skip = *(const size_t *)number;
    for (size_t i = 0; i < size; i++)
        if (bookkeeping[i] != snapshot[i] && to_skip-- == 0)
            undo_and_check(&bookkeeping[i]);
    end_child(NO_SUCH_BYTE);
}

TEST(check_notices_damage_to_a_cache, CACHED)
{
    open_with_own_bookkeeping(0);
    take(UNIT);
    size_t damaged = 0;
    size_t noticed = 0;
    for (;; damaged++) {
        const int outcome = outcome_of(damage_a_running_cache, &damaged);
        if (outcome == NO_SUCH_BYTE)
            break;
        REQUIRE(damaged < SLOT);
        noticed += outcome == NOTICED;
    }
    ck_assert_msg(2 * noticed > damaged, "%zu of %zu damaged bytes were noticed", noticed, damaged);
}

TEST(check_notices_damage_to_the_owners, ALL)
{
    open_with_own_bookkeeping(QUADPOOL_OWNED);
    char *const block = take(UNIT);
    memcpy(snapshot, bookkeeping, size);
    ck_assert_int_eq(quadpool_disown(pool, block), 0);
    assert_damage_is_noticed();
}

TEST(check_notices_two_pools_that_hand_out_the_same_memory, ALL)
{
    open_pool(CAPACITY, 0);
    struct quadpool_config config = config_of(SLOT, 0);
    config.memory = base_of(pool) + CAPACITY - SLOT;
    quadpool *const squatter = quadpool_create(&config);
    ck_assert_ptr_nonnull(squatter);
    ck_assert_pstr_eq(quadpool_check(pool), "disjoint-pools");
    quadpool_destroy(squatter);
}
