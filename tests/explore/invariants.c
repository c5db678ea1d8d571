#include "invariants.h"

#include "ledger.h"
#include "report.h"
#include "turns.h"

/* A pool at a moment when nobody holds its mutex. */
struct moment {
    unsigned pool;
    struct view view;
    unit_set live, leaving;  /* blocks that the program holds, and that it is giving up */
    unit_set kept;           /* allocated blocks that are neither cached nor leaving */
    struct supply unheld;    /* units outside the live blocks */
    struct supply available; /* units that are free or cached, and not on their way to be */
};

static const struct op *op_of(unsigned id)
{
    return world.threads[id].op;
}

static bool is_calling(unsigned id, unsigned pool)
{
    return ledger.calls[id].under_way && ledger.calls[id].pool == pool;
}

static unsigned blocks_asked_for(unsigned id)
{
    if (op_of(id)->verb != OP_ALLOC && op_of(id)->verb != OP_REALLOC)
        return 0;
    return op_of(id)->count != 0 ? op_of(id)->count : 1;
}

/* ---- Blocks ----------------------------------------------------------------------- */

/* The guarantee: whatever step was taken, the blocks that the program holds are as they were. */
static void check_held_blocks(struct moment *moment)
{
    const struct view *const view = &moment->view;

    for (unsigned index = 0; index < MAX_SLOTS; index++) {
        const struct slot *const slot = &ledger.slots[index];

        if (slot->state != SLOT_LIVE || slot->pool != moment->pool)
            continue;
        if (has_any(&view->free, slot->offset, slot->length) ||
            (view->knows_blocks && length_at(&view->allocated, slot->offset) != slot->length))
            violation(
                "block-size: block %u is held with %u units, but the pool does not have it so",
                index, slot->length);
        if (!ledger_is_intact(index, slot->length))
            violation("contents: those of block %u have changed", index);
        if ((stage.variant & CACHED) != 0 &&
            view_live_length(moment->pool, slot->offset) != slot->length)
            violation("tags: block %u is live, but not tagged so", index);
        if ((stage.scenario->flags & QUADPOOL_OWNED) != 0 &&
            view_owner(moment->pool, slot->offset) != slot->owner)
            violation("owners: block %u has the wrong one", index);
        if (view_member(slot->offset) != slot->member)
            violation("marks: block %u is marked as another pool's", index);
        add_units(&moment->live, slot->offset, 1);
        remove_units(&moment->unheld.units, slot->offset, slot->length);
    }
}

/* Every allocated block is held, cached, or on its way to or from a call under way. */
static void account_for_blocks(struct moment *moment)
{
    const struct view *const view = &moment->view;
    unsigned requests = 0;

    for (unsigned id = 0; id < stage.threads; id++) {
        if (is_calling(id, moment->pool)) {
            if (ledger.calls[id].leaving)
                add_units(&moment->leaving, ledger.calls[id].offset, 1);
            requests += blocks_asked_for(id);
        }
    }
    for (const struct slot *slot = ledger.slots; slot < ledger.slots + MAX_SLOTS; slot++)
        if (slot->state == SLOT_DOOMED)
            add_units(&moment->leaving, slot->offset, 1);
    for (unsigned place = 0; place < view->waiters; place++)
        if (!view->queue[place].granted)
            requests -= blocks_asked_for(view->queue[place].thread);

    moment->kept = view->allocated.starts;
    remove_set(&moment->kept, &moment->leaving);
    remove_set(&moment->kept, &view->cached);

    unit_set arriving = moment->kept;
    remove_set(&arriving, &moment->live);
    if (count_of(&arriving) > requests)
        violation("leak: nobody has the block at unit %u", first_of(&arriving));

    moment->available.units = view->free;
    add_set(&moment->available.units, &view->uncut);
    for (unsigned offset = first_of(&view->cached); offset != NO_OFFSET;
         offset = next_unit(&view->cached, offset + 1, true))
        if (!has(&moment->leaving, offset))
            add_units(&moment->available.units, offset, length_at(&view->allocated, offset));
}

/* Blocks in transit count too, and only their marks say whose they are. A wrong mark shows once its
 * block is live. */
static void charge_blocks(struct moment *moment)
{
    const struct blocks *const allocated = &moment->view.allocated;

    moment->unheld.budget = moment->available.budget = (struct budget){0};
    if (!stage.has_limits)
        return;
    moment->unheld.budget = budget_of_held_blocks();
    moment->available.budget = budget_unused(UNTIL_DESTROY_ENDS);
    for (unsigned offset = first_of(&allocated->starts); offset != NO_OFFSET;
         offset = next_unit(&allocated->starts, offset + 1, true))
        if (!has(&moment->available.units, offset))
            moment->available.budget.used[view_member(offset)] += length_at(allocated, offset);
}

/* ---- The queues ------------------------------------------------------------------- */

static void follow_queues(const struct moment *moment)
{
    const struct view *const view = &moment->view;
    unsigned queued = 0;

    for (unsigned place = 0; place < view->waiters + view->drainers; place++)
        queued |= 1U << view->queue[place].thread;
    for (unsigned id = 0; id < stage.threads; id++) {
        const struct pending *const request = &world.threads[id].request;
        struct call *const call = &ledger.calls[id];
        const bool sleeps = request->action == ACT_WAKE && request->mutex == moment->pool &&
                            op_of(id)->verb != OP_REMOVE_RECLAIMER;

        /* Only a cordon or a reclaimer keeps a thread in the queue while it is awake. */
        if (world.threads[id].ticket != TICKET_NONE
                ? has_thread(queued, id) != (world.threads[id].ticket == TICKET_QUEUED)
            : sleeps ? !has_thread(queued, id)
                     : has_thread(queued, id) && stage.scenario->page == 0 && !stage.has_reclaimers)
            violation("wait-queue: thread %c is queued or blocked, but not both", thread_name(id));
        if (!is_calling(id, moment->pool))
            continue;
        if (has_thread(queued, id) && !call->queued) {
            call->queued = true;
            call->ahead = (uint8_t)(queued & ~(1U << id));
        }
        call->ahead &= (uint8_t)queued;
        call->saw_closed_in_queue |= has_thread(queued, id) && view->closed;
    }
    for (unsigned place = 1; place < view->waiters; place++)
        if (!turns_precede(view->queue[place - 1].thread, view->queue[place].thread))
            violation("wait-queue: it is out of order");
}

static void check_grant(const struct moment *moment, unsigned id, unit_set units)
{
    if (ledger.calls[id].served)
        return;
    ledger.calls[id].served = true;

    struct supply before = moment->available;
    unsigned *const used = &before.budget.used[op_of(id)->member];
    add_set(&before.units, &units);
    *used -= *used < ledger_total(op_of(id)) ? *used : ledger_total(op_of(id));

    const unsigned rival = turns_rival(&moment->view, &before, id);
    if (rival != NOBODY)
        violation("order: thread %c is served before %c", thread_name(id), thread_name(rival));
}

/* Judges each block that was given out in the hold of the mutex that has just ended. A request
 * that joined the queue in that hold arrived after them, so follow_queues() comes later. */
static void check_order(const struct moment *moment, unsigned mover)
{
    const struct view *const view = &moment->view;
    unit_set taken = ledger.free_at_rest[moment->pool];

    remove_set(&taken, &moment->available.units);
    ledger.handed[moment->pool] = (unit_set){{0}};
    for (const struct queued *entry = view->queue; entry < view->queue + view->waiters; entry++) {
        unit_set units = {{0}};

        for (const struct handed *block = entry->blocks; block < entry->blocks + entry->count;
             block++) {
            if (!has(&view->allocated.starts, block->offset) || has(&moment->live, block->offset))
                violation("overlap: thread %c is handed a free or a live block",
                          thread_name(entry->thread));
            add_units(&units, block->offset, length_at(&view->allocated, block->offset));
            add_units(&ledger.handed[moment->pool], block->offset, 1);
        }
        if (entry->granted)
            check_grant(moment, entry->thread, units);
        remove_set(&taken, &units);
    }
    /* Which block a ticket has is not known until it is collected. */
    for (unsigned id = 0; id < stage.threads; id++) {
        if (world.threads[id].ticket == TICKET_WOKEN && !view->closed &&
            !ledger.calls[id].saw_closed && !ledger.calls[id].saw_too_big &&
            !ledger.calls[id].served) {
            check_grant(moment, id, (unit_set){{0}});
            taken = (unit_set){{0}};
        }
    }
    if (first_of(&taken) != NO_OFFSET && mover != NOBODY && is_calling(mover, moment->pool) &&
        (op_of(mover)->verb == OP_ALLOC || op_of(mover)->verb == OP_REALLOC))
        check_grant(moment, mover, taken);
    ledger.free_at_rest[moment->pool] = view->free;
}

static bool nobody_waits(const struct moment *moment)
{
    for (unsigned id = 0; id < stage.threads; id++)
        if (world.threads[id].ticket != TICKET_NONE)
            return false;
    return moment->view.waiters == 0;
}

static bool is_idle(const struct moment *moment)
{
    return has_all(&moment->available.units, 0, stage.scenario->units) && nobody_waits(moment);
}

static bool will_run(unsigned id)
{
    const struct thread *const thread = &world.threads[id];

    return thread->ticket == TICKET_NONE &&
           (thread->signalled || thread->request.action != ACT_WAKE);
}

/* A waiter that will run passes the turn on, and so does a trim. A timer does not count. */
static void check_wake_ups(const struct moment *moment)
{
    const struct view *const view = &moment->view;
    bool turn_is_coming = view->cordoned;

    for (unsigned place = 0; place < view->waiters; place++)
        turn_is_coming |= will_run(view->queue[place].thread);
    for (unsigned place = 0; place < view->waiters + view->drainers; place++) {
        const unsigned id = view->queue[place].thread;
        const bool answered = view->queue[place].granted || view->queue[place].dismissed ||
                              view->closed || ledger_is_too_big(op_of(id));

        if (!will_run(id) &&
            (place < view->waiters
                 ? answered ||
                       (!turn_is_coming && turns_can_serve(&moment->view, &moment->available, id))
                 : is_idle(moment)))
            violation("lost-wake-up: thread %c sleeps, though it could go on", thread_name(id));
    }
}

/* ---- What is true now ------------------------------------------------------------- */

static void witness(const struct moment *moment, unsigned id)
{
    struct call *const call = &ledger.calls[id];
    const enum verb verb = op_of(id)->verb;
    const bool is_due = world.now >= call->deadline;

    if (verb == OP_ALLOC || verb == OP_REALLOC) {
        call->saw_closed |= ledger.closed[moment->pool];
        call->saw_open |= !ledger.closed[moment->pool];
        call->saw_reserve |= turns_leave_enough(&moment->unheld, op_of(id));
        call->saw_obstacle |= is_due && !ledger_is_too_big(op_of(id)) &&
                              !turns_can_serve(&moment->view, &moment->available, id);
    } else if (verb == OP_DRAIN) {
        call->saw_idle |= nobody_waits(moment) && first_of(&moment->kept) == NO_OFFSET;
        call->saw_obstacle |= is_due && !is_idle(moment);
    }
}

static void check_pool(unsigned pool, unsigned mover)
{
    struct moment moment;

    moment.pool = pool;
    moment.live = moment.leaving = moment.unheld.units = (unit_set){{0}};
    add_units(&moment.unheld.units, 0, stage.scenario->units);
    view_pool(pool, &moment.view);
    check_held_blocks(&moment);
    if (world.holder[pool] != NOBODY)
        return;
    if (moment.view.closed != ledger.closed[pool])
        violation("closed: pool %u does not agree with the calls made", pool);
    account_for_blocks(&moment);
    charge_blocks(&moment);
    check_order(&moment, mover);
    follow_queues(&moment);
    check_wake_ups(&moment);
    for (unsigned id = 0; id < stage.threads; id++)
        if (is_calling(id, pool))
            witness(&moment, id);
}

void invariants_check(unsigned mover)
{
    for (unsigned pool = 0; pool < stage.pools; pool++)
        if (world.life[pool] != POOL_UNMAPPED)
            check_pool(pool, mover);
}

/* No four partners are free and no holes touch, so such a pool is merged too, or marked for it. */
void invariants_check_whole(void)
{
    for (unsigned pool = 0; pool < stage.pools; pool++) {
        struct view view;

        if (world.life[pool] == POOL_UNMAPPED)
            continue;
        view_pool(pool, &view);
        if (!has_all(&view.free, 0, stage.scenario->units) || view.in_flight)
            violation("leak: pool %u is not whole at the end", pool);
    }
}
