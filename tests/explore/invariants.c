#include "invariants.h"

#include "ledger.h"
#include "report.h"

/* A pool at a moment when nobody holds its mutex. */
struct moment {
    unsigned pool;
    struct view view;
    unit_set live, leaving; /* blocks that the program holds, and that it is giving up */
    unit_set kept;          /* allocated blocks that are neither cached nor leaving */
    unit_set unheld;        /* units outside the live blocks */
    unit_set available;     /* units that are free or cached, and not on their way to be */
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

static bool is_fair(void)
{
    return (stage.scenario->flags & QUADPOOL_FAIR) != 0;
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
        add_units(&moment->live, slot->offset, 1);
        remove_units(&moment->unheld, slot->offset, slot->length);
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

    moment->available = view->free;
    add_set(&moment->available, &view->uncut);
    for (unsigned offset = first_of(&view->cached); offset != NO_OFFSET;
         offset = next_unit(&view->cached, offset + 1, true))
        if (!has(&moment->leaving, offset))
            add_units(&moment->available, offset, length_at(&view->allocated, offset));
}

/* ---- Whose turn it is ------------------------------------------------------------- */

/* A block's own memory counts as room for it. */
static unit_set room_for(const unit_set *available, const struct op *op)
{
    const struct slot *const slot = &ledger.slots[op->slot];
    unit_set room = *available;

    if (op->verb == OP_REALLOC)
        add_units(&room, slot->offset, slot->length);
    return room;
}

static bool leaves_enough(const unit_set *available, const struct op *op)
{
    const unit_set room = room_for(available, op);

    return op->keep_free == 0 || count_of(&room) >= ledger_total(op) + op->keep_free;
}

/* The blocks of a set have one length, so the order in which they are placed makes no difference.
 */
static bool fits(const unit_set *available, const struct op *op)
{
    const unit_set room = room_for(available, op);
    const unsigned length = ledger_rounded(op->units);
    const unsigned natural = (stage.variant & ANY_BUDDY) != 0 ? length : 1;
    const unsigned stride = op->alignment > natural ? op->alignment : natural;
    unsigned found = 0;

    for (unsigned offset = 0; offset + length <= stage.scenario->units; offset++) {
        if (offset % stride != 0 || !has(&room, offset) || !has_all(&room, offset, length))
            continue;
        if (++found * length >= ledger_total(op))
            return leaves_enough(available, op);
        offset += length - 1;
    }
    return false;
}

static bool precedes(unsigned waiter, unsigned id)
{
    if (op_of(waiter)->priority != op_of(id)->priority)
        return op_of(waiter)->priority > op_of(id)->priority;
    return ledger.calls[id].queued ? has_thread(ledger.calls[id].ahead, waiter) : is_fair();
}

/* A waiter with a better claim on these units than a thread has, or NOBODY. */
static unsigned rival_of(const struct moment *moment, const unit_set *available, unsigned id)
{
    for (unsigned place = 0; place < moment->view.waiters; place++) {
        const struct queued *const entry = &moment->view.queue[place];
        const struct op *const op = op_of(entry->thread);
        const struct call *const call = &ledger.calls[entry->thread];

        if (entry->thread != id && !entry->granted && call->queued && !call->saw_closed_in_queue &&
            precedes(entry->thread, id) &&
            (is_fair() ? leaves_enough(available, op) : fits(available, op)))
            return entry->thread;
    }
    return NOBODY;
}

static bool can_be_served(const struct moment *moment, unsigned id)
{
    return fits(&moment->available, op_of(id)) &&
           (!is_fair() || rival_of(moment, &moment->available, id) == NOBODY);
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
        const bool sleeps = request->action == ACT_WAKE && request->mutex == moment->pool;

        /* Only a cordon keeps a thread in the queue while it is awake. */
        if (world.threads[id].ticket != TICKET_NONE
                ? has_thread(queued, id) != (world.threads[id].ticket == TICKET_QUEUED)
            : sleeps ? !has_thread(queued, id)
                     : has_thread(queued, id) && stage.scenario->page == 0)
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
        if (!precedes(view->queue[place - 1].thread, view->queue[place].thread))
            violation("wait-queue: it is out of order");
}

static void check_grant(const struct moment *moment, unsigned id, unit_set units)
{
    add_set(&units, &moment->available);

    const unsigned rival = rival_of(moment, &units, id);
    if (ledger.calls[id].served)
        return;
    ledger.calls[id].served = true;
    if (rival != NOBODY)
        violation("order: thread %c is served before %c", thread_name(id), thread_name(rival));
}

/* Judges each block that was given out in the hold of the mutex that has just ended. A request
 * that joined the queue in that hold arrived after them, so follow_queues() comes later. */
static void check_order(const struct moment *moment, unsigned mover)
{
    const struct view *const view = &moment->view;
    unit_set taken = ledger.free_at_rest[moment->pool];

    remove_set(&taken, &moment->available);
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
            !ledger.calls[id].saw_closed && !ledger.calls[id].served) {
            check_grant(moment, id, (unit_set){{0}});
            taken = (unit_set){{0}};
        }
    }
    if (first_of(&taken) != NO_OFFSET && mover != NOBODY && is_calling(mover, moment->pool) &&
        op_of(mover)->verb == OP_ALLOC)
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
    return has_all(&moment->available, 0, stage.scenario->units) && nobody_waits(moment);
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
        const bool answered =
            view->queue[place].granted || view->queue[place].dismissed || view->closed;

        if (!will_run(id) &&
            (place < view->waiters ? answered || (!turn_is_coming && can_be_served(moment, id))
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
        call->saw_reserve |= leaves_enough(&moment->unheld, op_of(id));
        call->saw_obstacle |= is_due && !can_be_served(moment, id);
    } else if (verb == OP_DRAIN) {
        call->saw_idle |= nobody_waits(moment) && first_of(&moment->kept) == NO_OFFSET;
        call->saw_obstacle |= is_due && !is_idle(moment);
    }
}

static void check_pool(unsigned pool, unsigned mover)
{
    struct moment moment;

    moment.pool = pool;
    moment.live = moment.leaving = moment.unheld = (unit_set){{0}};
    add_units(&moment.unheld, 0, stage.scenario->units);
    view_pool(pool, &moment.view);
    check_held_blocks(&moment);
    if (world.holder[pool] != NOBODY)
        return;
    if (moment.view.closed != ledger.closed[pool])
        violation("closed: pool %u does not agree with the calls made", pool);
    account_for_blocks(&moment);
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
