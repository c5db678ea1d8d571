/* Runs up to 256 threads on pools of one kind after another. Needs only the library. */
#include "config.h"

#include "support/crowd.h"
#include "support/os.h"
#include "support/probes.h"
#include "support/require.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 256, ROOT = 64 * KIB, LONGEST_SECONDS = 1000000 };

/* Fewer threads make for more rounds, and so for more changes to the subpools. The least number of
 * rounds has a fork and a subpool made anew. */
enum { FAMILY_THREADS = 24, FAMILY_ROUNDS = 3 };

/* 256 threads want about half a MiB between them. */
static const struct phase {
    const char *name;
    size_t capacity;
    unsigned flags;
} phases[] = {
    {"roomy", 64 * MIB, 0},
    {"tight", 448 * KIB, 0},
    {"starved", 64 * KIB, 0},
    {"fair, scrubbed", 192 * KIB, QUADPOOL_FAIR | QUADPOOL_SCRUB},
    {"owned", 192 * KIB, QUADPOOL_OWNED},
    {"subpools, roomy", 48 * MIB, QUADPOOL_PARENT},
    {"subpools, tight", 192 * KIB, QUADPOOL_PARENT},
    {"subpools, fair, scrubbed", 384 * KIB, QUADPOOL_PARENT | QUADPOOL_FAIR | QUADPOOL_SCRUB},
    {"subpools, owned", 192 * KIB, QUADPOOL_PARENT | QUADPOOL_OWNED},
    {"stepwise", 192 * KIB, QUADPOOL_STEPWISE},
    {"subpools, stepwise", 192 * KIB, QUADPOOL_PARENT | QUADPOOL_STEPWISE},
};

/* These come last, and need a buddy. */
enum { STEPWISE_PHASES = 2 };

static uint64_t soak(const char *name, enum quadpool_placement placement, int64_t duration_ns,
                     uint64_t seed)
{
    const size_t count = COUNT(phases) - (placement == QUADPOOL_BUDDY ? 0 : STEPWISE_PHASES);
    uint64_t operations = 0;
    for (size_t i = 0; i < count; i++) {
        const bool family = phases[i].flags & QUADPOOL_PARENT;
        const size_t threads = family ? FAMILY_THREADS : THREADS;
        /* Fewer caches than threads, so that both paths run side by side. */
        quadpool *const pool = quadpool_create(&(struct quadpool_config){
            .capacity = phases[i].capacity,
            .placement = placement,
            .flags = phases[i].flags,
            .max_block = ROOT,
            .caches = threads - threads / 8,
        });
        REQUIRE(pool);
        const struct crowd_tally tally = run_crowd(&(struct crowd_plan){
            .pool = pool,
            .flags = phases[i].flags,
            .threads = threads,
            .largest = ROOT / 4,
            .seed = seed + i,
            .rounds = family ? FAMILY_ROUNDS : 1,
            .duration_ns = duration_ns / (int64_t)count,
        });
        require_all_free(pool, ROOT);
        quadpool_destroy(pool);

        printf("%s, %s: %" PRIu64 " operations, %" PRIu64 " blocks verified, %" PRIu64
               " sets, %" PRIu64 " tickets, %" PRIu64 " refusals, %" PRIu64 " timeouts, %" PRIu64
               " cancellations, %" PRIu64 " exits, %" PRIu64 " checks",
               name, phases[i].name, tally.operations, tally.verified, tally.sets, tally.tickets,
               tally.refusals, tally.timeouts, tally.cancellations, tally.exits, tally.checks);
        if (family)
            printf(", %" PRIu64 " too big, %" PRIu64 " closed out, %" PRIu64 " evictions, %" PRIu64
                   " subpools made anew, %" PRIu64 " forks",
                   tally.too_big, tally.closed_out, tally.evictions, tally.rebuilds, tally.forks);
        putchar('\n');
        fflush(stdout);
        operations += tally.operations;
    }
    return operations;
}

static _Noreturn void reject(const char *problem, const char *argument)
{
    fprintf(stderr, "soak: %s%s\nusage: soak [SECONDS [exact|buddy|both [SEED]]]\n", problem,
            argument);
    exit(2);
}

static uint64_t parse_number(const char *text, uint64_t largest, const char *problem)
{
    char *end;
    const uint64_t number = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || number > largest)
        reject(problem, text);
    return number;
}

int main(int argc, char **argv)
{
    if (argc > 4)
        reject("one argument too many: ", argv[4]);
    const int64_t duration_ns = QUADPOOL_SEC((int64_t)parse_number(
        argc > 1 ? argv[1] : "10", LONGEST_SECONDS, "not a number of seconds: "));
    const char *const placement = argc > 2 ? argv[2] : "both";
    const uint64_t seed = parse_number(argc > 3 ? argv[3] : "1", UINT32_MAX, "not a 32-bit seed: ");

    const bool both = strcmp(placement, "both") == 0;
    const bool exact = both || strcmp(placement, "exact") == 0;
    const bool buddy = both || strcmp(placement, "buddy") == 0;
    if (!exact && !buddy)
        reject("not a placement: ", placement);

    uint64_t operations = 0;
    if (exact)
        operations += soak("exact", QUADPOOL_EXACT, duration_ns, seed);
    if (buddy)
        operations += soak("buddy", QUADPOOL_BUDDY, duration_ns, seed);
    printf("soak passed: %" PRIu64 " operations by up to %d threads at a time\n", operations,
           THREADS);
    return fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
