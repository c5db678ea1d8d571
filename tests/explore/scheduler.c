/* A step of a thread carries out one request that is a choice point, and all that follows it up to
 * the next. A call begins with its first such step and ends with its last. That leaves the oracle
 * the shortest stretch in which to find a refusal true. */
#include "scheduler.h"

#include "invariants.h"
#include "ledger.h"
#include "report.h"
#include "sharing.h"
#include "thread.h"
#include "view.h"

#include <stdatomic.h>
#include <string.h>

static const struct op exit_script[] = {{.verb = OP_EXIT}, {.verb = OP_END}};

static uintptr_t observed;
static enum choosing choosing; /* of the move that is being made */

static const struct op *op_after(const struct op *op)
{
    while (op[1].verb == OP_OR)
        op += 2;
    return op + 1;
}

/* ---- Memory ----------------------------------------------------------------------- */

/* Whether it could yet load an old value, before it next synchronises. To keep any other would only
 * tell states apart. A replay knows nothing of sharing, and keeps them all. */
static bool may_lag(unsigned id, uintptr_t address)
{
    const struct pending *const request = &world.threads[id].request;

    if (request->action == ACT_LOAD || request->action == ACT_STORE
            ? request->order == memory_order_seq_cst
            : request->action != ACT_PROCEED)
        return false;
    return choosing != CHOOSE_SHARED || sharing_has_load(address, id);
}

/* Precedes each write to memory. */
static void overwrite(unsigned writer, uintptr_t address, size_t size, uint64_t value)
{
    const uint64_t old = memory_read(address, size);

    stale_forget(&stale_values[writer], address);
    for (unsigned id = 0; id < stage.threads && old != value; id++)
        if (id != writer && may_lag(id, address))
            stale_keep(&stale_values[id], address, old);
}

static void land(unsigned id, size_t index)
{
    const struct store *const store = &buffers[id].stores[index];

    overwrite(id, store->address, store->size, store->value);
    buffer_land(&buffers[id], index);
}

static void drain(unsigned id)
{
    while (buffers[id].length > 0)
        land(id, 0);
}

static void fence(unsigned id)
{
    drain(id);
    stale_acquire(&stale_values[id], NULL);
}

/* The stale value that the thread's next request may return, or NULL. */
static const struct stale_value *stale_choice(unsigned id)
{
    const struct pending *const request = &world.threads[id].request;

    if (request->action != ACT_LOAD || request->order == memory_order_seq_cst ||
        buffer_find(&buffers[id], request->address) != NULL)
        return NULL;
    return stale_find(&stale_values[id], request->address);
}

/* ---- What can happen -------------------------------------------------------------- */

static bool time_matters(void)
{
    for (unsigned id = 0; id < stage.threads; id++)
        if (world.threads[id].horizon > world.now)
            return true;
    return false;
}

static bool can_wake(const struct thread *thread)
{
    return thread->request.action == ACT_WAKE && world.holder[thread->request.mutex] == NOBODY;
}

static bool can_step(const struct thread *thread)
{
    const struct pending *const request = &thread->request;

    switch (request->action) {
    case ACT_BEGIN:
        if (thread->op->verb == OP_AWAIT)
            return (world.flags_raised >> thread->op->slot & 1) != 0;
        if (thread->op->verb == OP_AWAIT_SLEEP)
            return world.threads[thread->op->slot].request.action == ACT_WAKE;
        if (thread->op->verb == OP_AWAIT_QUEUED)
            return ledger.calls[thread->op->slot].queued ||
                   world.threads[thread->op->slot].op->ticket == NO_TICKET;
        return thread->op->verb != OP_END;
    case ACT_LOCK:
        return world.holder[request->mutex] == NOBODY;
    case ACT_WAKE:
        return can_wake(thread) && (thread->signalled || world.now >= (int64_t)request->value);
    case ACT_YIELD:
        /* The others poll a condition, and to look before it holds would change nothing. */
        if (thread->op->verb == OP_DESTROY)
            return thread->stirred;
        if (thread->ticket != TICKET_NONE)
            return thread->ticket == TICKET_WOKEN;
        return view_cordon_is_lifted(ledger_pool_of(thread->op), thread->op->verb == OP_TRIM);
    default:
        return true;
    }
}

/* A call has a way for each of its alternatives. A load's second way is to be stale. */
static unsigned ways_to_step(unsigned id)
{
    const struct thread *const thread = &world.threads[id];

    if (!can_step(thread))
        return 0;
    return thread->request.action == ACT_BEGIN
               ? (unsigned)(op_after(thread->op) - thread->op + 1) / 2
               : 1U + (stale_choice(id) != NULL);
}

unsigned scheduler_moves(struct move moves[MAX_MOVES])
{
    unsigned count = 0;

    for (unsigned id = 0; id < stage.threads; id++) {
        for (unsigned index = 0; index < ways_to_step(id); index++)
            moves[count++] = (struct move){.kind = MOVE_STEP, .thread = id, .index = index};
        for (unsigned store = 0; store < buffers[id].length; store++)
            if (buffer_may_land(&buffers[id], store))
                moves[count++] = (struct move){.kind = MOVE_LAND, .thread = id, .index = store};
    }
    if (time_matters())
        moves[count++] = (struct move){.kind = MOVE_TICK};

    /* Nobody may count on the moves below, so they do not end a deadlock. */
    const bool stuck = count == 0;
    for (unsigned id = 0; id < stage.threads; id++) {
        const struct thread *const thread = &world.threads[id];

        if (stuck && thread->op->verb != OP_END)
            violation("deadlock: thread %c is blocked for ever", thread_name(id));
        if (can_wake(thread) && !can_step(thread) && world.spurious_left > 0)
            moves[count++] = (struct move){.kind = MOVE_SPURIOUS, .thread = id};
        if (can_wake(thread) && thread->op->cancellable)
            moves[count++] = (struct move){.kind = MOVE_CANCEL, .thread = id};
    }
    return count;
}

/* ---- Requests --------------------------------------------------------------------- */

static const char *without_directory(const char *site)
{
    for (const char *rest = site; narrating && *rest != ':'; rest++)
        if (*rest == '/')
            site = rest + 1;
    return site;
}

static uint64_t value_to_store(const struct pending *request, uint64_t old)
{
    if (request->action == ACT_REPLACE)
        return old == request->value >> 32 ? (uint32_t)request->value : old;
    return request->value + (request->action == ACT_ADD ? old : 0);
}

static uint64_t load_stale(unsigned id)
{
    const struct pending *const request = &world.threads[id].request;
    const struct stale_value *const stale = stale_choice(id);
    const uint64_t value = stale->value;

    narrate(id, "  loads a stale %#llx at %s", (unsigned long long)value,
            without_directory(request->site));
    if (request->order == memory_order_acquire)
        stale_acquire(&stale_values[id], stale);
    return value;
}

static uint64_t access_memory(unsigned id, bool shared)
{
    const struct pending *const request = &world.threads[id].request;
    struct store_buffer *const buffer = &buffers[id];

    if (request->order == memory_order_seq_cst)
        fence(id);
    else if (request->order == memory_order_acquire &&
             buffer_find(buffer, request->address) == NULL)
        stale_acquire(&stale_values[id], NULL);
    stale_forget(&stale_values[id], request->address);

    const struct store *const own = buffer_find(buffer, request->address);
    const uint64_t old = own != NULL ? own->value : memory_read(request->address, request->size);
    const uint64_t value = value_to_store(request, old);
    const bool buffered = request->action == ACT_STORE && (shared || own != NULL) &&
                          request->order != memory_order_seq_cst;

    if (shared && request->action == ACT_LOAD)
        narrate(id, "  loads %#llx at %s", (unsigned long long)old,
                without_directory(request->site));
    else if (shared)
        narrate(id, "  %s %#llx at %s", buffered ? "buffers" : "stores", (unsigned long long)value,
                without_directory(request->site));

    if (shared && !buffered)
        observed = request->address;
    if (buffered) {
        if (!buffer_add(buffer,
                        (struct store){request->address, value, request->site, request->size,
                                       request->order == memory_order_release, false}))
            give_up("a store buffer is full");
    } else if (request->action != ACT_LOAD) {
        overwrite(id, request->address, request->size, value);
        memory_write(request->address, request->size, value);
    }
    return request->action == ACT_STORE ? 0 : old;
}

static const char *mutex_name(unsigned mutex)
{
    return mutex == PROCESS_MUTEX ? "the process" : mutex == 0 ? "pool 0" : "pool 1";
}

static void acquire(unsigned id, unsigned mutex)
{
    narrate(id, "  locks %s", mutex_name(mutex));
    if (world.holder[PROCESS_MUTEX] == id)
        violation("deadlock: thread %c locks a pool while it holds the process", thread_name(id));
    if (mutex != PROCESS_MUTEX && world.life[mutex] != POOL_ALIVE)
        violation("destroyed-pool: thread %c locks pool %u", thread_name(id), mutex);
    fence(id);
    world.holder[mutex] = id;
    world.threads[id].signalled = world.threads[id].stirred = false;
    if (mutex != PROCESS_MUTEX)
        ledger_locked(id);
}

static void release(unsigned id, unsigned mutex)
{
    narrate(id, "  unlocks %s", mutex_name(mutex));
    if (world.holder[mutex] != id)
        violation("thread %c unlocks a mutex that it does not hold", thread_name(id));
    drain(id);
    world.holder[mutex] = NOBODY;
    if (mutex != PROCESS_MUTEX)
        ledger_unlocked(id, mutex);
}

static void fall_asleep(unsigned id)
{
    struct thread *const thread = &world.threads[id];
    const int64_t deadline = (int64_t)thread->request.value;

    if (thread->cond != thread->request.address)
        violation("wait-queue: thread %c waits on another's condition variable", thread_name(id));
    release(id, thread->request.mutex);
    narrate(id, "  sleeps");
    if (deadline != QUADPOOL_FOREVER && deadline > thread->horizon)
        thread->horizon = deadline;
    thread->request.action = ACT_WAKE;
}

static void signal_sleeper(unsigned id, uintptr_t cond)
{
    const unsigned sleeper = world_thread_at(cond);

    if (sleeper == NOBODY || world.threads[sleeper].cond != cond)
        violation("wait-queue: thread %c signals a dead condition variable", thread_name(id));
    narrate(id, "  signals %c", thread_name(sleeper));
    world.threads[sleeper].signalled = world.threads[sleeper].request.action == ACT_WAKE;
}

/* It is a fence at some point of each thread's machine code, which need not have reached a store
 * that the compiler has moved. */
static void run_barrier(unsigned id)
{
    narrate(id, "  runs the barrier: every store that has been issued lands");
    drain(id);
    for (unsigned other = 0; other < stage.threads; other++)
        while (buffers[other].length > 0 && buffers[other].stores[0].is_issued)
            land(other, 0);
    for (unsigned other = 0; other < stage.threads; other++)
        stale_acquire(&stale_values[other], NULL);
}

/* Returns whether the thread has run on to another request; if not, its step is over. */
static bool carry_out(unsigned id, bool shared, bool stale)
{
    struct pending *const request = &world.threads[id].request;
    uint64_t answer = 0;

    switch (request->action) {
    case ACT_LOAD:
    case ACT_STORE:
    case ACT_EXCHANGE:
    case ACT_ADD:
    case ACT_REPLACE:
        answer = stale ? load_stale(id) : access_memory(id, shared);
        ledger_accessed(id);
        break;
    case ACT_BARRIER:
        run_barrier(id);
        break;
    case ACT_COMPILER_FENCE:
        buffer_issue_all(&buffers[id]);
        break;
    case ACT_LOCK:
    case ACT_WAKE:
        acquire(id, request->mutex);
        break;
    case ACT_UNLOCK:
        release(id, request->mutex);
        request->action = ACT_PROCEED;
        return false;
    case ACT_WAIT:
        fall_asleep(id);
        return false;
    case ACT_SIGNAL:
        signal_sleeper(id, request->address);
        break;
    case ACT_NOW:
        narrate(id, "  reads the clock");
        answer = (uint64_t)world.now;
        break;
    default:
        break;
    }
    thread_run(id, answer);
    return true;
}

/* ---- Steps ------------------------------------------------------------------------ */

static bool is_shared(unsigned id)
{
    const struct pending *const request = &world.threads[id].request;
    const unsigned pool = world_pool_at(request->address);

    if (choosing == CHOOSE_NONE)
        return false;
    if (choosing == CHOOSE_AS_RECORDED)
        return schedule_next_mark();

    const bool shared =
        choosing == CHOOSE_ALL || sharing_note(request->address, id, request->action != ACT_LOAD,
                                               pool != NO_POOL && world.holder[pool] == id);
    schedule_add_mark(shared);
    return shared;
}

/* Others can tell when a buffer is drained, even by a request that is otherwise private. */
static bool is_choice_point(unsigned id)
{
    const struct pending *const request = &world.threads[id].request;
    const bool has_stores = buffers[id].length > 0;

    switch (request->action) {
    case ACT_LOAD:
    case ACT_STORE:
    case ACT_EXCHANGE:
    case ACT_ADD:
    case ACT_REPLACE:
        return is_shared(id) || (has_stores && request->order == memory_order_seq_cst);
    case ACT_UNLOCK: /* there is always one just after these two */
    case ACT_WAIT:
        return has_stores;
    case ACT_NOW:
        return time_matters();
    case ACT_COMPILER_FENCE:
        return false;
    default:
        return true;
    }
}

static void end_call(unsigned id)
{
    struct thread *const thread = &world.threads[id];

    for (unsigned mutex = 0; mutex < MUTEXES; mutex++)
        if (world.holder[mutex] == id)
            violation("thread %c returns with %s locked", thread_name(id), mutex_name(mutex));
    if (thread->cond != 0)
        violation("wait-queue: thread %c returns while it is queued", thread_name(id));
    ledger_end(id, thread->request.value, thread->error);
    stale_acquire(&stale_values[id], NULL);
    buffer_issue_all(&buffers[id]);
    *thread = (struct thread){.op = thread->cancelled ? exit_script : op_after(thread->op),
                              .locals = thread->locals,
                              .watched = thread->watched};
}

/* Returns false for an op that needs no call of the library, and is now done. */
static bool begin_call(unsigned id)
{
    struct thread *const thread = &world.threads[id];
    const struct op *const op = thread->op;

    narrate_call(id, op);
    if (op->verb == OP_POST) {
        drain(id);
        world.flags_raised |= 1U << op->slot;
    } else if (op->verb != OP_AWAIT && op->verb != OP_AWAIT_SLEEP && op->verb != OP_AWAIT_QUEUED &&
               ledger_begin(id)) {
        return true;
    }
    thread->op = op_after(op);
    return false;
}

static void step(unsigned id, bool stale)
{
    const struct thread *const thread = &world.threads[id];
    bool chosen = thread->request.action != ACT_BEGIN && thread->request.action != ACT_PROCEED;
    bool choice = chosen;

    if (thread->request.action == ACT_BEGIN && !begin_call(id))
        return;
    thread_wipe(id);
    for (; carry_out(id, choice, stale); stale = false) {
        if (thread->request.action == ACT_RETURN) {
            world_guard_destroyed(false);
            end_call(id);
            return;
        }
        choice = is_choice_point(id);
        if (choice && (chosen || !can_step(thread)))
            return;
        chosen |= choice;
    }
}

static void make_move(struct move move)
{
    struct thread *const thread = &world.threads[move.thread];
    const bool stale =
        move.kind == MOVE_STEP && move.index > 0 && thread->request.action == ACT_LOAD;

    switch (move.kind) {
    case MOVE_TICK:
        narrate(NOBODY, "a millisecond passes");
        world.now += TICK;
        return;
    case MOVE_LAND:
        narrate(move.thread, "  (its store at %s lands)",
                without_directory(buffers[move.thread].stores[move.index].site));
        land(move.thread, move.index);
        return;
    case MOVE_SPURIOUS:
        narrate(move.thread, "  wakes for no reason");
        world.spurious_left--;
        break;
    case MOVE_CANCEL:
        narrate(move.thread, "  is cancelled");
        thread->cancelled = true;
        break;
    case MOVE_STEP:
        if (!stale)
            thread->op += 2 * (size_t)move.index;
        if (thread->request.action == ACT_WAKE)
            narrate(move.thread, thread->signalled ? "  wakes" : "  wakes at its deadline");
        break;
    }
    step(move.thread, stale);
}

uintptr_t scheduler_move(struct move move, enum choosing how)
{
    choosing = how;
    observed = 0;
    report_progress();
    world_guard_destroyed(true);
    make_move(move);
    world_guard_destroyed(false);
    for (unsigned id = 0; id < stage.threads; id++) {
        struct thread *const thread = &world.threads[id];

        if (thread->op->verb == OP_DESTROY && thread->stack_pointer != NULL)
            thread->stirred |= id != move.thread || move.kind == MOVE_LAND;
    }
    invariants_check(move.kind == MOVE_TICK || move.kind == MOVE_LAND ? NOBODY : move.thread);
    return observed;
}

/* ---- Before and after the interleaved part ---------------------------------------- */

static void run_alone(unsigned id, const struct op *script, enum verb until)
{
    struct thread *const thread = &world.threads[id];

    for (thread->op = script; thread->op->verb != until;) {
        if (!can_step(thread))
            violation("deadlock: thread %c is blocked for ever", thread_name(id));
        scheduler_move((struct move){.kind = MOVE_STEP, .thread = id}, CHOOSE_NONE);
    }
}

static bool has_opening(const struct op *op)
{
    while (op->verb != OP_END && op->verb != OP_GO)
        op++;
    return op->verb == OP_GO;
}

void scheduler_start(void)
{
    thread_abandon();
    world_create();
    invariants_check(NOBODY);
    for (unsigned id = 0; id < stage.threads; id++) {
        if (has_opening(world.threads[id].op)) {
            run_alone(id, world.threads[id].op, OP_GO);
            world.threads[id].op++;
        }
    }
    narrate(NOBODY, "the threads now run side by side");
}

void scheduler_finish(void)
{
    static struct op tidying[MAX_SLOTS + MAX_POOLS + 1];
    struct op *op = tidying;

    narrate(NOBODY, "every script has ended");
    for (unsigned id = 0; id < stage.threads; id++)
        if (world.threads[id].watched != NULL)
            run_alone(id, exit_script, OP_END);

    for (unsigned slot = 0; slot < MAX_SLOTS; slot++)
        if (ledger.slots[slot].state == SLOT_LIVE)
            *op++ = (struct op){.verb = OP_FREE, .slot = slot};
    /* A depot keeps its blocks when their threads have gone. */
    for (unsigned pool = 0; pool < stage.pools; pool++)
        if (world.life[pool] == POOL_ALIVE)
            *op++ = (struct op){.verb = OP_TRIM, .pool = pool};
    *op = (struct op){.verb = OP_END};
    run_alone(0, tidying, OP_END);
    invariants_check_whole();
}
