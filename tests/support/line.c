#include "line.h"

void line_join(struct line *line, const struct model *model, size_t waiter,
               const struct claim *claim)
{
    size_t i = line->count++;
    for (; i > 0 && line->places[i - 1].claim.request.priority < claim->request.priority; i--)
        line->places[i] = line->places[i - 1];
    line->places[i] = (struct place){waiter, *claim, model_bytes_added(model, claim)};
}

void line_leave(struct line *line, size_t waiter)
{
    size_t kept = 0;
    for (size_t i = 0; i < line->count; i++)
        if (line->places[i].waiter != waiter)
            line->places[kept++] = line->places[i];
    line->count = kept;
}

/* ---- The rules of turn ---- */

struct turn {
    bool behind;  /* it waits for another to be served */
    size_t reach; /* the pool within which it is in the way, or NO_POOL */
};

/* Of two pools on one path to the root. */
static size_t nearer(size_t pool, size_t other)
{
    return other > pool ? other : pool;
}

/* A block that only moves needs no room. */
static size_t demand_of(const struct place *place)
{
    return place->bytes ? place->bytes + place->claim.request.keep_free : 0;
}

static size_t guarantor_of(const struct books *books, const struct place *place)
{
    return books_guarantor(books, place->claim.pool, place->bytes ? place->bytes : 1);
}

/* Whether an earlier request is in the way of one that waits its turn only within a guarantor. */
static bool is_in_way(const struct books *books, const struct place *earlier, size_t reach,
                      size_t pool, size_t guarantor)
{
    return reach != NO_POOL && books_is_within(books, pool, reach) &&
           books_is_within(books, earlier->claim.pool, guarantor);
}

/* Given the turns of those who are ahead. */
static struct turn turn_of(const struct line *line, const struct model *model,
                           const struct place *place, const struct turn *turns, size_t ahead)
{
    if (!line->fair)
        return (struct turn){false, NO_POOL};

    const struct books *const books = &model->books;
    const size_t pool = place->claim.pool, guarantor = guarantor_of(books, place);
    struct turn turn = {false, books_holder(books, pool, place->bytes)};
    for (size_t i = 0; i < ahead && !(turn.behind && turn.reach == pool); i++)
        if (is_in_way(books, &line->places[i], turns[i].reach, pool, guarantor))
            turn = (struct turn){true, nearer(turn.reach, turns[i].reach)};
    if (place->claim.request.keep_free > 0 && !model_has_room(model, pool, demand_of(place)))
        turn.reach = NO_POOL;
    return turn;
}

static void find_turns(const struct line *line, const struct model *model, struct turn *turns)
{
    for (size_t i = 0; i < line->count; i++)
        turns[i] = turn_of(line, model, &line->places[i], turns, i);
}

/* ---- What follows from them ---- */

size_t line_next(const struct line *line, const struct model *model, bool hopeful)
{
    struct turn turns[LINE_TICKETS + 1];
    for (size_t i = 0; i < line->count; i++) {
        turns[i] = turn_of(line, model, &line->places[i], turns, i);
        if (turns[i].behind)
            continue;
        const enum verdict verdict = model_judge(model, &line->places[i].claim);
        if (verdict == MUST_GRANT || (verdict == MAY_GRANT && hopeful))
            return line->places[i].waiter;
    }
    return NOBODY;
}

bool line_bars(const struct line *line, const struct model *model, const struct claim *claim)
{
    const struct place newcomer = {CALLER, *claim, model_bytes_added(model, claim)};
    struct turn turns[LINE_TICKETS + 1];
    size_t ahead = 0;
    while (ahead < line->count &&
           line->places[ahead].claim.request.priority >= claim->request.priority)
        ahead++;
    find_turns(line, model, turns);
    return turn_of(line, model, &newcomer, turns, ahead).behind;
}

bool line_is_fragmented(const struct line *line, const struct model *model, size_t waiter)
{
    struct turn turns[LINE_TICKETS + 1];
    find_turns(line, model, turns);
    for (size_t i = 0; i < line->count; i++) {
        const struct place *const place = &line->places[i];
        if (place->waiter == waiter)
            return !turns[i].behind && model_has_room(model, place->claim.pool, demand_of(place));
    }
    return false;
}

/* A subpool's limit also holds back whoever waits behind the first request that it holds, be it at
 * several removes. */
static size_t holder_of(const struct line *line, const struct books *books,
                        const struct turn *turns, size_t index)
{
    const struct place *const places = line->places;
    const size_t pool = places[index].claim.pool;
    const size_t holder = books_holder(books, pool, demand_of(&places[index]));
    for (size_t level = pool, head = index; level != holder; level = books->pools[level].parent) {
        const size_t within = nearer(level, guarantor_of(books, &places[head]));
        for (size_t i = head; i-- > 0;)
            if (is_in_way(books, &places[i], turns[i].reach, level, within))
                head = i;
        if (head != index && turns[head].reach == level)
            return level;
    }
    return holder;
}

bool line_is_held_by(const struct line *line, const struct model *model, size_t waiter, size_t pool)
{
    struct turn turns[LINE_TICKETS + 1];
    find_turns(line, model, turns);
    for (size_t i = 0; i < line->count; i++)
        if ((waiter == NOBODY || waiter == line->places[i].waiter) &&
            holder_of(line, &model->books, turns, i) == pool)
            return true;
    return false;
}
