/* SPDX-License-Identifier: MIT */
/* A request that waits. It lives in a ticket, or on the stack of a blocked thread. */
#ifndef QUADPOOL_WAIT_WAITER_H
#define QUADPOOL_WAIT_WAITER_H

#include "base/tree.h"
#include "wait/request.h"

enum answer { UNANSWERED, GRANTED, DISMISSED, TOO_BIG };

/* What goes with the root of a class's tree. */
struct class_head {
    struct waiter *next; /* the root of the next class */
    uint32_t unfit;      /* no free block has room for so many aligned units; or UINT32_MAX */
};

struct waiter {
    struct tree_node node;
    /* Of its subtree. */
    uint32_t least_piece, least_total;
    int64_t oldest;
    struct class_head head;

    struct request request;
    struct account *account; /* of its pool */
    uint64_t arrival;
    int64_t since;
    /* Tells of the answer. A thread may also be woken without one, to claim its block. */
    void (*wake)(struct waiter *waiter);
    uint32_t handed; /* the one block that it has been granted, or NO_BLOCK */
    enum answer answer;
    bool is_thread;  /* it stays in the queue until it has run */
    bool woken;      /* a thread that has been woken, and has not run since */
    bool reclaiming; /* a thread that is making room, and so cannot come to claim its block */
};

static inline struct waiter *waiter_of(const struct tree_node *node)
{
    return node != NULL ? CONTAINER_OF(node, struct waiter, node) : NULL;
}

/* How a request would stand if it joined the queue now. */
static inline struct waiter waiter_to_be(struct account *account, const struct request *request)
{
    struct waiter waiter = {.account = account, .arrival = UINT64_MAX};

    waiter.request = *request;
    return waiter;
}

/* Highest priority first, then in order of arrival. */
static inline bool waiter_precedes(const struct waiter *a, const struct waiter *b)
{
    if (a->request.priority != b->request.priority)
        return a->request.priority > b->request.priority;
    return a->arrival < b->arrival;
}

#endif
