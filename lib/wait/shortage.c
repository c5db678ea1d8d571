/* SPDX-License-Identifier: MIT */
#include "wait/shortage.h"

#include "wait/ranking.h"

static bool waits_behind(const struct waiter *waiter, const struct waiter *other)
{
    return waiter_precedes(other, waiter) &&
           account_is_within(other->account, quadpool_account_guarantor(
                                                 waiter->account, request_total(&waiter->request)));
}

/* One that is behind a request that a nearer limit holds, at any remove, is held by that limit too.
 * Where every limit allows a request, memory is in pieces, and any amount may be needed. */
static struct shortage shortage_as_ranked(const struct waiter *waiter)
{
    uint64_t demand = request_demand(&waiter->request);
    struct holder holder = quadpool_account_holder(waiter->account, demand);
    const struct waiter *head = waiter;

    for (struct account *level = waiter->account; level != holder.account; level = level->parent) {
        const struct waiter *const first = level->standing.first;

        if (first != NULL && waits_behind(head, first))
            head = first;
        if (head != waiter && head == first && quadpool_rank_is_held_at(level)) {
            demand = request_demand(&first->request);
            holder = quadpool_account_holder(first->account, demand);
            break;
        }
    }
    return (struct shortage){holder.account, demand > holder.allowed
                                                 ? demand - holder.allowed
                                                 : max32(waiter->request.need.units, 1)};
}

static struct account *rank_if_fair(const struct waitlist *list)
{
    return list->fair ? quadpool_rank(&list->queue) : NULL;
}

struct shortage quadpool_shortage_of(struct waitlist *list, const struct waiter *waiter)
{
    struct account *const ranked = rank_if_fair(list);
    const struct shortage shortage = shortage_as_ranked(waiter);

    quadpool_unrank(ranked);
    return shortage;
}

static struct shortage first_shortage_at(const struct queue *queue, const struct account *account)
{
    FOR_EACH_CLASS (root, queue) {
        if (!account_is_within(root->account, account))
            continue;
        FOR_EACH_OF_CLASS (waiter, root) {
            const struct shortage shortage = shortage_as_ranked(waiter);

            if (shortage.account == account)
                return shortage;
        }
    }
    return (struct shortage){0};
}

struct shortage quadpool_shortage_at(struct waitlist *list, const struct account *account)
{
    struct account *const ranked = rank_if_fair(list);
    const struct shortage shortage = first_shortage_at(&list->queue, account);

    quadpool_unrank(ranked);
    return shortage;
}
