#include "config.h"

#include "worker.h"

#include "contents.h"
#include "os.h"
#include "probes.h"
#include "require.h"

#include <errno.h>

enum { LARGEST_SET = 4, SHORTEST_LIFE = 200, LONGEST_LIFE = 50000 };

static void give_back(quadpool *pool, struct held block, struct crowd_tally *tally)
{
    REQUIRE_MSG(is_filled(block.data, block.size, block.tag), "a block of %zu bytes was changed",
                block.size);
    REQUIRE_MSG(quadpool_free(pool, block.data) == 0, "free failed with errno %d", errno);
    tally->verified++;
    tally->operations++;
}

static struct held stamp(struct worker *worker, char *data, size_t size)
{
    const size_t usable = quadpool_usable_size(worker->crowd->plan->pool, data);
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

static bool end_call(struct worker *worker, const struct quadpool_request *request, bool succeeded)
{
    set_flag(&worker->may_be_waiting, false);
    worker->tally.operations++;
    if (succeeded)
        return true;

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
    quadpool *const pool = worker->crowd->plan->pool;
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
    const int result = quadpool_alloc_many(worker->crowd->plan->pool, &request, count,
                                           equal ? NULL : sizes, blocks);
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
    quadpool_withdraw(worker->crowd->plan->pool, &worker->ticket);
    bell_wait(worker->bell, QUADPOOL_NOWAIT);
}

/* NULL if the worker gave up. A cancellation leaves the ticket open, with or without its block. */
static char *await_ticket(struct worker *worker, int64_t timeout_ns)
{
    pthread_testcancel();
    const bool rung = bell_wait(worker->bell, timeout_ns);
    pthread_testcancel();

    char *data = NULL;
    if (rung || one_in(&worker->choices, 2)) {
        data = quadpool_collect(worker->crowd->plan->pool, &worker->ticket);
        REQUIRE_MSG(data || (!rung && errno == EINPROGRESS), "collecting gave errno %d", errno);
    }
    if (!data)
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
    char *data = quadpool_submit(worker->crowd->plan->pool, &request, &worker->ticket);
    if (!data) {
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
    quadpool *const pool = worker->crowd->plan->pool;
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

/* The first byte of a block in the mail holds its tag. */
void swap_mail(struct crowd *crowd, size_t mailbox, void *outgoing, struct crowd_tally *tally)
{
    quadpool *const pool = crowd->plan->pool;
    char *const data = atomic_exchange(&crowd->mailboxes[mailbox], outgoing);
    if (!data)
        return;
    REQUIRE(!(crowd->plan->flags & QUADPOOL_OWNED) || quadpool_adopt(pool, data) == 0);
    const unsigned tag = (unsigned char)data[0] - 1U;
    give_back(pool, (struct held){data, quadpool_usable_size(pool, data), tag}, tally);
}

static void act(struct worker *worker)
{
    struct crowd *const crowd = worker->crowd;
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
    if (roll > 9) {
        give_back(crowd->plan->pool, block, &worker->tally);
        return;
    }
    REQUIRE(is_filled(block.data, 1, block.tag));
    REQUIRE(!(crowd->plan->flags & QUADPOOL_OWNED) ||
            quadpool_disown(crowd->plan->pool, block.data) == 0);
    swap_mail(crowd, choose(&worker->choices, MAILBOXES), block.data, &worker->tally);
}

/* With few cores, threads that never paused would mostly run their lives one after another. */
static void take_a_break(struct worker *worker)
{
    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    doze();
    pthread_setcancelstate(state, &state);

    if (one_in(&worker->choices, 32)) {
        require_intact(worker->crowd->plan->pool);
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
    do {
        act(worker);
        if (one_in(&worker->choices, 256))
            take_a_break(worker);
    } while (--life && !is_set(&worker->crowd->stopping));
    return NULL;
}

void worker_clear_up(struct worker *worker)
{
    if (worker->bell) {
        withdraw(worker);
        REQUIRE_MSG(!bell_wait(worker->bell, QUADPOOL_NOWAIT), "a ticket was woken twice");
    }
    for (size_t i = 0; i < worker->holding; i++)
        give_back(worker->crowd->plan->pool, worker->hands[i], &worker->tally);
}
