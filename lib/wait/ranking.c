/* SPDX-License-Identifier: MIT */
#include "wait/ranking.h"

#include "base/costs.h"

/* The pools that have been reached, by their number of ancestors. */
struct rounds {
    struct account *lists[MOST_ANCESTORS + 1];
};

static void compete(struct rounds *rounds, struct account *account, struct waiter *waiter,
                    struct waiter *its_class)
{
    struct standing *const standing = &account->standing;

    COUNT(steps);
    if (standing->first == NULL) {
        standing->next_ranked = rounds->lists[account->ancestors];
        rounds->lists[account->ancestors] = account;
    } else if (waiter_precedes(standing->first, waiter)) {
        return;
    }
    standing->first = waiter;
    standing->first_class = its_class;
}

/* A request within a guarantee does not wait behind one that a limit further up holds. So it stays
 * in the way beyond that limit. Its turn is below, so its class is not needed there. */
static void promote(struct rounds *rounds, struct account *account)
{
    const struct standing *const standing = &account->standing;
    struct waiter **const above = &account->parent->standing.first_guaranteed;
    struct waiter *const guaranteed =
        quadpool_rank_has_turn_at(account) ? standing->first : standing->first_guaranteed;

    if (!quadpool_rank_is_held_at(account))
        compete(rounds, account->parent, standing->first, standing->first_class);
    else if (guaranteed != NULL)
        compete(rounds, account->parent, guaranteed, NULL);
    if (guaranteed != NULL && (*above == NULL || waiter_precedes(guaranteed, *above)))
        *above = guaranteed;
}

struct account *quadpool_rank(const struct queue *queue)
{
    struct rounds rounds = {{NULL}};
    struct account *ranked = NULL;
    unsigned round = 0;

    FOR_EACH_CLASS (root, queue) {
        struct waiter *const waiter = queue_first_to_contend(root);

        if (waiter != NULL)
            compete(&rounds, root->account, waiter, root);
        round = max32(round, root->account->ancestors);
    }
    do {
        for (struct account *account = rounds.lists[round]; account != NULL;) {
            struct standing *const standing = &account->standing;
            struct account *const next = standing->next_ranked;

            if (account->parent != NULL)
                promote(&rounds, account);
            standing->next_ranked = ranked;
            ranked = account;
            account = next;
        }
    } while (round-- > 0);
    return ranked;
}

void quadpool_unrank(struct account *ranked)
{
    while (ranked != NULL) {
        struct standing *const standing = &ranked->standing;

        ranked = standing->next_ranked;
        standing->first = standing->first_class = standing->first_guaranteed = NULL;
        standing->next_ranked = NULL;
    }
}

bool quadpool_rank_is_held_at(struct account *account)
{
    const struct waiter *const first = account->standing.first;
    const uint32_t total = request_total(&first->request);
    const struct holder holder = quadpool_account_holder(first->account, total);

    return holder.account == account && total > holder.allowed;
}

bool quadpool_rank_has_turn_at(const struct account *account)
{
    const struct waiter *const first = account->standing.first;

    return quadpool_account_guarantor(first->account, request_total(&first->request)) == account;
}

bool quadpool_rank_is_behind(const struct queue *queue, const struct waiter *waiter)
{
    struct account *const ranked = quadpool_rank(queue);
    const struct account *const end =
        quadpool_account_guarantor(waiter->account, request_total(&waiter->request))->parent;
    bool behind = false;

    for (const struct account *level = waiter->account; level != end; level = level->parent)
        behind |= level->standing.first != NULL && waiter_precedes(level->standing.first, waiter);
    quadpool_unrank(ranked);
    return behind;
}
