#include "sweep.h"

#include <stdio.h>
#include <stdlib.h>

enum { SMALLEST = 256, LARGEST = 64 << 20 };

static int fail(size_t capacity, const char *what)
{
    fprintf(stderr, "with %zu bytes: %s\n", capacity, what);
    return EXIT_FAILURE;
}

/* With a parent, each pool is a subpool, and its capacity is only a limit. */
static int sweep_under(quadpool *parent, enum outcome (*client)(quadpool *pool))
{
    for (size_t capacity = SMALLEST; capacity <= LARGEST; capacity += capacity / 2) {
        quadpool *const pool =
            quadpool_create(&(struct quadpool_config){.capacity = capacity, .parent = parent});
        struct quadpool_stats stats;

        if (!pool)
            return fail(capacity, "cannot make the pool");
        const enum outcome outcome = client(pool);
        const char *const broken = quadpool_check(pool);

        quadpool_get_stats(pool, &stats);
        quadpool_destroy(pool);

        if (broken)
            return fail(capacity, broken);
        if (stats.blocks != 0 || stats.misuses != 0)
            return fail(capacity, "a block was leaked or wrongly freed");
        if (outcome == WRONG)
            return fail(capacity, "wrong result");
        printf("%8zu bytes: %s, peak %zu\n", capacity,
               outcome == RIGHT_ANSWER ? "right answer" : "out of memory", stats.peak);
        if (outcome == RIGHT_ANSWER)
            return capacity > SMALLEST ? EXIT_SUCCESS : fail(capacity, "the cap had no effect");
    }
    return fail(LARGEST, "still out of memory");
}

int sweep(enum outcome (*client)(quadpool *pool))
{
    if (sweep_under(NULL, client) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    quadpool *const root =
        quadpool_create(&(struct quadpool_config){.capacity = LARGEST, .flags = QUADPOOL_PARENT});
    if (!root)
        return fail(LARGEST, "cannot make the root");
    puts("in subpools:");

    const int status = sweep_under(root, client);
    quadpool_destroy(root);
    return status;
}
