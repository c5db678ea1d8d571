/* SPDX-License-Identifier: MIT */
/* The pool keeps no list of the tickets that it has answered. One with a block holds up a drain by
 * that block, and the others are counted. So a forked child and destroy need touch no ticket. */
#include "request/ticket.h"

#include "pool/alloc.h"
#include "pool/block.h"

struct ticket {
    uint64_t serial; /* of its pool, or 0 */
    uint64_t forks;  /* as that had them when it was submitted */
    quadpool *pool;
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

static void wake_program(struct waiter *waiter)
{
    struct ticket *const self = CONTAINER_OF(waiter, struct ticket, waiter);
    struct quadpool_ticket *const ticket = CONTAINER_OF(self, struct quadpool_ticket, opaque);

    quadpool_core_count_wait(self->pool, waiter);
    if (waiter->answer == GRANTED)
        block_make_live(self->pool, block_of(waiter), NO_THREAD);
    else
        self->pool->dismissed_tickets++;
    if (ticket->wake == NULL)
        return;

    const int saved_errno = errno;
    const int cancellation = quadpool_os_defer_cancellation();
    ticket->wake(ticket);
    quadpool_os_restore_cancellation(cancellation);
    errno = saved_errno;
}

int quadpool_core_submit(quadpool *pool, const struct request *request, uint64_t thread,
                         struct quadpool_ticket *ticket, uint32_t *offset)
{
    struct ticket *const self = inside(ticket);
    const int error = quadpool_core_try(pool, request, thread, offset);

    if (error != ENOMEM)
        return error;
    *self = (struct ticket){.serial = pool->serial,
                            .forks = pool->forks,
                            .pool = pool,
                            .waiter = {.request = *request, .wake = wake_program}};
    pool->counters.waits++;
    quadpool_queue_join(&pool->waiters.queue, &self->waiter);
    return EINPROGRESS;
}

/* A forked child has forgotten the tickets that had no block. */
static bool is_forgotten(const quadpool *pool, const struct ticket *self)
{
    return self->forks != pool->forks && self->waiter.answer != GRANTED;
}

/* Returns whether it has a block. A stray free may have taken that, as it could any live one. */
static bool end(quadpool *pool, struct ticket *self)
{
    struct waiter *const waiter = &self->waiter;

    self->serial = 0;
    if (waiter->answer == GRANTED)
        return block_live_units(pool, waiter->handed) == waiter->request.need.units;
    if (is_forgotten(pool, self))
        return false;
    if (waiter->answer == DISMISSED) {
        pool->dismissed_tickets--;
    } else {
        quadpool_core_count_wait(pool, waiter);
        quadpool_queue_leave(&pool->waiters.queue, waiter);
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
        return ECANCELED;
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
