#include "turns.h"

#include "coverage.h"
#include "ledger.h"

static const struct op *op_of(unsigned id)
{
    return world.threads[id].op;
}

static bool is_fair(void)
{
    return (stage.scenario->flags & QUADPOOL_FAIR) != 0;
}

/* ---- Whether a request fits ------------------------------------------------------- */

/* A block's own memory counts as room for it. */
static unit_set room_for(const struct supply *supply, const struct op *op)
{
    const struct slot *const slot = &ledger.slots[op->slot];
    unit_set room = supply->units;

    if (op->verb == OP_REALLOC)
        add_units(&room, slot->offset, slot->length);
    return room;
}

bool turns_leave_enough(const struct supply *supply, const struct op *op)
{
    const unit_set room = room_for(supply, op);
    const unsigned demand = ledger_total(op) + op->keep_free;

    return op->keep_free == 0 ||
           (count_of(&room) >= demand && budget_allows(&supply->budget, op->member, demand));
}

/* The blocks of a set have one length, so the order in which they are placed makes no difference.
 */
static bool fits(const struct supply *supply, const struct op *op)
{
    const unit_set room = room_for(supply, op);
    const unsigned length = ledger_rounded(op->units);
    const unsigned natural = (stage.variant & ANY_BUDDY) != 0 ? length : 1;
    const unsigned stride = op->alignment > natural ? op->alignment : natural;
    unsigned found = 0;

    for (unsigned offset = 0; offset + length <= stage.scenario->units; offset++) {
        if (offset % stride != 0 || !has(&room, offset) || !has_all(&room, offset, length))
            continue;
        if (++found * length >= ledger_total(op))
            return turns_leave_enough(supply, op) &&
                   budget_allows(&supply->budget, op->member, ledger_total(op));
        offset += length - 1;
    }
    return false;
}

/* ---- Whose turn it is ------------------------------------------------------------- */

bool turns_precede(unsigned waiter, unsigned id)
{
    if (op_of(waiter)->priority != op_of(id)->priority)
        return op_of(waiter)->priority > op_of(id)->priority;
    return ledger.calls[id].queued ? has_thread(ledger.calls[id].ahead, waiter) : is_fair();
}

static bool is_unanswered(const struct queued *entry)
{
    const struct call *const call = &ledger.calls[entry->thread];

    return !entry->granted && !entry->dismissed && call->queued && !call->saw_closed_in_queue;
}

/* In a fair pool, one that keep_free holds back is in nobody's way. */
static bool contends(const struct supply *supply, const struct queued *entry)
{
    return is_unanswered(entry) && turns_leave_enough(supply, op_of(entry->thread));
}

static bool is_outside_guarantee(const struct supply *supply, const struct op *waiter,
                                 const struct op *op)
{
    return !member_is_within(waiter->member,
                             budget_guarantor(&supply->budget, op->member, ledger_total(op)));
}

/* The member within which a waiter is in the way: the nearest whose limit holds it back, or holds
 * back one that it waits behind. */
static unsigned reach_of(const struct view *view, const struct supply *supply, unsigned last)
{
    unsigned reach[MAX_THREADS] = {ROOT};

    for (unsigned place = 0; place <= last; place++) {
        const struct op *const op = op_of(view->queue[place].thread);

        reach[place] = budget_holder(&supply->budget, op->member, ledger_total(op));
        for (unsigned ahead = 0; ahead < place; ahead++)
            if (member_is_within(op->member, reach[ahead]) &&
                member_is_within(reach[ahead], reach[place]) &&
                contends(supply, &view->queue[ahead]) &&
                !is_outside_guarantee(supply, op_of(view->queue[ahead].thread), op))
                reach[place] = reach[ahead];
    }
    return reach[last];
}

/* For a fair pool, and a waiter that precedes the request. */
static bool is_in_the_way(const struct view *view, const struct supply *supply, unsigned place,
                          const struct op *op)
{
    if (!contends(supply, &view->queue[place]))
        return false;

    const bool outside = is_outside_guarantee(supply, op_of(view->queue[place].thread), op);
    const bool confined = !member_is_within(op->member, reach_of(view, supply, place));
    if (outside != confined)
        coverage_note(outside ? PASSED_BY_GUARANTEE : PASSED_AT_LIMIT);
    return !outside && !confined;
}

unsigned turns_rival(const struct view *view, const struct supply *supply, unsigned id)
{
    for (unsigned place = 0; place < view->waiters; place++) {
        const unsigned waiter = view->queue[place].thread;

        if (waiter != id && is_unanswered(&view->queue[place]) && turns_precede(waiter, id) &&
            (is_fair() ? is_in_the_way(view, supply, place, op_of(id))
                       : fits(supply, op_of(waiter))))
            return waiter;
    }
    return NOBODY;
}

bool turns_can_serve(const struct view *view, const struct supply *supply, unsigned id)
{
    return fits(supply, op_of(id)) && (!is_fair() || turns_rival(view, supply, id) == NOBODY);
}
