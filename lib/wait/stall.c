/* SPDX-License-Identifier: MIT */
#include "wait/stall.h"

#include "wait/ranking.h"

static bool is_ahead(const struct waiter *waiter, const struct waiter *next)
{
    return waiter != NULL && (next == NULL || waiter_precedes(waiter, next));
}

static struct holder stall_holder(struct queue *queue, const struct waiter *waiter)
{
    const struct holder holder =
        quadpool_account_holder(waiter->account, request_demand(&waiter->request));
    struct standing *const standing = &holder.account->standing;

    if (!standing->stalled) {
        standing->stalled = true;
        standing->next_stalled = queue->stalled;
        queue->stalled = holder.account;
    }
    return holder;
}

/* A shorter request may pass the limit that holds a longer one, and be held further up. */
static void stall_for_class(struct queue *queue, struct waiter *root, const struct waiter *next)
{
    const struct waiter *waiter = queue_next_of_class(root, NULL);

    while (is_ahead(waiter, next)) {
        const struct holder holder = stall_holder(queue, waiter);

        waiter = holder.account->parent != NULL ? queue_first_within(root, holder.allowed) : NULL;
    }
}

/* Those who only wait their turn are behind one of these, within the pool that it stalls. */
static void stall_for_firsts(struct queue *queue, const struct waiter *next)
{
    struct account *const ranked = quadpool_rank(queue);

    FOR_EACH_RANKED (account, ranked)
        if (is_ahead(account->standing.first, next) &&
            (quadpool_rank_is_held_at(account) || quadpool_rank_has_turn_at(account)))
            stall_holder(queue, account->standing.first);
    quadpool_unrank(ranked);
}

bool quadpool_stall_ahead_of(struct waitlist *list, const struct waiter *next)
{
    struct queue *const queue = &list->queue;
    bool freed = false;

    if (next == NULL)
        queue_clear_stalls(queue);
    if (list->fair)
        stall_for_firsts(queue, next);
    FOR_EACH_CLASS (root, queue)
        if (!list->fair || root->request.keep_free > 0)
            stall_for_class(queue, root, next);
    for (struct account *account = queue->stalled; account != NULL;
         account = account->standing.next_stalled)
        freed |= list->gather(account);
    return freed;
}
