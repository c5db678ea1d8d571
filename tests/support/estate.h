/* The tree of subpools in which a crowd works, if its pool may have any. Workers move in and out of
 * them, and leave blocks on shelves for reclaimers to evict. */
#ifndef TESTS_ESTATE_H
#define TESTS_ESTATE_H

#include "choices.h"
#include "crowd.h"
#include "mail.h"

#include <pthread.h>

/* The first house is the root. Only the second and its descendants have guarantees. */
enum { HOUSES = 7, GUARANTEED_HOUSE = 1, SHELVES = 4 };

/* A reclaimer's argument. */
struct evictor {
    struct house *house;
    bool installed; /* plain, so that ThreadSanitizer sees a call that comes too late */
    atomic_uint running;
};

struct house {
    struct estate *estate;
    struct house *parent;
    size_t capacity, guaranteed; /* the guarantee is what it asks for, and it may get less */
    size_t floor;                /* no guarantee stands in the way of this limit */
    quadpool *pool;
    void *bookkeeping;

    size_t lodgers;      /* under the estate's mutex */
    atomic_bool closing; /* set before it is closed, and until it has been made anew */
    mailbox shelves[SHELVES];

    /* The supervisor's. */
    struct evictor evictors[2];
    size_t most_held; /* used and cached, under its present limit */
};

struct estate {
    const struct crowd_plan *plan;
    pthread_mutex_t mutex;
    struct house houses[HOUSES]; /* parents first */
    atomic_uint reclaims, evictions;
};

void estate_open(struct estate *estate, const struct crowd_plan *plan);
/* When everybody has left. The root is as it was. */
void estate_close(struct estate *estate);

bool house_is_within(const struct house *house, const struct house *top);
/* Mostly the house itself. */
struct house *house_or_ancestor(struct house *house, struct choices *choices);

/* A house that is not closing. It is not destroyed until the caller has left. */
struct house *estate_enter(struct estate *estate, struct choices *choices);
void house_leave(struct house *house);

/* These are of a house and its descendants, and only for the supervisor. */
void house_build(struct house *top);
void house_set_closing(struct house *top, bool closing);
bool house_is_vacant(struct house *top);
void house_clear_shelves(struct house *top);
void house_destroy(struct house *top);

void house_set_limit(struct house *house, size_t limit);
/* Replaces its reclaimer by another, or by none. */
void house_set_reclaimer(struct house *house, bool wanted);

/* Fills in config->bookkeeping, which the caller must free. */
void bring_bookkeeping(struct quadpool_config *config);

#endif
