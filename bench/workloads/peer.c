/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "workloads/peer.h"

#include "job/job.h"
#include "support/os.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Too large for glibc's thread cache, and too small to get a mapping of its own. */
#define TRIAL_BYTES 4000

void peer_missing(const char *library)
{
    if (strchr(library, '/') == NULL)
        job_abandon(OUTCOME_ABSENT, "is not installed");
    job_abandon(OUTCOME_ABSENT, "%s",
                access(library, F_OK) == 0 ? "cannot be loaded" : "does not exist");
}

static bool malloc_uses_system_heap(void)
{
    /* The first call may take memory from there just to set the peer up. */
    void *volatile first = malloc(TRIAL_BYTES);
    const size_t before = os_system_heap_bytes();
    void *volatile second = malloc(TRIAL_BYTES);
    const size_t after = os_system_heap_bytes();

    free(second);
    free(first);
    return after >= before + TRIAL_BYTES;
}

void peer_check(const char *library)
{
    static const char *const timed[] = {"malloc", "realloc", "free"};

    if (!os_is_loaded(library))
        peer_missing(library);
    for (size_t i = 0; i < COUNT_OF(timed); i++) {
        if (!os_is_served_by(timed[i], library))
            job_abandon(OUTCOME_ABSENT, "loads, but does not replace %s", timed[i]);
    }
    if (malloc_uses_system_heap())
        job_abandon(OUTCOME_ABSENT, "loads, but passes malloc on to the C library");
}
