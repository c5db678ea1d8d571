#include "thread.h"

#include "fiber.h"
#include "ledger.h"
#include "reclaimer.h"
#include "report.h"
#include "view.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* What other schedules left below a stack pointer would turn up in the gaps of new frames, and
 * make equal states look different. Wiping too little costs time, but hides nothing. */
enum { WIPED_BYTES = 2560 };

static struct thread *running;
static char *scheduler;

struct thread *thread_self(void)
{
    return running;
}

uint64_t thread_ask(const struct pending *request)
{
    running->request = *request;
    fiber_switch(&running->stack_pointer, scheduler);
    return running->request.value;
}

void thread_return(uint64_t result)
{
    thread_ask(&(struct pending){.action = ACT_RETURN, .value = result});
    abort();
}

static struct quadpool_request request_of(const struct op *op)
{
    return (struct quadpool_request){.size = (size_t)op->units * stage.unit,
                                     .alignment = (size_t)op->alignment * stage.unit,
                                     .keep_free = (size_t)op->keep_free * stage.unit,
                                     .priority = op->priority,
                                     .timeout_ns = op->timeout};
}

static void wake(struct quadpool_ticket *ticket)
{
    struct thread *const owner = ticket->arg;

    if (owner->ticket != TICKET_QUEUED)
        violation("ticket: it is woken twice, or after its end");
    owner->ticket = TICKET_WOKEN;
}

/* A withdrawal gives NULL, with EINPROGRESS. */
static void *allocate_with_ticket(quadpool *pool, const struct op *op)
{
    const struct quadpool_request request = request_of(op);
    struct quadpool_ticket ticket = {.wake = wake, .arg = running};
    void *const block = quadpool_submit(pool, &request, &ticket);

    if (block != NULL || errno != EINPROGRESS)
        return block;
    if (op->ticket == COLLECT_WHEN_WOKEN)
        thread_ask(&(struct pending){.action = ACT_YIELD});
    running->ending = true;
    if (op->ticket == COLLECT_WHEN_WOKEN) {
        errno = 0;
        return quadpool_collect(pool, &ticket);
    }
    quadpool_withdraw(pool, &ticket);
    return NULL;
}

static void *allocate(quadpool *pool, const struct op *op)
{
    const struct quadpool_request request = request_of(op);

    if (op->ticket != NO_TICKET)
        return allocate_with_ticket(pool, op);
    if (op->count != 0)
        return quadpool_alloc_many(pool, &request, op->count, NULL, running->set) == 0
                   ? running->set[0]
                   : NULL;
    if (op->zeroed)
        return quadpool_calloc(pool, 1, request.size, request.timeout_ns);
    if (op->keep_free == 0 && op->priority == 0 && op->alignment == 0)
        return quadpool_alloc(pool, request.size, request.timeout_ns);
    return quadpool_alloc_with(pool, &request);
}

static void *reallocate(quadpool *pool, const struct op *op)
{
    const struct quadpool_request request = request_of(op);

    if (op->timeout == QUADPOOL_NOWAIT)
        return quadpool_realloc(pool, ledger_block(op->slot), request.size);
    return quadpool_realloc_with(pool, ledger_block(op->slot), &request);
}

static uint64_t call(const struct op *op)
{
    quadpool *const pool = ledger_member_of(op) != ROOT ? stage.member[ledger_member_of(op)]
                                                        : stage.pool[ledger_pool_of(op)];

    switch (op->verb) {
    case OP_ALLOC:
        return (uintptr_t)allocate(pool, op);
    case OP_REALLOC:
        return (uintptr_t)reallocate(pool, op);
    case OP_FREE:
        return (uint64_t)quadpool_free(pool, ledger_block(op->slot));
    case OP_DISOWN:
        return (uint64_t)quadpool_disown(pool, ledger_block(op->slot));
    case OP_ADOPT:
        return (uint64_t)quadpool_adopt(pool, ledger_block(op->slot));
    case OP_DRAIN:
        return (uint64_t)quadpool_drain(pool, op->timeout);
    case OP_CHECK:
        return (uintptr_t)quadpool_check(pool);
    case OP_SET_LIMIT:
        return (uint64_t)quadpool_set_limit(pool, (size_t)op->units * stage.unit);
    case OP_SET_RECLAIMER:
        quadpool_set_reclaimer(pool, reclaimer_evict, &stage.member[op->member]);
        return 0;
    case OP_REMOVE_RECLAIMER:
        quadpool_set_reclaimer(pool, NULL, NULL);
        return 0;
    case OP_RECLAIM:
        quadpool_reclaim(pool);
        return 0;
    case OP_OFFER:
        reclaimer_offer(op->slot);
        return 0;
    case OP_CLOSE:
        quadpool_close(pool);
        return 0;
    case OP_REOPEN:
        quadpool_reopen(pool);
        return 0;
    case OP_TRIM:
        quadpool_trim(pool);
        return 0;
    case OP_DESTROY:
        quadpool_destroy(pool);
        return 0;
    case OP_EXIT:
        if (running->watched != NULL)
            stage.exit_hook(running->watched);
        running->watched = NULL;
        return 0;
    default:
        abort();
    }
}

static void make_call(void)
{
    thread_return(call(running->op));
}

void thread_wipe(unsigned thread)
{
    char *const lowest = world.threads[thread].stack_pointer;

    memset((lowest != NULL ? lowest : world_stack_top(thread)) - WIPED_BYTES, 0, WIPED_BYTES);
}

void thread_run(unsigned thread, uint64_t answer)
{
    running = &world.threads[thread];
    if (running->stack_pointer == NULL)
        running->stack_pointer = fiber_new(world_stack_top(thread), make_call);
    running->request.value = answer;

    view_swap_thread_state(&running->locals);
    errno = running->error;
    fiber_switch(&scheduler, running->stack_pointer);
    running->error = errno;
    view_swap_thread_state(&running->locals);
    running = NULL;
}

void thread_abandon(void)
{
    running = NULL;
}
