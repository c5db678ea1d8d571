/* Whether a request fits, and whose turn it is, by the rules of quadpool.h. */
#ifndef EXPLORE_TURNS_H
#define EXPLORE_TURNS_H

#include "budget.h"
#include "view.h"

/* What requests can be served from. */
struct supply {
    unit_set units;
    struct budget budget;
};

/* Whether keep_free would let a request be served. */
bool turns_leave_enough(const struct supply *supply, const struct op *op);
/* Whether a thread in the queue comes before another thread, which need not be in it. */
bool turns_precede(unsigned waiter, unsigned id);
/* A waiter with a better claim on the supply than a thread has, or NOBODY. */
unsigned turns_rival(const struct view *view, const struct supply *supply, unsigned id);
bool turns_can_serve(const struct view *view, const struct supply *supply, unsigned id);

#endif
