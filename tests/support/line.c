#include "line.h"

void line_join(struct line *line, size_t ticket, const struct quadpool_request *request)
{
    size_t i = line->count++;
    for (; i > 0 && line->places[i - 1].request.priority < request->priority; i--)
        line->places[i] = line->places[i - 1];
    line->places[i] = (struct place){ticket, *request};
}

void line_leave(struct line *line, size_t ticket)
{
    size_t kept = 0;
    for (size_t i = 0; i < line->count; i++)
        if (line->places[i].ticket != ticket)
            line->places[kept++] = line->places[i];
    line->count = kept;
}

/* Whether it keeps those behind it waiting. */
static bool bars_the_way(const struct line *line, const struct model *model,
                         const struct quadpool_request *request)
{
    return line->fair &&
           (request->keep_free == 0 || model_round(model, request->size) + request->keep_free <=
                                           model->capacity - model->used);
}

size_t line_next(const struct line *line, const struct model *model)
{
    for (size_t i = 0; i < line->count; i++) {
        if (model_judge(model, &line->places[i].request) == MUST_GRANT)
            return line->places[i].ticket;
        if (bars_the_way(line, model, &line->places[i].request))
            break;
    }
    return NOBODY;
}

enum verdict line_judge(const struct line *line, const struct model *model, int priority,
                        enum verdict verdict)
{
    if (verdict == INVALID || verdict == TOO_BIG)
        return verdict;
    for (size_t i = 0; i < line->count && line->places[i].request.priority >= priority; i++)
        if (bars_the_way(line, model, &line->places[i].request))
            return MUST_WAIT;
    return verdict;
}

size_t line_bytes(const struct line *line, const struct model *model)
{
    size_t bytes = 0;
    for (size_t i = 0; i < line->count; i++)
        bytes += model_round(model, line->places[i].request.size);
    return bytes;
}
