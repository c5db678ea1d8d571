/* The driver's calls on tickets. */
#include "contents.h"
#include "driver_parts.h"
#include "require.h"

#include <errno.h>

static size_t number_of(const struct driver *driver, const struct driven_ticket *driven)
{
    return (size_t)(driven - driver->tickets);
}

static void withdraw(struct driver *driver, struct driven_ticket *driven)
{
    if (driven->state == TICKET_GRANTED)
        model_remove(&driver->model, model_find(&driver->model, driven->data));
    line_leave(&driver->line, number_of(driver, driven));
    driven->state = TICKET_ENDED;
    quadpool_withdraw(pool_of_ticket(driver, driven), &driven->ticket);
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
                         : driven->state == TICKET_DISMISSED ? driven->error
                                                             : EINVAL;
    errno = 0;
    REQUIRE_MSG(!quadpool_collect(pool_of_ticket(driver, driven), &driven->ticket) &&
                    errno == expected,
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

/* Not even an ancestor may end it. */
static void show_to_a_relative(struct driver *driver, struct driven_ticket *driven)
{
    quadpool *const other = driver->pools[choose_pool(driver)].pool;
    if (other == pool_of_ticket(driver, driven))
        return;
    REQUIRE(!quadpool_collect(other, &driven->ticket) && errno == EINVAL);
    quadpool_withdraw(other, &driven->ticket);
}

void drive_ticket(struct driver *driver)
{
    struct driven_ticket *const driven = &driver->tickets[choose(driver->choices, LINE_TICKETS)];
    if (driven->state != TICKET_ENDED && driver->may_map && one_in(driver->choices, 32))
        show_to_another_pool(driven);
    else if (driver->has_family && one_in(driver->choices, 8))
        show_to_a_relative(driver, driven);
    else if (one_in(driver->choices, 2))
        withdraw(driver, driven);
    else
        collect(driver, driven);
}

/* Most would be served at once, if some were not made just too long or too demanding. */
static struct claim choose_claim(struct driver *driver)
{
    const struct model *const model = &driver->model;
    struct choices *const choices = driver->choices;
    struct claim claim = {.pool = choose_pool(driver)};
    struct quadpool_request *const request = &claim.request;
    const size_t room = books_room(&model->books, claim.pool);
    request->size = choose_any_size(driver, claim.pool);
    if (one_in(choices, 3)) {
        const size_t largest = model_largest_free(model);
        request->size =
            (largest < room ? largest : room) + choose_size(choices, model->max_block / 16 + 1);
    }
    if (one_in(choices, 2))
        choose_options(driver, &claim, length_for(driver, request->size));

    const size_t length = length_for(driver, request->size);
    if (one_in(choices, 3) && length <= room)
        request->keep_free = room - length + choose_size(choices, model->used / 8 + 1);

    /* Equals meet in one part of the pool's queue. */
    if (driver->line.count && one_in(choices, 4))
        claim = driver->line.places[choose(choices, driver->line.count)].claim;
    request->timeout_ns = choose_timeout(driver, MUST_GRANT);
    return claim;
}

static void submit(struct driver *driver)
{
    struct driven_ticket *const driven = &driver->tickets[choose(driver->choices, LINE_TICKETS)];
    if (driven->state != TICKET_ENDED || !can_record(driver, 1))
        return;

    const struct claim claim = choose_claim(driver);
    *driven = (struct driven_ticket){.claim = claim, .state = TICKET_WAITING};
    scribble(&driven->ticket, sizeof driven->ticket, driver->tags); /* it need not be zeroed */
    driven->ticket.wake = one_in(driver->choices, 8) ? NULL : note_wake;
    driven->ticket.arg = driver;

    begin_request(driver, SUBMITTING, &claim, verdict_on(driver, &claim));
    char *const data =
        quadpool_submit(pool_of_ticket(driver, driven), &claim.request, &driven->ticket);
    const enum verdict verdict = end_request(driver, data != NULL);
    if (data) {
        driven->state = TICKET_ENDED;
        judge_grant(driver, &claim, verdict, data);
        receive(driver, claim.pool, data, claim.request.size);
        judge_answers(driver);
    } else if (verdict != MUST_WAIT) {
        driven->state = TICKET_ENDED;
        judge_refusal(driver, &claim, verdict, errno);
    } else {
        REQUIRE_MSG(errno == EINPROGRESS, "a ticket that must wait gave errno %d", errno);
        line_join(&driver->line, &driver->model, number_of(driver, driven), &claim);
        judge_answers(driver);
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
    for (size_t i = 0; i < LINE_TICKETS; i++)
        withdraw(driver, &driver->tickets[i]);
}

void forget_tickets(struct driver *driver, size_t top)
{
    for (size_t i = 0; i < LINE_TICKETS; i++) {
        struct driven_ticket *const driven = &driver->tickets[i];
        if (!books_is_within(&driver->model.books, driven->claim.pool, top))
            continue;
        line_leave(&driver->line, i);
        driven->state = TICKET_ENDED;
        driven->claim.pool = ROOT_POOL;
    }
}

bool has_open_tickets(const struct driver *driver, size_t top)
{
    for (size_t i = 0; i < LINE_TICKETS; i++)
        if (driver->tickets[i].state != TICKET_ENDED &&
            books_is_within(&driver->model.books, driver->tickets[i].claim.pool, top))
            return true;
    return false;
}
