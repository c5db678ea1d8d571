/* A fork amid a crowd in subpools, and what its child does. */
#include "config.h"

#include "landlord.h"
#include "probes.h"
#include "require.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHILD_SECONDS = 60 };

struct census {
    size_t blocks, bytes;
    void *first[256];
};

static int count_block(const struct quadpool_block *block, void *arg)
{
    struct census *const census = arg;
    if (!block->live)
        return 0;
    if (census->blocks < COUNT(census->first))
        census->first[census->blocks] = block->data;
    census->blocks++;
    census->bytes += block->size;
    return 0;
}

static struct census take_census(quadpool *pool)
{
    struct census census = {0};
    REQUIRE(quadpool_walk(pool, count_block, &census) == 0);
    const struct quadpool_stats stats = stats_of(pool);
    REQUIRE_MSG(stats.blocks == census.blocks && stats.used == census.bytes,
                "stats count %zu bytes in %zu blocks, a walk finds %zu in %zu", stats.used,
                stats.blocks, census.bytes, census.blocks);
    REQUIRE(stats.waiting == 0 && stats.waiting_bytes == 0);
    return census;
}

static void free_all(quadpool *pool)
{
    for (struct census census; (census = take_census(pool)).blocks > 0;)
        for (size_t i = 0; i < census.blocks && i < COUNT(census.first); i++)
            REQUIRE(quadpool_free(pool, census.first[i]) == 0);
    REQUIRE(quadpool_drain(pool, QUADPOOL_NOWAIT) == 0);
}

/* The calls of a reclaimer that were under way have vanished, and must not be waited for. */
static void inherit(const struct estate *estate)
{
    const struct house *const houses = estate->houses;
    require_intact(houses[0].pool);
    for (size_t i = 0; i < HOUSES; i++) {
        take_census(houses[i].pool);
        quadpool_set_reclaimer(houses[i].pool, NULL, NULL);
    }
    quadpool_destroy(houses[GUARANTEED_HOUSE].pool);
    require_intact(houses[0].pool);
    for (size_t i = HOUSES; i-- > 0;)
        if (!house_is_within(&houses[i], &houses[GUARANTEED_HOUSE]))
            free_all(houses[i].pool);
    REQUIRE(quadpool_set_limit(houses[0].pool, houses[0].capacity) == 0);
    require_all_free(houses[0].pool, estate->plan->largest);
}

void landlord_fork(struct estate *estate)
{
    const pid_t child = fork();
    REQUIRE_MSG(child >= 0, "no fork: errno %d", errno);
    if (child == 0) {
        signal(SIGALRM, SIG_DFL);
        alarm(CHILD_SECONDS); /* turns a deadlock into a status */
        inherit(estate);
        _exit(EXIT_SUCCESS);
    }
    int status;
    REQUIRE(waitpid(child, &status, 0) == child);
    REQUIRE_MSG(status == 0, "the child ended with wait status %#x", (unsigned)status);
}
