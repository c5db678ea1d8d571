/* What the supervisor of a crowd does to its subpools while they are in use. */
#ifndef TESTS_LANDLORD_H
#define TESTS_LANDLORD_H

#include "estate.h"

/* Changes limits and reclaimers, reclaims, dumps, and judges the statistics. */
void landlord_meddle(struct estate *estate, struct choices *choices);

/* Closes a subpool, and returns it. */
struct house *landlord_give_notice(struct estate *estate, struct choices *choices);
/* If that has been vacated and drains, destroys it, makes it anew and returns true. */
bool landlord_rebuild(struct house *house, struct choices *choices);

/* So that every request can be served in the end. */
void landlord_lift_limits(struct estate *estate);

/* Forks. The child must find a sound tree, and be able to free and use all of the memory. */
void landlord_fork(struct estate *estate);

#endif
