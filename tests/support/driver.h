/* Makes one call after another on a pool and its subpools, good and bad, and holds each result
 * against the model. One thread at a time may drive; in an owned pool, only ever the same one. */
#ifndef TESTS_DRIVER_H
#define TESTS_DRIVER_H

#include "choices.h"
#include "line.h"
#include "model.h"

struct driven_ticket {
    struct quadpool_ticket ticket;
    struct claim claim;
    enum { TICKET_ENDED, TICKET_WAITING, TICKET_GRANTED, TICKET_DISMISSED } state;
    int error;         /* once dismissed */
    uint64_t woken_as; /* its wake's number among all wakes, from 1; or 0 */
    char *data;        /* once granted */
};

struct driven_pool {
    struct driver *driver;
    quadpool *pool;
    void *bookkeeping; /* if the driver brought it to a subpool */
    bool has_reclaimer;
    struct quadpool_stats expected; /* the counters, and a floor for the peak */
};

enum call_kind { NO_CALL, REQUESTING, SUBMITTING, RECLAIMING };

/* The call under way, if it is one that may call reclaimers. */
struct driven_call {
    enum call_kind kind;
    struct claim claim;   /* of quadpool_reclaim, only the pool */
    enum verdict verdict; /* as it began */
    bool in_line;
    bool may_be_served; /* if so, the model cannot go on until it knows with what */
    size_t reclaims;
    bool gave_up; /* a reclaimer has returned false */
};

struct driver {
    quadpool *pool; /* the root */
    struct driven_pool pools[MODEL_POOLS];
    struct model model;
    struct choices *choices;
    bool scrubbed;
    bool owned;
    bool has_family;
    bool untouchable; /* set it if block memory must not be read or written */
    bool may_map;     /* set it if the driver may start threads and make other pools */
    bool may_limit;   /* set it if the driver may set limits and reclaimers */
    unsigned tags;    /* given out so far */
    char *last_freed; /* to be freed again */
    struct span echo; /* the pool and length of that block, to be asked for again */

    struct driven_call call;
    bool in_reclaimer;

    struct line line;
    struct driven_ticket tickets[LINE_TICKETS];
    uint64_t wakes, wakes_explained;
    bool queueing; /* tickets are left to wait only in spells, since they stop the caches */

    /* How much of the pool's behaviour the run has reached. */
    size_t grants, refusals, steps_with_cached_bytes;
    size_t tickets_served, sets, slides;
    size_t subpools, served_by_reclaimer, tickets_too_big;
    size_t grants_by_guarantee, grants_past_waiters, steps_caching_beside_waiters;
};

/* Creates the pool. Any memory that config brings is zeroed. With QUADPOOL_PARENT, the driver calls
 * malloc. */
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
