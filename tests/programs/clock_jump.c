/* Moves the wall clock under a waiter. Runs under libfaketime, which reads the offset of that
 * clock from the file that FAKETIME_TIMESTAMP_FILE names. */
#include "config.h"

#include "support/os.h"
#include "support/require.h"

#include <errno.h>
#include <quadpool.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { DAY = 86400, EXIT_SKIPPED = 77 };
static const int64_t timeout_ns = QUADPOOL_MSEC(100);

static quadpool *pool;
static atomic_bool done;

static void set_wall_clock(int days)
{
    const char *const path = getenv("FAKETIME_TIMESTAMP_FILE");
    REQUIRE(path);
    char draft[4096];
    snprintf(draft, sizeof draft, "%s.new", path);
    FILE *const file = fopen(draft, "w");
    REQUIRE(file && fprintf(file, "%+dd\n", days) > 0 && fclose(file) == 0);
    REQUIRE(rename(draft, path) == 0);
}

static void *time_out(void *in_drain)
{
    const int64_t start = now_ns();
    if (*(bool *)in_drain)
        REQUIRE(quadpool_drain(pool, timeout_ns) == -1 && errno == ETIMEDOUT);
    else
        REQUIRE(!quadpool_alloc(pool, KIB, timeout_ns) && errno == ETIMEDOUT);
    REQUIRE_MSG(now_ns() - start >= timeout_ns, "the wait ended early");
    done = true;
    return NULL;
}

/* The clock swings for as long as the wait lasts, so it also jumps between the moment when a
 * deadline is worked out and the moment when it is used. */
static void wait_through_jumps(int direction, bool in_drain)
{
    done = false;
    set_wall_clock(0);
    const time_t before = time(NULL);
    const pthread_t waiter = start_thread(time_out, &in_drain);
    int days = 0;
    do {
        set_wall_clock(days += direction);
        REQUIRE(quadpool_free(pool, quadpool_alloc(pool, 1, QUADPOOL_NOWAIT)) == 0);
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
        if (abs(days) == 3000)
            FAIL("the wait never ended");
    } while (!done);
    join_thread(waiter);
    REQUIRE_MSG((time(NULL) - before) * direction > DAY / 2, "the wall clock did not jump");
}

int main(void)
{
    const time_t today = time(NULL);
    set_wall_clock(1);
    if (time(NULL) - today < DAY / 2)
        return EXIT_SKIPPED;

    pool = quadpool_create(&(struct quadpool_config){.capacity = KIB});
    REQUIRE(pool && quadpool_alloc(pool, 1, QUADPOOL_NOWAIT));
    for (int direction = -1; direction <= 1; direction += 2) {
        wait_through_jumps(direction, false);
        wait_through_jumps(direction, true);
    }
    quadpool_destroy(pool);
    return EXIT_SUCCESS;
}
