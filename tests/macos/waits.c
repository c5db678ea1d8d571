/* The waits that macOS makes hard. All of this holds on every system.
 * Usage: waits [TEST] */
#include "config.h"

#include "support/os.h"
#include "support/probes.h"
#include "support/require.h"

#include <errno.h>
#include <quadpool.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Each test starts with the pool full, and leaves it so. */
static quadpool *pool;
static void *block;

struct waiter {
    bool drains;
    int64_t timeout_ns;
    bool cancels_itself, uncancellable;
    pthread_t thread;
    atomic_bool started;
    bool returned;
    void *block;
};

static void *wait_in_pool(void *arg)
{
    struct waiter *const waiter = arg;
    int state = 0;
    if (waiter->uncancellable)
        REQUIRE(pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state) == 0);
    if (waiter->cancels_itself)
        REQUIRE(pthread_cancel(pthread_self()) == 0);
    waiter->started = true;
    if (waiter->drains)
        REQUIRE(quadpool_drain(pool, waiter->timeout_ns) == 0);
    else
        waiter->block = quadpool_alloc(pool, KIB, waiter->timeout_ns);
    waiter->returned = true;

    REQUIRE(pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, &state) == 0);
    REQUIRE(state == (waiter->uncancellable ? PTHREAD_CANCEL_DISABLE : PTHREAD_CANCEL_ENABLE));
    return NULL;
}

/* Nothing shows that a drain has begun to wait, so that is only likely. */
static void start_waiter(struct waiter *waiter)
{
    waiter->thread = start_thread(wait_in_pool, waiter);
    do
        doze();
    while (waiter->drains ? !waiter->started : stats_of(pool).waiting == 0);
}

static void fill_pool(void)
{
    block = quadpool_alloc(pool, KIB, QUADPOOL_NOWAIT);
    REQUIRE(block);
}

static void cancel_waiters(int64_t timeout_ns)
{
    for (unsigned i = 0; i < 4; i++) {
        struct waiter waiter = {.drains = i % 2, .timeout_ns = timeout_ns, .cancels_itself = i / 2};
        if (waiter.cancels_itself) {
            waiter.thread = start_thread(wait_in_pool, &waiter);
        } else {
            start_waiter(&waiter);
            REQUIRE(pthread_cancel(waiter.thread) == 0);
        }
        REQUIRE(join_thread(waiter.thread) == PTHREAD_CANCELED && !waiter.returned);
        REQUIRE(stats_of(pool).waiting == 0);
    }
}

static void a_timed_wait_is_cancelled(void)
{
    cancel_waiters(QUADPOOL_SEC(1000));
}

static void an_endless_wait_is_cancelled(void)
{
    cancel_waiters(QUADPOOL_FOREVER);
}

/* The waiter is either served or cancelled, and the block is not lost. */
static void race_a_free_with_a_cancellation(bool drains)
{
    for (unsigned round = 0; round < 200; round++) {
        struct waiter waiter = {
            .drains = drains, .timeout_ns = round / 2 % 2 ? QUADPOOL_SEC(1000) : QUADPOOL_FOREVER};
        start_waiter(&waiter);
        if (round % 2)
            pthread_cancel(waiter.thread);
        REQUIRE(quadpool_free(pool, block) == 0);
        pthread_cancel(waiter.thread); /* may fail if it has just ended */
        REQUIRE(join_thread(waiter.thread) == PTHREAD_CANCELED || drains || waiter.block);
        REQUIRE(quadpool_free(pool, waiter.block) == 0);
        require_all_free(pool, KIB);
        fill_pool();
    }
}

static void a_free_races_with_the_cancellation_of_a_request(void)
{
    race_a_free_with_a_cancellation(false);
}

static void a_free_races_with_the_cancellation_of_a_drain(void)
{
    race_a_free_with_a_cancellation(true);
}

static void a_wait_with_cancellation_disabled_goes_on(void)
{
    struct waiter waiter = {
        .timeout_ns = QUADPOOL_FOREVER, .cancels_itself = true, .uncancellable = true};
    start_waiter(&waiter);
    REQUIRE(quadpool_free(pool, block) == 0);
    join_thread(waiter.thread);
    REQUIRE(waiter.block == block);
}

/* On macOS this takes several slices. */
static void a_long_wait_lasts_until_its_deadline(void)
{
    const int64_t timeout_ns = QUADPOOL_MSEC(250);
    const int64_t start = now_ns();
    REQUIRE(!quadpool_alloc(pool, KIB, timeout_ns) && errno == ETIMEDOUT);
    REQUIRE(now_ns() - start >= timeout_ns);
}

/* Of the clocks of macOS, the one that counts sleep is the one with microsecond steps. */
static void waits_are_timed_by_the_finest_clock(void)
{
    bool system_is_fine = false;
    bool pool_is_fine = false;
    for (unsigned round = 0; round < 100; round++) {
        const int64_t start = now_ns();
        REQUIRE(!quadpool_alloc(pool, KIB, QUADPOOL_USEC(10)) && errno == ETIMEDOUT);
        system_is_fine |= (now_ns() - start) % 1000 != 0;
        pool_is_fine |= stats_of(pool).wait_ns % 1000 != 0;
    }
    REQUIRE(pool_is_fine || !system_is_fine);
}

#define TEST(name) #name, name

static const struct {
    const char *name;
    void (*run)(void);
} tests[] = {
    {TEST(a_timed_wait_is_cancelled)},
    {TEST(an_endless_wait_is_cancelled)},
    {TEST(a_free_races_with_the_cancellation_of_a_request)},
    {TEST(a_free_races_with_the_cancellation_of_a_drain)},
    {TEST(a_wait_with_cancellation_disabled_goes_on)},
    {TEST(a_long_wait_lasts_until_its_deadline)},
    {TEST(waits_are_timed_by_the_finest_clock)},
};

int main(int argc, char **argv)
{
    pool = quadpool_create(&(struct quadpool_config){.capacity = KIB});
    REQUIRE(pool);
    fill_pool();

    unsigned ran = 0;
    for (size_t i = 0; i < COUNT(tests); i++) {
        if (argc > 1 && strcmp(argv[1], tests[i].name) != 0)
            continue;
        fprintf(stderr, "%s\n", tests[i].name);
        alarm(60); /* turns a hang into a failure */
        tests[i].run();
        require_intact(pool);
        ran++;
    }
    REQUIRE_MSG(ran > 0, "there is no such test");
    quadpool_destroy(pool);
    return EXIT_SUCCESS;
}
