/* Makes one call after another on a pool, good and bad, and holds each result against the model.
 * One thread at a time may drive; in an owned pool, only ever the same one. */
#ifndef TESTS_DRIVER_H
#define TESTS_DRIVER_H

#include "choices.h"
#include "model.h"

struct driver {
    quadpool *pool;
    struct model model;
    struct choices *choices;
    bool scrubbed;
    bool closed;
    bool untouchable;               /* set it if block memory must not be read or written */
    unsigned tags;                  /* given out so far */
    char *last_freed;               /* to be freed again */
    struct quadpool_stats expected; /* the counters, and a floor for the peak */

    /* How much of the pool's behaviour the run has reached. */
    size_t grants, refusals, steps_with_cached_bytes;
};

/* Creates the pool. Any memory that config brings is zeroed. */
void driver_start(struct driver *driver, const struct quadpool_config *config,
                  struct choices *choices);
void driver_step(struct driver *driver);

/* Frees what is live, sees that the pool is whole again, and destroys it. */
void driver_finish(struct driver *driver);

/* Chooses a configuration, often a bad one, and judges the library's answer. If it is good and
 * of modest size, drives such a pool for up to this many steps, and returns true. Now and then it
 * drives a vast pool instead. */
bool drive_any_config(struct choices *choices, size_t steps);

#endif
