/* The model's queue: who waits, and whose turn the public header says that it is. */
#ifndef TESTS_LINE_H
#define TESTS_LINE_H

#include "model.h"

/* A waiter is a ticket, with a number below LINE_TICKETS, or the call that is under way. */
enum { LINE_TICKETS = 24, CALLER = LINE_TICKETS, NOBODY };

/* In the order in which they are to be served. */
struct line {
    bool fair;
    size_t count;
    struct place {
        size_t waiter;
        struct claim claim;
        size_t bytes; /* that it would add to what is used */
    } places[LINE_TICKETS + 1];
};

void line_join(struct line *line, const struct model *model, size_t waiter,
               const struct claim *claim);
void line_leave(struct line *line, size_t waiter);

/* Who must be served now, or NOBODY. If hopeful, a set that may fit is taken to. */
size_t line_next(const struct line *line, const struct model *model, bool hopeful);

/* Whether a new request would have to wait its turn. */
bool line_bars(const struct line *line, const struct model *model, const struct claim *claim);

/* Whether nothing keeps a waiter but that memory is in pieces. */
bool line_is_fragmented(const struct line *line, const struct model *model, size_t waiter);

/* Whether this is the pool that holds a waiter back, or any waiter if that is NOBODY. */
bool line_is_held_by(const struct line *line, const struct model *model, size_t waiter,
                     size_t pool);

#endif
