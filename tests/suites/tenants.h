/* What the tests of limits, subpools and reclaimers share. Sizes count slots. */
#ifndef TESTS_TENANTS_H
#define TESTS_TENANTS_H

#include "others.h"

#define SLOT_BYTES(count) ((size_t)(count)*SLOT)

/* It goes with its root. */
quadpool *open_subpool(quadpool *parent, size_t limit, size_t guaranteed);

void set_limit(quadpool *subpool, size_t limit);

/* Takes slots until one is refused with ENOMEM, and returns how many. They are kept in order. */
size_t fill_up(quadpool *subpool, char **kept);

/* How many slots it could take now. */
size_t room_in(quadpool *subpool);

void task_warm_subpool(void *subpool); /* with blocks of UNIT bytes */

/* A ticket that must be queued. */
struct pending {
    struct quadpool_ticket ticket;
    quadpool *pool;
    atomic_uint wakes;
};

void queue_request(struct pending *pending, quadpool *subpool, struct quadpool_request request);
void queue_slots(struct pending *pending, quadpool *subpool, size_t count);
void *collect_from(struct pending *pending);

#endif
