/* The moves that have led to the present state, as a word that can be replayed.
 *
 *   a to d   a thread takes a step         sN, xN   thread N wakes for no reason, or is cancelled
 *   AN to DN its Nth buffered store lands  t        the clock ticks
 *
 * A step that begins any but the first of several possible calls is followed by that call's number.
 * After a move comes a mark for each atomic access that it reached: '.' if that was private, and
 * '-' if it was shared. So a replay needs nothing that the search had learnt. */
#ifndef EXPLORE_SCHEDULE_H
#define EXPLORE_SCHEDULE_H

#include <stdbool.h>
#include <stddef.h>

enum move_kind { MOVE_STEP, MOVE_LAND, MOVE_TICK, MOVE_SPURIOUS, MOVE_CANCEL };

struct move {
    enum move_kind kind;
    unsigned thread;
    unsigned
        index; /* of the store that lands; of the call that begins, among those joined by OP_OR */
};

const char *schedule_text(void);
size_t schedule_length(void);
void schedule_truncate(size_t length);
void schedule_add_move(struct move move);
void schedule_add_mark(bool shared);

/* Reading from the start, in place of adding. */
void schedule_load(const char *text);
void schedule_rewind(void);
/* False at the end. */
bool schedule_next_move(struct move *move);
bool schedule_next_mark(void);

#endif
