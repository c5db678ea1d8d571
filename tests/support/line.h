/* The model's queue: which tickets wait, and whose turn the public header says that it is. */
#ifndef TESTS_LINE_H
#define TESTS_LINE_H

#include "model.h"

enum { LINE_PLACES = 24, NOBODY = LINE_PLACES };

/* In the order in which they are to be served. */
struct line {
    bool fair;
    size_t count;
    struct place {
        size_t ticket; /* a number below LINE_PLACES */
        struct quadpool_request request;
    } places[LINE_PLACES];
};

void line_join(struct line *line, size_t ticket, const struct quadpool_request *request);
void line_leave(struct line *line, size_t ticket);

/* The ticket that must be given a block now, or NOBODY. */
size_t line_next(const struct line *line, const struct model *model);

/* What becomes of the model's verdict on a new request, now that others wait. */
enum verdict line_judge(const struct line *line, const struct model *model, int priority,
                        enum verdict verdict);

size_t line_bytes(const struct line *line, const struct model *model);

#endif
