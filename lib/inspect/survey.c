/* SPDX-License-Identifier: MIT */
#include "inspect/survey.h"

#include "inspect/holdings.h"
#include "pool/cordon.h"
#include "pool/family.h"
#include "pool/wait.h"

#include <string.h>

/* ---- Pools ------------------------------------------------------------------------ */

/* Of those that use least, the last goes. So no pool is shown without its parent. */
static bool make_room_for(struct survey *survey, uint64_t used)
{
    struct pool_entry *const pools = survey->pools;
    size_t least = 0;

    if (survey->pools_shown < MOST_POOLS_SHOWN)
        return true;
    survey->pools_left_out++;
    for (size_t i = 1; i < MOST_POOLS_SHOWN; i++)
        least = pools[i].used <= pools[least].used ? i : least;
    if (used <= pools[least].used)
        return false;
    memmove(&pools[least], &pools[least + 1], (--survey->pools_shown - least) * sizeof *pools);
    return true;
}

static void survey_pools(quadpool *top, struct survey *survey)
{
    FOR_EACH_MEMBER (member, top) {
        const struct account *const account = &member->account;
        struct pool_entry entry = {.limit = account->limit * top->min_block,
                                   .guaranteed = account->guaranteed * top->min_block,
                                   .used = bytes_of(top, account_units(account)),
                                   .blocks = account_blocks(account),
                                   .waiting = LOAD_RELAXED(member->waiting),
                                   .depth = (unsigned)(account->ancestors - top->account.ancestors),
                                   .closed = member->closed};

        memcpy(entry.name, member->name, NAME_SIZE);
        if (make_room_for(survey, entry.used))
            survey->pools[survey->pools_shown++] = entry;
    }
}

/* ---- Blocks ----------------------------------------------------------------------- */

static void survey_blocks(quadpool *top, struct survey *survey)
{
    FOR_EACH_HOLDING (holding, top) {
        struct size_band *const band = &survey->bands[highest_one(holding.block.units)];
        const uint64_t size = bytes_of(top, holding.block.units);

        band->shortest = band->blocks++ == 0 ? size : min64(band->shortest, size);
        band->longest = size > band->longest ? size : band->longest;
        band->total += size;
    }
    survey->largest_free = bytes_of(top, space_largest_free(&top->root->space));
}

/* ---- Waiters ---------------------------------------------------------------------- */

/* A root is full, and not at a limit, if that limit is still its capacity. */
static enum obstacle obstacle_to(struct waitlist *list, const struct waiter *waiter,
                                 struct holder holder)
{
    const uint32_t total = request_total(&waiter->request);
    const bool lowered =
        holder.account->parent != NULL || holder.account->limit < list->space->units;

    if (total > holder.allowed && (lowered || total <= list->space->free))
        return HELD_LIMIT;
    if (total > list->space->free)
        return HELD_FULL;
    if (!request_is_allowed(&waiter->request, waiter->account))
        return HELD_KEEP_FREE;
    return quadpool_turn_would_fit(list, &waiter->request) ? HELD_TURN : HELD_FRAGMENTED;
}

/* Puts a waiter in its place among the oldest, if it has one. */
static void rank_by_age(const struct waiter **oldest, struct survey *survey,
                        const struct waiter *waiter)
{
    size_t place = survey->waiters_shown;

    if (place < MOST_WAITERS_SHOWN)
        survey->waiters_shown++;
    else
        survey->waiters_left_out++;
    for (; place > 0 && oldest[place - 1]->arrival > waiter->arrival; place--)
        if (place < MOST_WAITERS_SHOWN)
            oldest[place] = oldest[place - 1];
    if (place < MOST_WAITERS_SHOWN)
        oldest[place] = waiter;
}

static void survey_waiters(quadpool *top, struct survey *survey)
{
    struct waitlist *const list = &top->root->waiters;
    const struct waiter *oldest[MOST_WAITERS_SHOWN] = {NULL};
    const int64_t now = quadpool_os_now();

    FOR_EACH_CLASS (root, &list->queue)
        if (account_is_within(root->account, &top->account))
            FOR_EACH_OF_CLASS (waiter, root)
                rank_by_age(oldest, survey, waiter);
    for (size_t i = 0; i < MOST_WAITERS_SHOWN && oldest[i] != NULL; i++) {
        const struct waiter *const waiter = oldest[i];
        const uint32_t total = request_total(&waiter->request);
        const struct holder holder = quadpool_account_holder(waiter->account, total);
        struct waiter_entry *const entry = &survey->waiters[i];

        entry->size = bytes_of(top, max32(total, waiter->request.need.units));
        entry->age_ns = now - waiter->since;
        entry->priority = waiter->request.priority;
        entry->obstacle = obstacle_to(list, waiter, holder);
        memcpy(entry->pool, pool_of_account(waiter->account)->name, NAME_SIZE);
        memcpy(entry->holder, pool_of_account(holder.account)->name, NAME_SIZE);
    }
}

/* To see whether a set fits is to take it, which a cordon forbids. */
void quadpool_core_survey(quadpool *pool, struct survey *survey)
{
    memset(survey, 0, sizeof *survey);
    pool_await_no_cordon(pool);
    quadpool_core_gather(pool);
    survey_pools(pool, survey);
    survey_blocks(pool, survey);
    survey_waiters(pool, survey);
}
