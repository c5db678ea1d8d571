#include "config.h"

#include "crowd.h"

#include "choices.h"
#include "contents.h"
#include "os.h"
#include "probes.h"
#include "require.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    HANDS = 16,
    MAILBOXES = 8,
    SHORTEST_LIFE = 200,
    LONGEST_LIFE = 50000,
    PATIENCE_SECONDS = 60
};

struct held {
    char *data;
    size_t size;
    unsigned tag;
};

struct crowd {
    const struct crowd_plan *plan;
    pthread_key_t exit_key;
    pthread_mutex_t gate; /* held while workers are hired, so that they start together */
    atomic_bool stopping;
    _Atomic(char *) mailboxes[MAILBOXES];
    struct choices choices;   /* the supervisor's */
    struct crowd_tally tally; /* of the threads that have been joined */
};

/* All but the flags belongs to the worker until it is joined. The flags are relaxed, so that they
 * hide no race in the library from ThreadSanitizer. */
struct worker {
    struct crowd *crowd;
    pthread_t thread;
    bool started;
    atomic_bool may_be_waiting, ended;
    struct choices choices;
    struct held hands[HANDS];
    size_t holding;
    struct crowd_tally tally;
};

static void set_flag(atomic_bool *flag, bool value)
{
    atomic_store_explicit(flag, value, memory_order_relaxed);
}

static bool is_set(atomic_bool *flag)
{
    return atomic_load_explicit(flag, memory_order_relaxed);
}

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

static void *call_pool(struct worker *worker, struct quadpool_request request)
{
    quadpool *const pool = worker->crowd->plan->pool;
    struct choices *const choices = &worker->choices;
    char *data;
    switch (choose(choices, 16)) {
    case 0:
        request.alignment = (size_t)1 << choose(choices, 9);
        request.keep_free = one_in(choices, 2) ? choose_request(worker) : 0;
        request.priority = (int)choose(choices, 3) - 1;
        data = quadpool_alloc_with(pool, &request);
        REQUIRE((uintptr_t)data % request.alignment == 0);
        return data;
    case 1:
        data = quadpool_calloc(pool, request.size, 1, request.timeout_ns);
        REQUIRE(!data || is_zero(data, request.size));
        return data;
    default:
        return quadpool_alloc(pool, request.size, request.timeout_ns);
    }
}

static void allocate(struct worker *worker)
{
    /* To wait for ever while holding blocks would be the program's own deadlock. */
    struct quadpool_request request = {.size = choose_request(worker)};
    if (worker->holding == 0)
        request.timeout_ns = QUADPOOL_FOREVER;
    else if (one_in(&worker->choices, 8))
        request.timeout_ns = (int64_t)choose_size(&worker->choices, QUADPOOL_MSEC(2));

    set_flag(&worker->may_be_waiting, request.timeout_ns != QUADPOOL_NOWAIT);
    char *const data = call_pool(worker, request);
    set_flag(&worker->may_be_waiting, false);
    worker->tally.operations++;

    if (data) {
        REQUIRE(!(worker->crowd->plan->flags & QUADPOOL_SCRUB) || is_zero(data, request.size));
        worker->hands[worker->holding++] = stamp(worker, data, request.size);
    } else if (request.timeout_ns == QUADPOOL_NOWAIT) {
        REQUIRE_MSG(errno == ENOMEM, "a no-wait request failed with errno %d", errno);
        worker->tally.refusals++;
    } else {
        REQUIRE_MSG(errno == ETIMEDOUT && request.timeout_ns != QUADPOOL_FOREVER,
                    "a wait of %lld ns failed with errno %d", (long long)request.timeout_ns, errno);
        worker->tally.timeouts++;
    }
}

static void resize(struct worker *worker, struct held *block)
{
    const size_t size = choose_request(worker);
    char *const data = quadpool_realloc(worker->crowd->plan->pool, block->data, size);
    worker->tally.operations++;
    REQUIRE(size > block->size || data == block->data);
    if (!data) {
        REQUIRE_MSG(errno == ENOMEM, "realloc failed with errno %d", errno);
        worker->tally.refusals++;
        return;
    }
    REQUIRE(is_filled(data, size < block->size ? size : block->size, block->tag));
    worker->tally.verified++;
    *block = stamp(worker, data, size);
}

/* Swaps a block, or NULL, for the one in a mailbox, and frees that. The first byte of a block in
 * the mail holds its tag. */
static void swap_mail(struct crowd *crowd, size_t mailbox, void *outgoing,
                      struct crowd_tally *tally)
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

static void note_end(void *worker)
{
    set_flag(&((struct worker *)worker)->ended, true);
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

/* Leaves its blocks, whether it returns or is cancelled, to the thread that joins it. */
static void *work(void *arg)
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

static void hire(struct crowd *crowd, struct worker *worker)
{
    memset(worker, 0, sizeof *worker);
    worker->crowd = crowd;
    worker->choices.seed = choose(&crowd->choices, SIZE_MAX);
    worker->started = true;
    worker->thread = start_thread(work, worker);
}

static void retire(struct crowd *crowd, struct worker *worker)
{
    struct crowd_tally *const tally = &crowd->tally;
    if (join_thread(worker->thread) == PTHREAD_CANCELED)
        tally->cancellations++;
    else
        tally->exits++;
    worker->started = false;

    for (size_t i = 0; i < worker->holding; i++)
        give_back(crowd->plan->pool, worker->hands[i], tally);
    tally->operations += worker->tally.operations;
    tally->verified += worker->tally.verified;
    tally->refusals += worker->tally.refusals;
    tally->timeouts += worker->tally.timeouts;
    tally->checks += worker->tally.checks;
}

/* Joins the workers that have ended and empties the mail. Returns how many are still at work. */
static size_t collect(struct crowd *crowd, struct worker *workers)
{
    size_t working = 0;
    for (size_t i = 0; i < crowd->plan->threads; i++) {
        if (workers[i].started && is_set(&workers[i].ended))
            retire(crowd, &workers[i]);
        working += workers[i].started;
    }
    for (size_t i = 0; i < MAILBOXES; i++)
        swap_mail(crowd, i, NULL, &crowd->tally);
    return working;
}

static int add_size(const struct quadpool_block *block, void *total)
{
    *(size_t *)total += block->size;
    return 0;
}

static void meddle(struct crowd *crowd, struct worker *workers)
{
    const struct crowd_plan *const plan = crowd->plan;
    for (size_t i = 0; i < plan->threads; i++)
        if (is_set(&workers[i].may_be_waiting) && one_in(&crowd->choices, 16))
            pthread_cancel(workers[i].thread); /* may fail if it has just ended */

    require_intact(plan->pool);
    crowd->tally.checks++;
    const struct quadpool_stats stats = stats_of(plan->pool);
    REQUIRE(stats.peak <= stats.capacity && stats.waiting <= plan->threads);
    REQUIRE(stats.used <= stats.capacity && stats.cached <= stats.capacity);

    size_t covered = 0;
    if (one_in(&crowd->choices, 32))
        REQUIRE(quadpool_walk(plan->pool, add_size, &covered) == 0 && covered == stats.capacity);
    if (one_in(&crowd->choices, 32))
        quadpool_trim(plan->pool);
    if (plan->meanwhile)
        plan->meanwhile(plan->pool);
}

struct crowd_tally run_crowd(const struct crowd_plan *plan)
{
    struct crowd crowd = {
        .plan = plan, .gate = PTHREAD_MUTEX_INITIALIZER, .choices = {.seed = plan->seed}};
    struct worker *const workers = calloc(plan->threads, sizeof *workers);
    REQUIRE(workers && pthread_key_create(&crowd.exit_key, note_end) == 0);

    const int64_t end = now_ns() + plan->duration_ns;
    uint64_t rounds = 0;
    do {
        pthread_mutex_lock(&crowd.gate);
        for (size_t i = 0; i < plan->threads; i++)
            if (!workers[i].started)
                hire(&crowd, &workers[i]);
        pthread_mutex_unlock(&crowd.gate);
        meddle(&crowd, workers);
        doze();
        collect(&crowd, workers);
    } while (++rounds < plan->rounds || crowd.tally.operations < plan->operations ||
             now_ns() < end);

    /* Nothing closes the pool or cancels now: a waiter that is not woken stays, and is seen. */
    set_flag(&crowd.stopping, true);
    const int64_t deadline = now_ns() + QUADPOOL_SEC(PATIENCE_SECONDS);
    while (collect(&crowd, workers)) {
        REQUIRE_MSG(now_ns() < deadline, "%zu threads were never woken",
                    stats_of(plan->pool).waiting);
        doze();
    }

    pthread_key_delete(crowd.exit_key);
    free(workers);
    return crowd.tally;
}
