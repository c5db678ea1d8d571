#include "ledger.h"

#include "budget.h"
#include "coverage.h"
#include "report.h"

#include <errno.h>
#include <string.h>

struct ledger ledger;

static bool acts_on_block(const struct op *op)
{
    return op->verb >= OP_FREE;
}

static bool is_anothers(const struct slot *slot, const struct thread *thread)
{
    return slot->owner != 0 && slot->owner != thread->locals.number;
}

static void take_ownership(struct slot *slot, uint64_t thread)
{
    slot->owner = (uint16_t)thread;
    slot->owner_gone = false;
}

static bool has_flag(unsigned flag)
{
    return (stage.scenario->flags & flag) != 0;
}

void ledger_open(void)
{
    memset(&ledger, 0, sizeof ledger);
    for (unsigned member = 0; member < stage.members; member++)
        ledger.members[member].limit = (uint16_t)member_capacity(member);
}

unsigned ledger_member_of(const struct op *op)
{
    return acts_on_block(op) && !op->by_root ? ledger.slots[op->slot].member : op->member;
}

unsigned ledger_pool_of(const struct op *op)
{
    return acts_on_block(op) ? ledger.slots[op->slot].pool : op->pool;
}

char *ledger_block(unsigned slot)
{
    return stage.memory[ledger.slots[slot].pool] + (size_t)ledger.slots[slot].offset * stage.unit;
}

unsigned ledger_rounded(unsigned units)
{
    unsigned power = 1;

    while (power < units)
        power *= 4;
    return (stage.variant & ANY_BUDDY) != 0 ? power : units;
}

unsigned ledger_total(const struct op *op)
{
    return ledger_rounded(op->units) * (op->count != 0 ? op->count : 1);
}

bool ledger_is_too_big(const struct op *op)
{
    return op->units > stage.scenario->root ||
           budget_is_too_big(op->member, ledger_total(op) + op->keep_free);
}

/* ---- Contents --------------------------------------------------------------------- */

static char pattern_of(unsigned slot)
{
    return (char)('a' + slot);
}

static bool is_filled(const char *block, unsigned units, char byte)
{
    return block[0] == byte && memcmp(block, block + 1, (size_t)units * stage.unit - 1) == 0;
}

bool ledger_is_intact(unsigned slot, unsigned units)
{
    return is_filled(ledger_block(slot), units, pattern_of(slot));
}

static void fill(unsigned slot, char byte)
{
    memset(ledger_block(slot), byte, (size_t)ledger.slots[slot].length * stage.unit);
}

/* Or free memory would remember who held it last, and multiply the states. */
static void forget_contents(unsigned slot)
{
    if (!has_flag(QUADPOOL_SCRUB))
        fill(slot, stage.scenario->page != 0 ? '#' : 0);
}

/* ---- Limits and subpools ---------------------------------------------------------- */

static void note_limits(unsigned id)
{
    const struct op *const op = world.threads[id].op;
    struct call *const call = &ledger.calls[id];

    if (!call->under_way || (op->verb != OP_ALLOC && op->verb != OP_REALLOC))
        return;
    *(ledger_is_too_big(op) ? &call->saw_too_big : &call->saw_possible) = true;
    for (unsigned member = 0; member < stage.members; member++)
        if (ledger.members[member].limit > call->highest_limit[member])
            call->highest_limit[member] = ledger.members[member].limit;
}

static void set_limit(unsigned id)
{
    const struct op *const op = world.threads[id].op;

    if (!budget_is_valid_limit(op->member, op->units))
        return;
    ledger.calls[id].verdict = 0;
    ledger.members[op->member].limit = (uint16_t)op->units;
    for (unsigned other = 0; other < stage.threads; other++)
        note_limits(other);
}

static void begin_subpool_destroy(unsigned top)
{
    for (unsigned member = top; member < stage.members; member++)
        if (member_is_within(member, top) && ledger.members[member].fate == MEMBER_ALIVE)
            ledger.members[member].fate = MEMBER_DYING;
    for (unsigned index = 0; index < MAX_SLOTS; index++) {
        struct slot *const slot = &ledger.slots[index];

        if (slot->state == SLOT_LIVE && member_is_within(slot->member, top)) {
            slot->state = SLOT_DOOMED;
            forget_contents(index);
        }
    }
}

static void end_subpool_destroy(unsigned top)
{
    for (unsigned member = top; member < stage.members; member++) {
        if (!member_is_within(member, top))
            continue;
        ledger.members[member].fate = MEMBER_GONE;
        if (!world.deallocated[member])
            violation("leak: subpool %u keeps its bookkeeping", member);
    }
    for (struct slot *slot = ledger.slots; slot < ledger.slots + MAX_SLOTS; slot++)
        if (member_is_within(slot->member, top))
            *slot = (struct slot){0};
}

/* ---- While a call is under way ---------------------------------------------------- */

static void give_up_block(unsigned id, unsigned slot)
{
    ledger.slots[slot].state = SLOT_GIVEN_UP;
    ledger.calls[id].leaving = true;
    ledger.calls[id].offset = ledger.slots[slot].offset;
}

void ledger_begin_eviction(unsigned id, unsigned slot)
{
    give_up_block(id, slot);
    forget_contents(slot);
}

void ledger_end_eviction(unsigned id)
{
    ledger.calls[id].leaving = false;
    ledger.calls[id].offset = 0;
}

/* The moment at which a call on a block takes effect. */
static void vet(unsigned id)
{
    const struct thread *const thread = &world.threads[id];
    const enum verb verb = thread->op->verb;
    struct slot *const slot = &ledger.slots[thread->op->slot];
    struct call *const call = &ledger.calls[id];

    call->vetted = true;
    if (slot->state != SLOT_LIVE) {
        call->verdict = EINVAL;
    } else if (is_anothers(slot, thread) && !slot->owner_gone) {
        call->verdict = EPERM;
    } else if (verb == OP_FREE || verb == OP_REALLOC) {
        give_up_block(id, thread->op->slot);
        if (verb == OP_FREE)
            forget_contents(thread->op->slot);
    } else if (has_flag(QUADPOOL_OWNED)) {
        take_ownership(slot, verb == OP_ADOPT ? thread->locals.number : 0);
    }
}

/* Without caches, a free that begins while the mutex is free takes it in the same step. */
static bool has_block(const struct op *op)
{
    const struct slot *const slot = &ledger.slots[op->slot];

    return slot->state != SLOT_EMPTY &&
           (!op->if_handed ||
            (world.holder[slot->pool] == NOBODY && has(&ledger.handed[slot->pool], slot->offset)));
}

bool ledger_begin(unsigned id)
{
    const struct op *const op = world.threads[id].op;
    struct call *const call = &ledger.calls[id];

    if (acts_on_block(op) && !has_block(op)) {
        narrate(id, "  is skipped: there is no such block");
        return false;
    }
    call->under_way = true;
    call->pool = (uint8_t)ledger_pool_of(op);
    if (op->timeout > 0)
        call->deadline = op->timeout == QUADPOOL_FOREVER ? op->timeout : world.now + op->timeout;
    if (op->verb == OP_ALLOC || op->verb == OP_REALLOC) {
        call->saw_closed = ledger.closed[call->pool];
        call->saw_open = !call->saw_closed;
    }
    note_limits(id);
    if (op->verb == OP_SET_LIMIT) /* unless it turns out to be valid */
        call->verdict = EINVAL;
    if (op->verb == OP_SET_RECLAIMER)
        ledger.members[op->member].has_reclaimer = true;
    if (op->verb == OP_DESTROY && op->member != ROOT)
        begin_subpool_destroy(op->member);
    /* For the time being, the verdict holds the number that the exit hook is about to erase. */
    if (op->verb == OP_EXIT)
        call->verdict = (uint32_t)world.threads[id].locals.number;
    /* With caches, it may never lock. */
    if (acts_on_block(op) && (stage.variant & CACHED) != 0)
        vet(id);
    return true;
}

static bool awaits_verdict(unsigned id)
{
    return acts_on_block(world.threads[id].op) && !ledger.calls[id].vetted;
}

/* The verdict on another's block falls when the call asks whether that thread is alive. */
void ledger_locked(unsigned id)
{
    struct thread *const thread = &world.threads[id];
    const struct slot *const slot = &ledger.slots[thread->op->slot];

    if (thread->ending && thread->ticket == TICKET_WOKEN && thread->op->ticket == WITHDRAW &&
        !ledger.calls[id].saw_closed)
        coverage_note(WITHDRAWN_WITH_BLOCK);
    if (thread->ending)
        thread->ticket = TICKET_NONE;

    if (awaits_verdict(id) && (slot->state != SLOT_LIVE || !is_anothers(slot, thread)))
        vet(id);
}

/* A thread dies at the first access of its exit. */
void ledger_accessed(unsigned id)
{
    if (awaits_verdict(id) && world.holder[ledger.calls[id].pool] == id)
        vet(id);
    if (world.threads[id].op->verb == OP_EXIT)
        for (struct slot *slot = ledger.slots; slot < ledger.slots + MAX_SLOTS; slot++)
            if (slot->owner != 0 && slot->owner == ledger.calls[id].verdict)
                slot->owner_gone = true;
}

void ledger_unlocked(unsigned id, unsigned pool)
{
    if (awaits_verdict(id))
        vet(id);

    const enum verb verb = world.threads[id].op->verb;

    if (verb == OP_CLOSE || verb == OP_REOPEN)
        ledger.closed[pool] = verb == OP_CLOSE;
    if (verb == OP_SET_LIMIT)
        set_limit(id);
}

/* ---- Results ---------------------------------------------------------------------- */

static void expect(unsigned id, int error, int expected)
{
    if (error != expected)
        violation("result: thread %c gets %s, not %s", thread_name(id), error_name(error),
                  error_name(expected));
}

static void judge_refusal(unsigned id, int error)
{
    const struct op *const op = world.threads[id].op;
    const struct call *const call = &ledger.calls[id];

    if (!call->saw_possible) {
        expect(id, error, E2BIG);
        if (call->queued)
            violation("result: thread %c waits for what no pool could give", thread_name(id));
    } else if (error == E2BIG && call->saw_too_big) {
        if (call->queued)
            coverage_note(TOO_BIG_IN_QUEUE);
    } else if (error != ECANCELED || !call->saw_closed) {
        if (op->timeout == QUADPOOL_FOREVER)
            expect(id, error, 0);
        expect(id, error, op->timeout == QUADPOOL_NOWAIT ? ENOMEM : ETIMEDOUT);
        if (!call->saw_obstacle)
            violation("refusal: %s for thread %c was true at no moment of the call",
                      error_name(error), thread_name(id));
    }
}

/* A cache may serve a long request with a block that is up to a quarter longer. */
static unsigned granted_length(unsigned id, unsigned offset)
{
    const struct op *const op = world.threads[id].op;
    const unsigned least = ledger_rounded(op->units);

    if ((stage.variant & CACHED) == 0 || least <= LONGEST_SMALL ||
        (op->verb == OP_REALLOC && offset == ledger.slots[op->slot].offset))
        return least;

    const unsigned length = view_live_length(ledger.calls[id].pool, offset);
    if (length < least || length > least + least / 4 || offset + length > stage.scenario->units)
        violation("block-size: thread %c gets %u units for %u", thread_name(id), length, least);
    return length;
}

/* That the block is allocated, at this very length, is checked with the next state. */
static void record_grant(unsigned id, unsigned index, uintptr_t block)
{
    const struct thread *const thread = &world.threads[id];
    const unsigned pool = ledger.calls[id].pool;
    const uintptr_t distance = block - (uintptr_t)stage.memory[pool];
    struct slot *const slot = &ledger.slots[index];

    if (thread->op->alignment != 0 && block % (thread->op->alignment * stage.unit) != 0)
        violation("result: thread %c gets a block that is not aligned", thread_name(id));
    if (distance % stage.unit != 0 ||
        distance / stage.unit + ledger_rounded(thread->op->units) > stage.scenario->units ||
        thread->op->units > stage.scenario->root)
        violation("result: thread %c gets a block that is outside the pool", thread_name(id));

    const unsigned offset = (unsigned)(distance / stage.unit);
    const unsigned length = granted_length(id, offset);
    narrate(id, "  gets units %u to %u", offset, offset + length - 1);
    for (const struct slot *other = ledger.slots; other < ledger.slots + MAX_SLOTS; other++)
        if (other->state == SLOT_LIVE && other->pool == pool && other->offset < offset + length &&
            offset < (unsigned)other->offset + other->length)
            violation("overlap: thread %c gets part of a live block", thread_name(id));
    if (slot->state == SLOT_LIVE)
        give_up("the script overwrites a live block's slot");

    if (thread->op->verb == OP_ALLOC && has_flag(QUADPOOL_OWNED))
        take_ownership(slot, thread->locals.number);
    slot->state = SLOT_LIVE;
    slot->pool = (uint8_t)pool;
    slot->member = (uint16_t)ledger_member_of(thread->op);
    slot->offset = (uint16_t)offset;
    slot->length = (uint16_t)length;
}

/* Whichever held block was granted last, all the others counted at the time. */
static void judge_limits(unsigned id)
{
    const struct op *const op = world.threads[id].op;
    struct budget budget = budget_of_held_blocks();

    for (unsigned member = 0; member < stage.members; member++)
        budget.limit[member] = ledger.calls[id].highest_limit[member];
    if (!budget_allows(&budget, op->member, ledger_total(op)))
        violation("limit: thread %c is served over one, or out of another's guarantee",
                  thread_name(id));
}

static void end_alloc(unsigned id, uintptr_t block, int error)
{
    const unsigned slot = world.threads[id].op->slot;
    const struct op *const op = world.threads[id].op;

    if (block == 0) {
        if (op->ticket != WITHDRAW || !ledger.calls[id].queued)
            judge_refusal(id, error);
        for (unsigned index = 0; index < op->count; index++)
            if (world.threads[id].set[index] != NULL)
                violation("result: a set fails, and not all its blocks are NULL");
        ledger.slots[slot] = (struct slot){0};
        return;
    }
    if (!ledger.calls[id].saw_open)
        violation("result: thread %c gets a block of a closed pool", thread_name(id));
    if (world.threads[id].op->keep_free > 0 && !ledger.calls[id].saw_reserve)
        violation("keep-free: thread %c is served, and leaves too little", thread_name(id));
    judge_limits(id);
    for (unsigned index = 1; index < op->count; index++) {
        record_grant(id, slot + index, (uintptr_t)world.threads[id].set[index]);
        fill(slot + index, pattern_of(slot + index));
    }
    record_grant(id, slot, block);
    if (has_flag(QUADPOOL_SCRUB) && !is_filled(ledger_block(slot), ledger.slots[slot].length, 0))
        violation("contents: thread %c gets a block that was not scrubbed", thread_name(id));
    if (world.threads[id].op->zeroed &&
        !is_filled(ledger_block(slot), world.threads[id].op->units, 0))
        violation("contents: calloc gives thread %c a block that is not zero", thread_name(id));
    fill(slot, pattern_of(slot));
}

static void end_realloc(unsigned id, uintptr_t block, int error)
{
    const struct op *const op = world.threads[id].op;
    struct slot *const slot = &ledger.slots[op->slot];
    const struct slot old = *slot;
    const bool grows = ledger_rounded(op->units) > old.length;

    if (block == 0) {
        if (!grows)
            expect(id, error, 0);
        judge_refusal(id, error);
        slot->state = SLOT_LIVE;
        return;
    }
    record_grant(id, op->slot, block);
    if (grows ? !ledger.calls[id].saw_open : slot->offset != old.offset)
        violation("result: a block grows in a closed pool, or moves as it shrinks");
    if (!ledger_is_intact(op->slot, grows ? old.length : slot->length))
        violation("contents: thread %c loses them in resizing", thread_name(id));
    fill(op->slot, pattern_of(op->slot));
}

static void end_drain(unsigned id, int error)
{
    const struct call *const call = &ledger.calls[id];

    if (error != 0)
        expect(id, error, ETIMEDOUT);
    if (error == 0 ? !call->saw_idle : !call->saw_obstacle)
        violation("result: %s for the drain of thread %c was true at no moment of the call",
                  error_name(error), thread_name(id));
}

static void judge(unsigned id, uint64_t result, int error)
{
    const struct op *const op = world.threads[id].op;
    const struct call *const call = &ledger.calls[id];
    const bool gives_block = op->verb == OP_ALLOC || op->verb == OP_REALLOC;

    if (op->verb == OP_CHECK && result != 0)
        violation("result: quadpool_check reports \"%s\"", (const char *)(uintptr_t)result);
    if ((gives_block ? result == 0 : result != 0) != (error != 0))
        violation("result: it does not agree with errno, in thread %c", thread_name(id));
    if (error != 0 || !gives_block)
        narrate(id, "  returns %s", error_name(error));

    if (op->verb == OP_ALLOC)
        end_alloc(id, (uintptr_t)result, error);
    else if (op->verb == OP_REALLOC && call->verdict == 0)
        end_realloc(id, (uintptr_t)result, error);
    else if (op->verb == OP_DRAIN)
        end_drain(id, error);
    else if (op->verb == OP_REMOVE_RECLAIMER)
        ledger.members[op->member].has_reclaimer = false;
    else if (op->verb == OP_DESTROY && op->member != ROOT)
        end_subpool_destroy(op->member);
    else if (acts_on_block(op) || op->verb == OP_SET_LIMIT)
        expect(id, error, (int)call->verdict);
}

void ledger_end(unsigned id, uint64_t result, int error)
{
    if (!world.threads[id].cancelled)
        judge(id, result, error);
    else if (world.threads[id].op->verb == OP_REALLOC)
        ledger.slots[world.threads[id].op->slot].state = SLOT_LIVE;
    memset(&ledger.calls[id], 0, sizeof *ledger.calls);
}
