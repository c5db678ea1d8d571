/* SPDX-License-Identifier: MIT */
/* The run command: runs a program with its malloc on a pool, and tells how that went. */
#include "config.h"

#include "commands/commands.h"

#include "commands/program.h"
#include "preload/tally.h"
#include "run/geometry.h"
#include "support/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Better to fail now than to let the program run on the wrong malloc. */
static void check_pool(const struct quadpool_config *config)
{
    const char *const mistake = quadpool_config_error(config);
    if (mistake != NULL)
        fail_usage("--capacity: %s", mistake);

    quadpool *const pool = quadpool_create(config);
    if (pool == NULL)
        fail("cannot make a pool of %s: %s", bytes_label((double)config->capacity).text,
             strerror(errno));
    quadpool_destroy(pool);
}

static void report_first_refusal(const struct tally *tally)
{
    char *request = formatted("%zu bytes", tally->first_refusal.size);
    if (tally->first_refusal.alignment != 0)
        extend(&request, formatted(" aligned to %zu", tally->first_refusal.alignment));
    complain("the first refusal was of %s, in %.*s", request, CENSUS_NAME_ROOM - 1,
             tally->first_refusal.program);
    free(request);

    /* Line by line, since the program could have written anything there. */
    char *const dump =
        formatted("%.*s", (int)sizeof tally->first_refusal.dump, tally->first_refusal.dump);
    for (char *rest = dump; rest != NULL && rest[0] != '\0';) {
        char *const line = printable(strsep(&rest, "\n"));
        fprintf(stderr, "  %s\n", line);
        free(line);
    }
    free(dump);
}

/* Returns whether the program has been tried on the pool. */
static bool report_tally(const struct program *program)
{
    const struct tally *const tally = program->shared;
    const bool lost = program_warn_of_losses(program, "not on the pool");
    const uint64_t refusals = tally->refusals;
    const size_t peak = tally->peak;

    if (tally->error != 0)
        complain("a process could not make its pool, and ran without: %s", strerror(tally->error));
    if (!tally->census.served && (lost || tally->error != 0)) {
        complain("nothing ran on the pool");
        return false;
    }

    if (tally->misuses > 0)
        complain("warning: %" PRIu64 " calls of free or realloc named no live block",
                 (uint64_t)tally->misuses);
    complain("peak %zu bytes (%s) in a pool of %s; %" PRIu64 " refusal%s", peak,
             bytes_label((double)peak).text, bytes_label((double)tally->config.capacity).text,
             refusals, refusals == 1 ? "" : "s");
    if (refusals > 0)
        report_first_refusal(tally);
    return tally->error == 0;
}

int run_on_pool(const struct options *options)
{
    const struct quadpool_config config =
        geometry_config(options, &options->allocators.each[0], 0, (double)options->capacity);
    check_pool(&config);

    struct program program =
        program_prepare(options->operands, "libquadpool-runner.so", TALLY_VARIABLE);
    ((struct tally *)program.shared)->config = config;
    return program_finish(&program, program_run(&program) && report_tally(&program));
}
