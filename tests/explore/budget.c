#include "budget.h"

#include "ledger.h"

static unsigned greater_of(unsigned a, unsigned b)
{
    return a > b ? a : b;
}

static unsigned parent_of(unsigned member)
{
    return member != ROOT ? stage.scenario->members[member].parent : NO_MEMBER;
}

unsigned member_capacity(unsigned member)
{
    return member != ROOT ? stage.scenario->members[member].capacity : stage.scenario->units;
}

bool member_is_within(unsigned member, unsigned top)
{
    while (member != top && member != NO_MEMBER)
        member = parent_of(member);
    return member == top;
}

/* ---- What counts ------------------------------------------------------------------ */

struct budget budget_unused(enum guarantees guarantees)
{
    struct budget budget = {0};

    for (unsigned member = 0; member < stage.members; member++) {
        const unsigned fate = ledger.members[member].fate;

        budget.limit[member] = ledger.members[member].limit;
        if (fate == MEMBER_ALIVE || (fate == MEMBER_DYING && guarantees == UNTIL_DESTROY_ENDS))
            budget.guaranteed[member] = stage.scenario->members[member].guaranteed;
    }
    return budget;
}

struct budget budget_of_held_blocks(void)
{
    struct budget budget = budget_unused(UNTIL_DESTROY_BEGINS);

    for (const struct slot *slot = ledger.slots; slot < ledger.slots + MAX_SLOTS; slot++)
        if (slot->state == SLOT_LIVE)
            budget.used[slot->member] += slot->length;
    return budget;
}

/* What counts against a member's limit. Children come after their parents. */
static unsigned charge_of(const struct budget *budget, unsigned member)
{
    unsigned of_children[MAX_MEMBERS] = {0};

    for (unsigned child = stage.members - 1; child > member; child--)
        of_children[parent_of(child)] +=
            greater_of(budget->used[child] + of_children[child], budget->guaranteed[child]);
    return budget->used[member] + of_children[member];
}

/* ---- One more request ------------------------------------------------------------- */

static struct budget with_more(const struct budget *budget, unsigned member, unsigned units)
{
    struct budget after = *budget;

    after.used[member] += units;
    return after;
}

/* A guarantee holds even under a limit that has been lowered: what it covers adds nothing there. */
static unsigned nearest_to_forbid(const struct budget *budget, unsigned member, unsigned units)
{
    const struct budget after = with_more(budget, member, units);

    while (member != NO_MEMBER && charge_of(&after, member) <=
                                      greater_of(budget->limit[member], charge_of(budget, member)))
        member = parent_of(member);
    return member;
}

bool budget_allows(const struct budget *budget, unsigned member, unsigned units)
{
    return !stage.has_limits || nearest_to_forbid(budget, member, units) == NO_MEMBER;
}

unsigned budget_holder(const struct budget *budget, unsigned member, unsigned units)
{
    const unsigned holder = member != ROOT ? nearest_to_forbid(budget, member, units) : ROOT;

    return holder != NO_MEMBER ? holder : ROOT;
}

unsigned budget_guarantor(const struct budget *budget, unsigned member, unsigned units)
{
    const struct budget after = with_more(budget, member, units);

    while (member != ROOT && charge_of(&after, member) > budget->guaranteed[member])
        member = parent_of(member);
    return member;
}

/* ---- The limits themselves -------------------------------------------------------- */

bool budget_is_too_big(unsigned member, unsigned units)
{
    while (member != NO_MEMBER && units <= ledger.members[member].limit)
        member = parent_of(member);
    return member != NO_MEMBER;
}

bool budget_is_valid_limit(unsigned member, unsigned units)
{
    const struct budget empty = budget_unused(UNTIL_DESTROY_ENDS);

    return units <= member_capacity(member) &&
           units >= greater_of(charge_of(&empty, member), empty.guaranteed[member]);
}
