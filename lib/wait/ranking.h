/* SPDX-License-Identifier: MIT */
/* Whose turn it is in a fair pool with limits. The caller holds the root's mutex.
 *
 * It is a tournament up the tree of pools. The earliest request in a pool goes on to compete in the
 * parent, unless that pool's limit holds it back. So it is in the way only as far up as it gets. It
 * has its turn once it is first in a pool whose guarantee covers it, or in the root. No limit above
 * that pool holds it, so it goes on even past one that holds an earlier request. */
#ifndef QUADPOOL_WAIT_RANKING_H
#define QUADPOOL_WAIT_RANKING_H

#include "wait/queue.h"

/* Sets standing.first in every pool that some request reaches, and returns those pools as a list.
 * That holds until the queue or an account changes, and is to be undone before then. */
struct account *quadpool_rank(const struct queue *queue);
void quadpool_unrank(struct account *ranked);

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_RANKED(account, ranked)                                                           \
    for (struct account *account = (ranked); account != NULL;                                      \
         account = account->standing.next_ranked)
/* NOLINTEND(bugprone-macro-parentheses) */

/* These two speak of the request that is first in a ranked pool. */
bool quadpool_rank_is_held_at(struct account *account);
bool quadpool_rank_has_turn_at(const struct account *account);

/* Whether an earlier request is in the way of one that may or may not be in the queue. */
bool quadpool_rank_is_behind(const struct queue *queue, const struct waiter *waiter);

#endif
