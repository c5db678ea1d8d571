/* SPDX-License-Identifier: MIT */
/* The two queues of a pool, while its mutex is free. */
#include "view.h"

#include "coverage.h"
#include "ledger.h"
#include "pool/pool.h"
#include "report.h"
#include "wait/sleeper.h"

struct census {
    const struct waiter *of[MAX_THREADS]; /* that is in a tree */
    const struct waiter *previous;        /* in the class that is being read */
    unsigned grants;
};

static unsigned least_of(unsigned a, unsigned b)
{
    return a < b ? a : b;
}

static bool comes_before(const struct waiter *a, const struct waiter *b)
{
    return a->request.priority > b->request.priority ||
           (a->request.priority == b->request.priority && a->arrival < b->arrival);
}

/* Returns the least that any request in the subtree would add. */
/* NOLINTNEXTLINE(misc-no-recursion): it has at most four nodes */
static unsigned view_tree(struct census *census, const struct tree_node *node, enum answer answer)
{
    if (node == NULL)
        return UINT32_MAX;

    const struct waiter *const waiter = CONTAINER_OF(node, const struct waiter, node);
    const struct compound *const compound = waiter->request.compound;
    unsigned least = compound != NULL ? compound->total : waiter->request.need.units;
    unsigned threads = 0;
    const unsigned id = view_claim_stack(waiter, &threads, "wait-queue");

    if (census->of[id] != NULL || waiter->answer != answer)
        violation("wait-queue: thread %c is in it twice, or in the wrong tree", thread_name(id));
    census->of[id] = waiter;
    census->grants += answer == GRANTED;
    least = least_of(least, view_tree(census, node->child[0], answer));
    if (answer == UNANSWERED && census->previous != NULL && !comes_before(census->previous, waiter))
        violation("wait-queue: a class is out of order");
    census->previous = waiter;
    least = least_of(least, view_tree(census, node->child[1], answer));
    if (waiter->least_total != least)
        violation("wait-queue: a subtree does not know its least need");
    return least;
}

/* Only a compound knows where it keeps its blocks. */
static struct queued describe(unsigned id, const struct waiter *waiter)
{
    const struct compound *const compound = waiter->request.compound;
    struct queued entry = {.thread = id, .granted = waiter->answer == GRANTED};

    if (!entry.granted)
        return entry;
    if (compound == NULL) {
        entry.blocks[entry.count++] = (struct handed){waiter->handed, waiter->request.need.units};
        return entry;
    }
    coverage_note(COMPOUND_GRANTED);
    for (struct span block = compound->rules->next_block(compound, 0); block.offset != NO_BLOCK;
         block = compound->rules->next_block(compound, block.offset + 1)) {
        if (entry.count == MAX_SET)
            violation("wait-queue: thread %c is handed too many blocks", thread_name(id));
        entry.blocks[entry.count++] = (struct handed){block.offset, block.units};
    }
    return entry;
}

static bool is_dismissed(const struct waiter *waiter)
{
    return waiter->answer == DISMISSED || waiter->answer == TOO_BIG;
}

/* A thread that has been dismissed is in no tree, but it still has its condition variable. */
static const struct waiter *sleeper_in(unsigned id, unsigned pool, bool draining)
{
    const struct thread *const thread = &world.threads[id];

    if (thread->cond == 0 || ledger.calls[id].pool != pool ||
        thread->op->verb == OP_REMOVE_RECLAIMER || (thread->op->verb == OP_DRAIN) != draining)
        return NULL;
    return &CONTAINER_OF(thread->cond, const struct sleeper, cond)->waiter;
}

unsigned view_queue(const struct queue *queue, unsigned pool, bool draining, struct queued *entries)
{
    struct census census = {0};
    unsigned length = 0;
    unsigned woken = 0;

    for (const struct waiter *root = queue->classes; root != NULL; root = root->head.next) {
        census.previous = NULL;
        view_tree(&census, &root->node, UNANSWERED);
        if (root->head.unfit != UINT32_MAX)
            coverage_note(UNFIT_REMEMBERED);
    }
    view_tree(&census, queue->handed, GRANTED);

    const struct waiter *waiters[MAX_THREADS];
    for (unsigned id = 0; id < stage.threads; id++) {
        struct thread *const thread = &world.threads[id];
        const struct waiter *const sleeper = sleeper_in(id, pool, draining);
        const struct waiter *const waiter = sleeper != NULL ? sleeper : census.of[id];

        if (waiter == NULL)
            continue;
        /* This is the first that can be seen of a ticket. */
        if (sleeper == NULL && thread->op->ticket != NO_TICKET && thread->ticket == TICKET_NONE &&
            !thread->ending)
            thread->ticket = TICKET_QUEUED;
        if (census.of[id] != (is_dismissed(waiter) ? NULL : waiter) ||
            (sleeper == NULL && thread->ticket != TICKET_QUEUED) ||
            (thread->request.action == ACT_WAKE && waiter->woken != thread->signalled))
            violation("wait-queue: the entry of thread %c is wrong", thread_name(id));

        unsigned place = length++;
        for (; place > 0 && comes_before(waiter, waiters[place - 1]); place--) {
            waiters[place] = waiters[place - 1];
            entries[place] = entries[place - 1];
        }
        waiters[place] = waiter;
        entries[place] = describe(id, waiter);
        entries[place].dismissed = is_dismissed(waiter);
        woken += waiter->woken;
    }
    if (queue->length != length || queue->woken != woken || queue->grants != census.grants)
        violation("wait-queue: its counts are wrong");
    return length;
}
