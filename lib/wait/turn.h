/* SPDX-License-Identifier: MIT */
/* Whose turn it is when memory is short. The caller holds the pool's mutex.
 *
 * Invariant (no lost wake-up): if a waiting request fits and it is its turn, then some thread has
 * been woken, and will scan the queue when it runs. */
#ifndef QUADPOOL_WAIT_TURN_H
#define QUADPOOL_WAIT_TURN_H

#include "wait/queue.h"

/* The requests that wait for blocks of a space. */
struct waitlist {
    struct queue queue;
    struct space *space;
    bool fair;
};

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
/* Lets whoever is ahead of a new request have their blocks. False if it must queue. */
bool quadpool_turn_make_way(struct waitlist *list, int priority);

/* Dismisses a thread that will not use what it may have been granted, and frees that. */
void quadpool_turn_dismiss(struct waitlist *list, struct waiter *waiter);
/* The same for every thread that has been granted something. They have all been woken. */
void quadpool_turn_revoke_grants(struct waitlist *list);
/* Dismisses and wakes every request of a queue that has no answer. */
void quadpool_turn_dismiss_all(struct queue *queue);

/* The caller may know of a scan that is yet to come. */
bool quadpool_turn_is_sound(struct waitlist *list, bool scan_is_due);

#endif
