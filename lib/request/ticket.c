/* SPDX-License-Identifier: MIT */
/* The pool keeps no list of the tickets that it has answered. One with a block holds up a drain by
 * that block, and the others are counted. So a forked child and destroy need touch no ticket. */
#include "request/ticket.h"

#include "pool/alloc.h"
#include "pool/block.h"
#include "pool/reclaim.h"

struct ticket {
    uint64_t serial; /* of its pool, or 0 */
    uint64_t forks;  /* as that had them when it was submitted */
    struct waiter waiter;
};

_Static_assert(sizeof(struct ticket) <= sizeof((struct quadpool_ticket){0}.opaque) &&
                   _Alignof(struct ticket) <= _Alignof(struct quadpool_ticket),
               "a ticket has room for it");

static struct ticket *inside(struct quadpool_ticket *ticket)
{
    return (void *)ticket->opaque;
}

void quadpool_ticket_reset(struct quadpool_ticket *ticket)
{
    inside(ticket)->serial = 0;
}

static struct span block_of(const struct waiter *waiter)
{
    return (struct span){waiter->handed, waiter->request.need.units};
}

static void count_dismissed(quadpool *pool, uint32_t change)
{
    FOR_EACH_LEVEL (level, pool)
        level->dismissed_tickets += change;
}

static void wake_program(struct waiter *waiter)
{
    struct ticket *const self = CONTAINER_OF(waiter, struct ticket, waiter);
    struct quadpool_ticket *const ticket = CONTAINER_OF(self, struct quadpool_ticket, opaque);
    quadpool *const pool = pool_of_account(waiter->account);

    quadpool_core_end_wait(pool, waiter);
    if (waiter->answer == GRANTED) {
        block_make_live(pool, block_of(waiter), NO_THREAD);
    } else {
        quadpool_core_refuse(pool, error_of_answer(waiter->answer));
        count_dismissed(pool, 1);
    }
    if (ticket->wake == NULL)
        return;

    const int saved_errno = errno;
    const int cancellation = quadpool_os_defer_cancellation();
    ticket->wake(ticket);
    quadpool_os_restore_cancellation(cancellation);
    errno = saved_errno;
}

/* The ticket is the pool's only from the hold in which it is queued. */
int quadpool_core_submit(quadpool *pool, const struct request *request, uint64_t thread,
                         struct quadpool_ticket *ticket, uint32_t *offset)
{
    struct ticket *const self = inside(ticket);
    int error = quadpool_core_try(pool, request, thread, offset);

    if (error != ENOMEM)
        return error;
    self->waiter =
        (struct waiter){.request = *request, .account = &pool->account, .wake = wake_program};
    self->waiter.request.timeout_ns = QUADPOOL_NOWAIT;
    if (pool_may_reclaim(pool)) {
        error = quadpool_core_wait(pool, &self->waiter.request, &self->waiter, offset);
    } else {
        quadpool_core_queue_ticket(pool, &self->waiter);
        error = EINPROGRESS;
    }
    if (error == EINPROGRESS) {
        self->serial = pool->serial;
        self->forks = pool->root->forks;
    } else if (error == 0) {
        block_make_live(pool, (struct span){*offset, request->need.units}, thread);
        pool_end_change(pool);
    }
    return quadpool_core_refuse(pool, error);
}

/* A forked child has forgotten the tickets that had no block. */
static bool is_forgotten(const quadpool *pool, const struct ticket *self)
{
    return self->forks != pool->root->forks && self->waiter.answer != GRANTED;
}

/* Returns whether it has a block. A stray free may have taken that, as it could any live one. */
static bool end(quadpool *pool, struct ticket *self)
{
    struct waiter *const waiter = &self->waiter;

    self->serial = 0;
    if (waiter->answer == GRANTED)
        return block_live_units(pool, waiter->handed) == waiter->request.need.units &&
               block_pool(pool, waiter->handed) == pool;
    if (is_forgotten(pool, self))
        return false;
    if (waiter->answer != UNANSWERED) {
        count_dismissed(pool, UINT32_MAX);
    } else {
        quadpool_core_end_wait(pool, waiter);
        quadpool_queue_leave(&pool->root->waiters.queue, waiter);
    }
    pool_changed(pool);
    return false;
}

int quadpool_core_collect(quadpool *pool, struct quadpool_ticket *ticket, uint64_t thread,
                          uint32_t *offset)
{
    struct ticket *const self = inside(ticket);

    if (self->serial != pool->serial)
        return EINVAL;
    if (self->waiter.answer == UNANSWERED && !is_forgotten(pool, self))
        return EINPROGRESS;
    if (!end(pool, self))
        return self->waiter.answer == TOO_BIG && !is_forgotten(pool, self) ? E2BIG : ECANCELED;
    *offset = self->waiter.handed;
    set_owner(pool, *offset, thread);
    return 0;
}

void quadpool_core_withdraw(quadpool *pool, struct quadpool_ticket *ticket, uint64_t thread)
{
    struct ticket *const self = inside(ticket);

    if (self->serial == pool->serial && end(pool, self))
        quadpool_core_free(pool, block_of(&self->waiter), thread);
}

/* Only tickets can be waiting, since no call on the pools is under way. */
void quadpool_core_withdraw_all(quadpool *top)
{
    struct queue *const queue = &top->root->waiters.queue;

    for (struct waiter **link = &queue->classes; *link != NULL;) {
        struct waiter *const waiter = *link;

        if (account_is_within(waiter->account, &top->account)) {
            ASSERT(!waiter->is_thread);
            quadpool_core_end_wait(pool_of_account(waiter->account), waiter);
            quadpool_queue_leave(queue, waiter);
        } else {
            link = &waiter->head.next;
        }
    }
    count_dismissed(top, -top->dismissed_tickets);
}
