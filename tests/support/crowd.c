#include "config.h"

#include "crowd.h"

#include "landlord.h"
#include "os.h"
#include "probes.h"
#include "require.h"
#include "worker.h"

#include <stdlib.h>
#include <string.h>

enum { PATIENCE_SECONDS = 60, ROUNDS_PER_REBUILD = 4, ROUNDS_PER_FORK = 4 };

static void note_end(void *worker)
{
    set_flag(&((struct worker *)worker)->ended, true);
}

static void hire(struct crowd *crowd, struct worker *worker, const struct bell *bell)
{
    memset(worker, 0, sizeof *worker);
    worker->crowd = crowd;
    worker->choices.seed = choose(&crowd->choices, SIZE_MAX);
    worker->bell = bell;
    worker->started = true;
    worker->thread = start_thread(worker_run, worker);
}

static void retire(struct crowd *crowd, struct worker *worker)
{
    struct crowd_tally *const tally = &crowd->tally;
    if (join_thread(worker->thread) == PTHREAD_CANCELED)
        tally->cancellations++;
    else
        tally->exits++;
    worker->started = false;

    worker_clear_up(worker);
    tally->operations += worker->tally.operations;
    tally->verified += worker->tally.verified;
    tally->refusals += worker->tally.refusals;
    tally->timeouts += worker->tally.timeouts;
    tally->tickets += worker->tally.tickets;
    tally->sets += worker->tally.sets;
    tally->checks += worker->tally.checks;
    tally->too_big += worker->tally.too_big;
    tally->closed_out += worker->tally.closed_out;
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
    for (size_t i = 0; i < MAILBOXES; i++) {
        const bool freed =
            swap_mail(crowd->plan->pool, crowd->plan->flags, &crowd->mailboxes[i], NULL);
        crowd->tally.verified += freed;
        crowd->tally.operations += freed;
    }
    if (crowd->estate && is_set(&crowd->stopping))
        house_clear_shelves(crowd->estate->houses);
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

static void rebuild_a_house(struct crowd *crowd, struct worker *workers)
{
    struct house *const house = landlord_give_notice(crowd->estate, &crowd->choices);
    const int64_t deadline = now_ns() + QUADPOOL_SEC(PATIENCE_SECONDS);
    while (!landlord_rebuild(house, &crowd->choices)) {
        REQUIRE_MSG(now_ns() < deadline, "a closed subpool still has %zu blocks and %zu waiters",
                    stats_of(house->pool).blocks, stats_of(house->pool).waiting);
        doze();
        collect(crowd, workers);
    }
    crowd->tally.rebuilds++;
}

static void manage_estate(struct crowd *crowd, struct worker *workers, uint64_t round)
{
    landlord_meddle(crowd->estate, &crowd->choices);
    if (round % ROUNDS_PER_REBUILD == 2)
        rebuild_a_house(crowd, workers);
    if (round % ROUNDS_PER_FORK == 1) {
        landlord_fork(crowd->estate);
        crowd->tally.forks++;
    }
}

struct crowd_tally run_crowd(const struct crowd_plan *plan)
{
    struct crowd crowd = {
        .plan = plan, .gate = PTHREAD_MUTEX_INITIALIZER, .choices = {.seed = plan->seed}};
    struct worker *const workers = calloc(plan->threads, sizeof *workers);
    REQUIRE(workers && pthread_key_create(&crowd.exit_key, note_end) == 0);
    const size_t bells = plan->threads < BELLS ? plan->threads : BELLS;
    for (size_t i = 0; i < bells; i++)
        bell_open(&crowd.bells[i]);
    struct estate estate;
    if (plan->flags & QUADPOOL_PARENT) {
        estate_open(&estate, plan);
        crowd.estate = &estate;
    }

    const int64_t end = now_ns() + plan->duration_ns;
    uint64_t rounds = 0;
    do {
        pthread_mutex_lock(&crowd.gate);
        for (size_t i = 0; i < plan->threads; i++)
            if (!workers[i].started)
                hire(&crowd, &workers[i], i < bells ? &crowd.bells[i] : NULL);
        pthread_mutex_unlock(&crowd.gate);
        meddle(&crowd, workers);
        if (crowd.estate)
            manage_estate(&crowd, workers, rounds);
        doze();
        collect(&crowd, workers);
    } while (++rounds < plan->rounds || crowd.tally.operations < plan->operations ||
             now_ns() < end);

    /* Nothing closes the pool or cancels now: a waiter that is not woken stays, and is seen. */
    set_flag(&crowd.stopping, true);
    if (crowd.estate)
        landlord_lift_limits(crowd.estate);
    const int64_t deadline = now_ns() + QUADPOOL_SEC(PATIENCE_SECONDS);
    while (collect(&crowd, workers)) {
        REQUIRE_MSG(now_ns() < deadline, "%zu threads were never woken",
                    stats_of(plan->pool).waiting);
        doze();
    }

    REQUIRE(stats_of(plan->pool).waiting_bytes == 0);
    if (crowd.estate) {
        crowd.tally.evictions = atomic_load(&crowd.estate->evictions);
        estate_close(crowd.estate);
    }
    for (size_t i = 0; i < bells; i++)
        bell_close(&crowd.bells[i]);
    pthread_key_delete(crowd.exit_key);
    free(workers);
    return crowd.tally;
}
