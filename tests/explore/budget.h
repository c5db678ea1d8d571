/* The rules of quadpool.h for limits and guarantees. They are worked out from the scenario and the
 * ledger, never from the library's accounts. A member is pool 0, or one of its subpools. */
#ifndef EXPLORE_BUDGET_H
#define EXPLORE_BUDGET_H

#include "scenario.h"

struct budget {
    unsigned used[MAX_MEMBERS]; /* by each member's own blocks */
    unsigned limit[MAX_MEMBERS];
    unsigned guaranteed[MAX_MEMBERS];
};

/* A destroy frees a guarantee at some moment of the call, so a check takes the kinder view. */
enum guarantees { UNTIL_DESTROY_BEGINS, UNTIL_DESTROY_ENDS };

/* The present limits, with nothing used. */
struct budget budget_unused(enum guarantees guarantees);
/* The least that can be counting: only the blocks that the program holds. */
struct budget budget_of_held_blocks(void);

bool budget_allows(const struct budget *budget, unsigned member, unsigned units);
/* The nearest subpool whose limit does not allow so many more units, else the root. */
unsigned budget_holder(const struct budget *budget, unsigned member, unsigned units);
/* The nearest subpool whose guarantee covers them, else the root. */
unsigned budget_guarantor(const struct budget *budget, unsigned member, unsigned units);

/* Whether so many units are over the limit of a member or of an ancestor, whatever is used. */
bool budget_is_too_big(unsigned member, unsigned units);
/* Whether quadpool_set_limit is to accept this. */
bool budget_is_valid_limit(unsigned member, unsigned units);

unsigned member_capacity(unsigned member);
bool member_is_within(unsigned member, unsigned top);

#endif
