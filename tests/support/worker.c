#include "config.h"

#include "worker.h"

#include "contents.h"
#include "os.h"
#include "probes.h"
#include "require.h"

#include <errno.h>
#include <stdlib.h>

enum { LARGEST_SET = 4, SHORTEST_LIFE = 200, LONGEST_LIFE = 50000, USUAL_STAY = 512 };

static void give_back(quadpool *pool, struct held block, struct crowd_tally *tally)
{
    REQUIRE_MSG(is_filled(block.data, block.size, block.tag), "a block of %zu bytes was changed",
                block.size);
    REQUIRE_MSG(quadpool_free(pool, block.data) == 0, "free failed with errno %d", errno);
    tally->verified++;
    tally->operations++;
}

/* A pool through which the worker's blocks may be named. */
static quadpool *choose_namer(struct worker *worker)
{
    if (!worker->house || !one_in(&worker->choices, 4))
        return worker->pool;
    return house_or_ancestor(worker->house, &worker->choices)->pool;
}

static struct held stamp(struct worker *worker, char *data, size_t size)
{
    const size_t usable = quadpool_usable_size(worker->pool, data);
    REQUIRE(usable >= size);
    const struct held block = {data, usable, (unsigned)choose(&worker->choices, 250)};
    fill(data, usable, block.tag);
    return block;
}

static size_t choose_request(struct worker *worker)
{
    const size_t largest = worker->crowd->plan->largest;
    return choose_size(&worker->choices, one_in(&worker->choices, 8) ? largest : largest / 16 + 1);
}

static void choose_options(struct worker *worker, struct quadpool_request *request)
{
    struct choices *const choices = &worker->choices;
    request->alignment = (size_t)1 << choose(choices, 9);
    request->keep_free = one_in(choices, 2) ? choose_request(worker) : 0;
    request->priority = (int)choose(choices, 3) - 1;
}

/* To wait for ever while holding blocks would be the program's own deadlock. */
static int64_t choose_timeout(struct worker *worker, size_t odds_of_waiting)
{
    if (worker->holding == 0)
        return QUADPOOL_FOREVER;
    if (one_in(&worker->choices, odds_of_waiting))
        return (int64_t)choose_size(&worker->choices, QUADPOOL_MSEC(2));
    return QUADPOOL_NOWAIT;
}

static void begin_call(struct worker *worker, const struct quadpool_request *request)
{
    set_flag(&worker->may_be_waiting, request->timeout_ns != QUADPOOL_NOWAIT);
}

/* Whether a failure is one that the supervisor may have caused. */
static bool is_turned_away(struct worker *worker)
{
    if (!worker->house)
        return false;
    REQUIRE_MSG(errno != ECANCELED || is_set(&worker->house->closing), "an open pool was closed");
    worker->tally.too_big += errno == E2BIG;
    worker->tally.closed_out += errno == ECANCELED;
    return errno == E2BIG || errno == ECANCELED;
}

static bool end_call(struct worker *worker, const struct quadpool_request *request, bool succeeded)
{
    set_flag(&worker->may_be_waiting, false);
    worker->tally.operations++;
    if (succeeded || is_turned_away(worker))
        return succeeded;

    if (request->timeout_ns == QUADPOOL_NOWAIT) {
        REQUIRE_MSG(errno == ENOMEM, "a no-wait request failed with errno %d", errno);
        worker->tally.refusals++;
    } else {
        REQUIRE_MSG(errno == ETIMEDOUT && request->timeout_ns != QUADPOOL_FOREVER,
                    "a wait of %lld ns failed with errno %d", (long long)request->timeout_ns,
                    errno);
        worker->tally.timeouts++;
    }
    return false;
}

static void take_in_hand(struct worker *worker, char *data, size_t size, size_t alignment)
{
    REQUIRE(alignment == 0 || (uintptr_t)data % alignment == 0);
    REQUIRE(!(worker->crowd->plan->flags & QUADPOOL_SCRUB) || is_zero(data, size));
    worker->hands[worker->holding++] = stamp(worker, data, size);
}

static void *call_pool(struct worker *worker, struct quadpool_request *request)
{
    quadpool *const pool = worker->pool;
    char *data;
    switch (choose(&worker->choices, 16)) {
    case 0:
        choose_options(worker, request);
        return quadpool_alloc_with(pool, request);
    case 1:
        data = quadpool_calloc(pool, request->size, 1, request->timeout_ns);
        REQUIRE(!data || is_zero(data, request->size));
        return data;
    default:
        return quadpool_alloc(pool, request->size, request->timeout_ns);
    }
}

static void allocate_one(struct worker *worker)
{
    struct quadpool_request request = {.size = choose_request(worker)};
    request.timeout_ns = choose_timeout(worker, 8);
    begin_call(worker, &request);
    char *const data = call_pool(worker, &request);
    if (end_call(worker, &request, data != NULL))
        take_in_hand(worker, data, request.size, request.alignment);
}

/* Its members are short, so that no rounding makes it too big for the pool. */
static void allocate_set(struct worker *worker)
{
    const size_t count = 1 + choose(&worker->choices, LARGEST_SET);
    const bool equal = one_in(&worker->choices, 2);
    struct quadpool_request request = {.size = choose_request(worker) / (2 * (size_t)LARGEST_SET)};
    size_t sizes[LARGEST_SET];
    void *blocks[LARGEST_SET];
    for (size_t i = 0; i < count; i++)
        sizes[i] = equal ? request.size : choose_request(worker) / (2 * (size_t)LARGEST_SET);
    request.timeout_ns = choose_timeout(worker, 4);
    if (one_in(&worker->choices, 2))
        choose_options(worker, &request);

    begin_call(worker, &request);
    const int result =
        quadpool_alloc_many(worker->pool, &request, count, equal ? NULL : sizes, blocks);
    const bool granted = end_call(worker, &request, result == 0);
    for (size_t i = 0; i < count; i++) {
        REQUIRE(granted == (blocks[i] != NULL));
        if (granted)
            take_in_hand(worker, blocks[i], sizes[i], request.alignment);
    }
    worker->tally.sets += granted;
}

/* Its write is a cancellation point, in whichever thread frees. */
static void ring(struct quadpool_ticket *ticket)
{
    const struct worker *const worker = ticket->arg;
    bell_ring(worker->bell);
}

/* The ticket may have been answered meanwhile. */
static void withdraw(struct worker *worker)
{
    quadpool_withdraw(worker->pool, &worker->ticket);
    bell_wait(worker->bell, QUADPOOL_NOWAIT);
}

/* NULL if the worker gave up. A cancellation leaves the ticket open, with or without its block. */
static char *await_ticket(struct worker *worker, int64_t timeout_ns)
{
    pthread_testcancel();
    const bool rung = bell_wait(worker->bell, timeout_ns);
    pthread_testcancel();

    char *data = NULL;
    bool answered = false;
    if (rung || one_in(&worker->choices, 2)) {
        data = quadpool_collect(worker->pool, &worker->ticket);
        answered = data || is_turned_away(worker);
        REQUIRE_MSG(answered || (!rung && errno == EINPROGRESS), "collecting gave errno %d", errno);
    }
    if (!answered)
        withdraw(worker);
    else if (!rung)
        REQUIRE_MSG(bell_wait(worker->bell, QUADPOOL_NOWAIT), "a ticket was answered unwoken");
    REQUIRE_MSG(!bell_wait(worker->bell, QUADPOOL_NOWAIT), "a ticket was woken twice");
    worker->tally.tickets++;
    return data;
}

static void allocate_by_ticket(struct worker *worker)
{
    struct quadpool_request request = {.size = choose_request(worker)};
    request.timeout_ns = choose_timeout(worker, 4);
    if (one_in(&worker->choices, 2))
        choose_options(worker, &request);
    worker->ticket.wake = ring;
    worker->ticket.arg = worker;

    begin_call(worker, &request);
    char *data = quadpool_submit(worker->pool, &request, &worker->ticket);
    if (!data && !is_turned_away(worker)) {
        REQUIRE_MSG(errno == EINPROGRESS, "submitting failed with errno %d", errno);
        data = await_ticket(worker, request.timeout_ns);
    }
    end_call(worker, &request, true); /* the pool counts no withdrawal as a failure */
    if (data)
        take_in_hand(worker, data, request.size, request.alignment);
}

static void allocate(struct worker *worker)
{
    const size_t roll = choose(&worker->choices, 16);
    if (roll == 0 && worker->holding + LARGEST_SET <= HANDS)
        allocate_set(worker);
    else if (roll > 13 && worker->bell)
        allocate_by_ticket(worker);
    else
        allocate_one(worker);
}

/* If the call is cancelled, the block is verified by the thread that joins this one. */
static void resize(struct worker *worker, struct held *block)
{
    quadpool *const pool = choose_namer(worker);
    struct quadpool_request request = {.size = choose_request(worker), .alignment = 1};
    const bool with_options = one_in(&worker->choices, 2);
    if (with_options) {
        request.timeout_ns = choose_timeout(worker, 2);
        if (one_in(&worker->choices, 2))
            choose_options(worker, &request);
    }

    const size_t size = request.size;
    const bool shrinks = size <= block->size && (uintptr_t)block->data % request.alignment == 0;
    begin_call(worker, &request);
    char *const data = with_options ? quadpool_realloc_with(pool, block->data, &request)
                                    : quadpool_realloc(pool, block->data, size);
    REQUIRE(!shrinks || data == block->data);
    if (!end_call(worker, &request, data != NULL))
        return;
    REQUIRE((uintptr_t)data % request.alignment == 0);
    REQUIRE(is_filled(data, size < block->size ? size : block->size, block->tag));
    REQUIRE(!(worker->crowd->plan->flags & QUADPOOL_SCRUB) || size <= block->size ||
            is_zero(data + block->size, size - block->size));
    worker->tally.verified++;
    *block = stamp(worker, data, size);
}

/* To whoever comes to a mailbox next, or to a reclaimer. */
static void pass_on(struct worker *worker, struct held block)
{
    struct crowd *const crowd = worker->crowd;
    struct choices *const choices = &worker->choices;
    const unsigned flags = crowd->plan->flags;
    REQUIRE(is_filled(block.data, 1, block.tag));
    REQUIRE(!(flags & QUADPOOL_OWNED) || quadpool_disown(worker->pool, block.data) == 0);

    bool freed;
    if (worker->house && one_in(choices, 2)) {
        mailbox *const shelf = &worker->house->shelves[choose(choices, SHELVES)];
        freed = swap_mail(worker->pool, flags, shelf, block.data);
        quadpool_reclaim(house_or_ancestor(worker->house, choices)->pool);
    } else {
        mailbox *const box = &crowd->mailboxes[choose(choices, MAILBOXES)];
        freed = swap_mail(crowd->plan->pool, flags, box, block.data);
    }
    worker->tally.verified += freed;
    worker->tally.operations += freed;
}

static void act(struct worker *worker)
{
    const size_t roll = choose(&worker->choices, 16);
    if (worker->holding == 0 || (roll < 7 && worker->holding < HANDS)) {
        allocate(worker);
        return;
    }

    struct held *const hand = &worker->hands[choose(&worker->choices, worker->holding)];
    if (roll == 7) {
        resize(worker, hand);
        return;
    }
    const struct held block = *hand;
    *hand = worker->hands[--worker->holding];
    if (roll > 9 || worker->bookkeeping) /* its own subpool may end at any time */
        give_back(choose_namer(worker), block, &worker->tally);
    else
        pass_on(worker, block);
}

static void move_in(struct worker *worker)
{
    struct crowd *const crowd = worker->crowd;
    worker->house = crowd->estate ? estate_enter(crowd->estate, &worker->choices) : NULL;
    worker->pool = worker->house ? worker->house->pool : crowd->plan->pool;
    if (!worker->house || !one_in(&worker->choices, 4))
        return;

    struct quadpool_config config = {.capacity =
                                         crowd->plan->largest * (1 + choose(&worker->choices, 32)),
                                     .parent = worker->pool};
    bring_bookkeeping(&config);
    worker->bookkeeping = config.bookkeeping;
    worker->pool = quadpool_create(&config);
    REQUIRE_MSG(worker->pool, "no subpool: errno %d", errno);
}

/* A subpool of its own takes the last few blocks with it. */
static void move_out(struct worker *worker)
{
    const size_t left = worker->bookkeeping ? choose(&worker->choices, HANDS / 2) : 0;
    while (worker->holding > left)
        give_back(worker->pool, worker->hands[--worker->holding], &worker->tally);
    if (worker->bookkeeping)
        quadpool_destroy(worker->pool);
    free(worker->bookkeeping);
    if (worker->house)
        house_leave(worker->house);
    worker->holding = 0;
    worker->pool = NULL;
    worker->house = NULL;
    worker->bookkeeping = NULL;
}

/* With few cores, threads that never paused would mostly run their lives one after another. */
static void take_a_break(struct worker *worker)
{
    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    doze();
    pthread_setcancelstate(state, &state);

    if (one_in(&worker->choices, 32)) {
        require_intact(worker->pool);
        worker->tally.checks++;
    }
}

void *worker_run(void *arg)
{
    struct worker *const worker = arg;
    REQUIRE(pthread_setspecific(worker->crowd->exit_key, worker) == 0);
    pthread_mutex_lock(&worker->crowd->gate);
    pthread_mutex_unlock(&worker->crowd->gate);

    size_t life = choose_size(&worker->choices, LONGEST_LIFE) + SHORTEST_LIFE;
    move_in(worker);
    do {
        act(worker);
        if (worker->house &&
            (is_set(&worker->house->closing) || one_in(&worker->choices, USUAL_STAY))) {
            move_out(worker);
            move_in(worker);
        }
        if (one_in(&worker->choices, 256))
            take_a_break(worker);
    } while (--life && !is_set(&worker->crowd->stopping));

    /* The subpool may then be destroyed just as the thread gives up its seat there. */
    if (worker->house && one_in(&worker->choices, 2))
        move_out(worker);
    return NULL;
}

void worker_clear_up(struct worker *worker)
{
    if (worker->pool && worker->bell) {
        withdraw(worker);
        REQUIRE_MSG(!bell_wait(worker->bell, QUADPOOL_NOWAIT), "a ticket was woken twice");
    }
    move_out(worker);
}
