/* SPDX-License-Identifier: MIT */
/* Whose turn it is when memory is short. The caller holds the pool's mutex.
 *
 * Invariant (no lost wake-up): if a sleeping request fits and it is its turn, then some waiter
 * has been woken, and will scan the queue when it runs. */
#ifndef QUADPOOL_WAIT_TURN_H
#define QUADPOOL_WAIT_TURN_H

#include "wait/queue.h"

/* The requests that wait for blocks of a space. */
struct waitlist {
    struct queue queue;
    struct space *space;
    bool fair;
};

/* Follows every change that may have given a waiter its turn. */
void quadpool_turn_pass_on(struct waitlist *list);
/* For a waiter that has woken without an answer: takes its block, if it fits and has its turn. */
void quadpool_turn_claim(struct waitlist *list, const struct waiter *waiter);
/* Lets whoever is ahead of a new request have their blocks. False if it must queue. */
bool quadpool_turn_make_way(struct waitlist *list, int priority);

/* Frees the block, if any, that a waiter was handed and will not use. */
void quadpool_turn_give_back(struct waitlist *list, struct waiter *waiter);
/* Wakes every waiter, without a block. */
void quadpool_turn_dismiss_all(struct waitlist *list);

/* The caller may know of a scan that is yet to come. */
bool quadpool_turn_is_sound(const struct waitlist *list, bool scan_is_due);

#endif
