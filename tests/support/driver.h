/* Makes one call after another on a pool, good and bad, and holds each result against the model.
 * One thread at a time may drive; in an owned pool, only ever the same one. */
#ifndef TESTS_DRIVER_H
#define TESTS_DRIVER_H

#include "choices.h"
#include "line.h"
#include "model.h"

struct driven_ticket {
    struct quadpool_ticket ticket;
    struct quadpool_request request;
    enum { TICKET_ENDED, TICKET_WAITING, TICKET_GRANTED, TICKET_DISMISSED } state;
    uint64_t woken_as; /* its wake's number among all wakes, from 1; or 0 */
    char *data;        /* once granted */
};

struct driver {
    quadpool *pool;
    struct model model;
    struct choices *choices;
    bool scrubbed;
    bool owned;
    bool closed;
    bool untouchable; /* set it if block memory must not be read or written */
    bool may_map;     /* set it if the driver may start threads and make other pools */
    unsigned tags;    /* given out so far */
    char *last_freed; /* to be freed again */
    struct quadpool_stats expected; /* the counters, and a floor for the peak */

    struct line line;
    struct driven_ticket tickets[LINE_PLACES];
    uint64_t wakes, wakes_explained;
    bool queueing; /* tickets are left to wait only in spells, since they stop the caches */

    /* How much of the pool's behaviour the run has reached. */
    size_t grants, refusals, steps_with_cached_bytes;
    size_t tickets_served, sets, slides;
};

/* Creates the pool. Any memory that config brings is zeroed. */
void driver_start(struct driver *driver, const struct quadpool_config *config,
                  struct choices *choices);
void driver_step(struct driver *driver);

/* Frees what is live, sees that the pool is whole again, and destroys it with tickets open. */
void driver_finish(struct driver *driver);

/* Chooses a configuration, often a bad one, and judges the library's answer. If it is good and
 * of modest size, drives such a pool for up to this many steps, and returns true. Now and then it
 * drives a vast pool instead. */
bool drive_any_config(struct choices *choices, size_t steps);

#endif
