/* The driver's tickets. After each call the model serves its own line, and the pool must have woken
 * the same tickets in the same order. */
#include "contents.h"
#include "driver_parts.h"
#include "probes.h"
#include "require.h"

#include <errno.h>

static void note_wake(struct quadpool_ticket *ticket)
{
    struct driver *const driver = ticket->arg;
    struct driven_ticket *const driven = (struct driven_ticket *)ticket;
    REQUIRE_MSG(driven->state == TICKET_WAITING && !driven->woken_as,
                "a ticket was woken twice, or after its end");
    driven->woken_as = ++driver->wakes;
    errno = EXDEV; /* the pool must hide this from its caller */
}

static size_t number_of(const struct driver *driver, const struct driven_ticket *driven)
{
    return (size_t)(driven - driver->tickets);
}

/* ---- Answers ---- */

static void collect_block(struct driver *driver, struct driven_ticket *driven)
{
    const size_t alignment = driven->request.alignment;
    char *const data = quadpool_collect(driver->pool, &driven->ticket);
    REQUIRE_MSG(data, "a ticket whose turn had come gave errno %d", errno);
    REQUIRE(alignment == 0 || (uintptr_t)data % alignment == 0);
    REQUIRE(!driven->data || driven->data == data);
    driven->state = TICKET_ENDED;
    receive(driver, data, driven->request.size);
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
    struct search search = {&driver->model, {.uncollected = true}};
    REQUIRE(quadpool_walk(driver->pool, note_unknown_block, &search) == 1);
    model_add(&driver->model, search.block, driven->request.size);
    driven->data = search.block.data;
    driven->state = TICKET_GRANTED;
}

static void serve_line(struct driver *driver, bool call_is_over)
{
    size_t next;
    while ((next = line_next(&driver->line, &driver->model)) != NOBODY) {
        struct driven_ticket *const driven = &driver->tickets[next];
        REQUIRE_MSG(!driven->ticket.wake || driven->woken_as == ++driver->wakes_explained,
                    "size %zu, alignment %zu, keep_free %zu, priority %d was %s",
                    driven->request.size, driven->request.alignment, driven->request.keep_free,
                    driven->request.priority, driven->woken_as ? "woken out of turn" : "not woken");
        line_leave(&driver->line, next);
        driver->tickets_served++;
        if (call_is_over && one_in(driver->choices, 2) &&
            stats_of(driver->pool).blocks == driver->model.count + 1)
            leave_uncollected(driver, driven);
        else
            collect_block(driver, driven);
    }
}

void judge_first_answers(struct driver *driver)
{
    serve_line(driver, false);
}

void judge_answers(struct driver *driver)
{
    serve_line(driver, true);
    REQUIRE_MSG(driver->wakes == driver->wakes_explained, "a ticket was woken before its turn");
}

void judge_dismissals(struct driver *driver)
{
    for (size_t i = 0; i < driver->line.count; i++) {
        struct driven_ticket *const driven = &driver->tickets[driver->line.places[i].ticket];
        REQUIRE_MSG(!driven->ticket.wake || driven->woken_as, "a close did not wake a ticket");
        driver->wakes_explained += driven->woken_as > 0;
        driven->state = TICKET_DISMISSED;
    }
    driver->line.count = 0;
}

/* ---- Calls ---- */

static void withdraw(struct driver *driver, struct driven_ticket *driven)
{
    if (driven->state == TICKET_GRANTED)
        model_remove(&driver->model, model_find(&driver->model, driven->data));
    line_leave(&driver->line, number_of(driver, driven));
    driven->state = TICKET_ENDED;
    quadpool_withdraw(driver->pool, &driven->ticket);
    judge_answers(driver);
}

static void collect(struct driver *driver, struct driven_ticket *driven)
{
    if (driven->state == TICKET_GRANTED) {
        model_remove(&driver->model, model_find(&driver->model, driven->data));
        collect_block(driver, driven);
        return;
    }

    const int expected = driven->state == TICKET_WAITING     ? EINPROGRESS
                         : driven->state == TICKET_DISMISSED ? ECANCELED
                                                             : EINVAL;
    errno = 0;
    REQUIRE_MSG(!quadpool_collect(driver->pool, &driven->ticket) && errno == expected,
                "collecting gave errno %d, expected %d", errno, expected);
    if (driven->state == TICKET_DISMISSED)
        driven->state = TICKET_ENDED;
}

static void show_to_another_pool(struct driven_ticket *driven)
{
    quadpool *const other = quadpool_create(&(struct quadpool_config){.capacity = KIB});
    REQUIRE(other && !quadpool_collect(other, &driven->ticket) && errno == EINVAL);
    quadpool_withdraw(other, &driven->ticket);
    quadpool_destroy(other);
}

void drive_ticket(struct driver *driver)
{
    struct driven_ticket *const driven = &driver->tickets[choose(driver->choices, LINE_PLACES)];
    if (driven->state != TICKET_ENDED && driver->may_map && one_in(driver->choices, 32))
        show_to_another_pool(driven);
    else if (one_in(driver->choices, 2))
        withdraw(driver, driven);
    else
        collect(driver, driven);
}

/* Most would be served at once, if some were not made just too long or too demanding. */
static struct quadpool_request choose_request(struct driver *driver)
{
    const struct model *const model = &driver->model;
    struct choices *const choices = driver->choices;
    struct quadpool_request request = {.size = choose_any_size(driver)};
    if (one_in(choices, 3))
        request.size = model_largest_free(model) + choose_size(choices, model->max_block / 16 + 1);
    if (one_in(choices, 2))
        choose_options(driver, &request, length_for(driver, request.size));

    const size_t free_bytes = model->capacity - model->used;
    const size_t length = length_for(driver, request.size);
    if (one_in(choices, 3) && length <= free_bytes)
        request.keep_free = free_bytes - length + choose_size(choices, model->used / 8 + 1);

    /* Equals meet in one part of the pool's queue. */
    if (driver->line.count && one_in(choices, 4))
        request = driver->line.places[choose(choices, driver->line.count)].request;
    request.timeout_ns = choose_timeout(driver, MUST_GRANT);
    return request;
}

static void submit(struct driver *driver)
{
    struct driven_ticket *const driven = &driver->tickets[choose(driver->choices, LINE_PLACES)];
    if (driven->state != TICKET_ENDED || !can_record(driver, 1))
        return;

    const struct quadpool_request request = choose_request(driver);
    const enum verdict verdict = verdict_on(driver, &request);
    *driven = (struct driven_ticket){.request = request};
    scribble(&driven->ticket, sizeof driven->ticket, driver->tags); /* it need not be zeroed */
    driven->ticket.wake = one_in(driver->choices, 8) ? NULL : note_wake;
    driven->ticket.arg = driver;

    errno = 0;
    char *const data = quadpool_submit(driver->pool, &request, &driven->ticket);
    if (data) {
        judge_grant(driver, &request, verdict, data);
        receive(driver, data, request.size);
        judge_answers(driver);
    } else if (verdict != MUST_WAIT || driver->closed) {
        judge_refusal(driver, &request, verdict, errno);
    } else {
        REQUIRE_MSG(errno == EINPROGRESS, "a ticket that must wait gave errno %d", errno);
        driven->state = TICKET_WAITING;
        driver->expected.waits++;
        line_join(&driver->line, number_of(driver, driven), &request);
        if (!driver->queueing)
            withdraw(driver, driven);
    }
}

void drive_submits(struct driver *driver)
{
    for (size_t left = 1 + choose(driver->choices, 5); left > 0; left--)
        submit(driver);
}

void withdraw_block(struct driver *driver, const char *data)
{
    struct driven_ticket *driven = driver->tickets;
    while (driven->state != TICKET_GRANTED || driven->data != data)
        driven++;
    withdraw(driver, driven);
}

void withdraw_all(struct driver *driver)
{
    for (size_t i = 0; i < LINE_PLACES; i++)
        withdraw(driver, &driver->tickets[i]);
}

bool has_open_tickets(const struct driver *driver)
{
    for (size_t i = 0; i < LINE_PLACES; i++)
        if (driver->tickets[i].state != TICKET_ENDED)
            return true;
    return false;
}
