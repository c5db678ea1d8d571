/* After each call the model serves its own line, and the pool must have woken the same tickets in
 * the same order. */
#include "driver_parts.h"
#include "probes.h"
#include "require.h"

#include <errno.h>

void note_wake(struct quadpool_ticket *ticket)
{
    struct driver *const driver = ticket->arg;
    struct driven_ticket *const driven = (struct driven_ticket *)ticket;
    REQUIRE_MSG(driven->state == TICKET_WAITING && !driven->woken_as,
                "a ticket was woken twice, or after its end");
    driven->woken_as = ++driver->wakes;
    errno = EXDEV; /* the pool must hide this from its caller */
}

quadpool *pool_of_ticket(const struct driver *driver, const struct driven_ticket *driven)
{
    return driver->pools[driven->claim.pool].pool;
}

void collect_block(struct driver *driver, struct driven_ticket *driven)
{
    const size_t alignment = driven->claim.request.alignment;
    char *const data = quadpool_collect(pool_of_ticket(driver, driven), &driven->ticket);
    REQUIRE_MSG(data, "a ticket whose turn had come gave errno %d", errno);
    REQUIRE(alignment == 0 || (uintptr_t)data % alignment == 0);
    REQUIRE(!driven->data || driven->data == data);
    driven->state = TICKET_ENDED;
    receive(driver, driven->claim.pool, data, driven->claim.request.size);
}

struct search {
    const struct model *model;
    struct span block;
};

static int note_unknown_block(const struct quadpool_block *block, void *arg)
{
    struct search *const search = arg;
    search->block.data = block->data;
    search->block.length = block->size;
    return block->live && !model_find(search->model, block->data);
}

/* Its block must be the only one that the model does not know. */
static void leave_uncollected(struct driver *driver, struct driven_ticket *driven)
{
    struct search search = {&driver->model, {.pool = driven->claim.pool, .uncollected = true}};
    REQUIRE(quadpool_walk(driver->pool, note_unknown_block, &search) == 1);
    model_add(&driver->model, search.block, driven->claim.request.size);
    driven->data = search.block.data;
    driven->state = TICKET_GRANTED;
}

/* Stops at the call under way, if that is next. */
static size_t serve_line(struct driver *driver, bool call_is_over, bool hopeful)
{
    size_t next;
    while ((next = line_next(&driver->line, &driver->model, hopeful)) < LINE_TICKETS) {
        struct driven_ticket *const driven = &driver->tickets[next];
        const struct quadpool_request *const request = &driven->claim.request;
        REQUIRE_MSG(!driven->ticket.wake || driven->woken_as == ++driver->wakes_explained,
                    "size %zu, alignment %zu, keep_free %zu, priority %d in pool %zu was %s",
                    request->size, request->alignment, request->keep_free, request->priority,
                    driven->claim.pool, driven->woken_as ? "woken out of turn" : "not woken");
        line_leave(&driver->line, next);
        driver->tickets_served++;
        if (call_is_over && one_in(driver->choices, 2) &&
            stats_of(driver->pool).blocks == driver->model.count + 1)
            leave_uncollected(driver, driven);
        else
            collect_block(driver, driven);
    }
    return next;
}

bool judge_first_answers(struct driver *driver, bool hopeful)
{
    return serve_line(driver, false, hopeful) == CALLER;
}

void judge_answers(struct driver *driver)
{
    driver->call.may_be_served = serve_line(driver, !driver->in_reclaimer, true) == CALLER;
    REQUIRE_MSG(driver->call.may_be_served || driver->wakes == driver->wakes_explained,
                "a ticket was woken before its turn");
}

void judge_answers_in_any_order(struct driver *driver)
{
    for (size_t i = 0; i < LINE_TICKETS; i++) {
        struct driven_ticket *const driven = &driver->tickets[i];
        if (driven->state != TICKET_WAITING)
            continue;
        char *const data = quadpool_collect(pool_of_ticket(driver, driven), &driven->ticket);
        REQUIRE(data || errno == EINPROGRESS);
        REQUIRE(!driven->ticket.wake || !driven->woken_as == !data);
        if (!data)
            continue;
        REQUIRE(model_has_room(&driver->model, driven->claim.pool,
                               model_bytes_added(&driver->model, &driven->claim)));
        driver->wakes_explained += driven->woken_as > 0;
        driven->state = TICKET_ENDED;
        line_leave(&driver->line, i);
        receive(driver, driven->claim.pool, data, driven->claim.request.size);
    }
    judge_answers(driver);
}

void judge_dismissals(struct driver *driver)
{
    for (size_t i = 0; i < LINE_TICKETS; i++) {
        struct driven_ticket *const driven = &driver->tickets[i];
        if (driven->state != TICKET_WAITING)
            continue;
        const enum verdict verdict = model_judge(&driver->model, &driven->claim);
        if (verdict != CLOSED && verdict != TOO_BIG)
            continue;
        REQUIRE_MSG(!driven->ticket.wake || driven->woken_as,
                    "a ticket with verdict %d was not woken", (int)verdict);
        driver->wakes_explained += driven->woken_as > 0;
        driven->state = TICKET_DISMISSED;
        driven->error = verdict == CLOSED ? ECANCELED : E2BIG;
        line_leave(&driver->line, i);
        expect_counts(driver, driven->claim.pool,
                      (struct quadpool_stats){.too_big = verdict == TOO_BIG});
        driver->tickets_too_big += verdict == TOO_BIG;
    }
    judge_answers(driver);
}
