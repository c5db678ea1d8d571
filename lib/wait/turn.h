/* SPDX-License-Identifier: MIT */
/* Whose turn it is when memory is short. The caller holds the pool's mutex.
 *
 * Invariant (no lost wake-up): if a waiting request fits and it is its turn, then some thread has
 * been woken, and will scan the queue when it runs. */
#ifndef QUADPOOL_WAIT_TURN_H
#define QUADPOOL_WAIT_TURN_H

#include "wait/waitlist.h"

/* Whether a newcomer may take a block without a look at the queue, before or after. */
static inline bool turn_ignores_takes(const struct waitlist *list)
{
    return !list->fair && list->queue.woken == 0 && list->queue.compounds == 0;
}

/* Follows every change that may have given a waiter its turn. */
void quadpool_turn_pass_on(struct waitlist *list);
/* For a thread that has woken without an answer: grants its request, if it fits and has its turn.
 */
void quadpool_turn_claim(struct waitlist *list, const struct waiter *waiter);
/* Grants every request that fits and has its turn. */
void quadpool_turn_grant_all(struct waitlist *list);

/* Whether a fair pool has an earlier request in this one's way. It need not be in the queue. */
bool quadpool_turn_is_behind(const struct waitlist *list, const struct waiter *waiter);

/* Lets whoever is ahead of a new request have their blocks. False if it must queue. */
bool quadpool_turn_make_way(struct waitlist *list, struct account *account,
                            const struct request *request);

/* Whether some free block has room for a request, whatever the limits and its turn. */
bool quadpool_turn_would_fit(struct waitlist *list, const struct request *request);

/* Dismisses a thread that will not use what it may have been granted, and frees that. */
void quadpool_turn_dismiss(struct waitlist *list, struct waiter *waiter);
/* The rest are for the requests of a pool and its descendants. */

/* The same for every thread that has been granted something. They have all been woken. */
void quadpool_turn_revoke_grants(struct waitlist *list, const struct account *top);

/* Dismisses and wakes every request that has no answer. */
void quadpool_turn_dismiss_all(struct queue *queue, const struct account *top);

/* Answers and wakes those that are over a limit, whatever the pools hold. */
void quadpool_turn_dismiss_too_big(struct queue *queue, const struct account *top);

/* The caller may know of a scan that is yet to come. */
bool quadpool_turn_is_sound(struct waitlist *list, bool scan_is_due);

#endif
