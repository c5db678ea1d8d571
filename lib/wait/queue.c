/* SPDX-License-Identifier: MIT */
#include "wait/queue.h"

#include "base/costs.h"
#include "os/os.h"

/* ---- The trees -------------------------------------------------------------------- */

static bool has_earlier_turn(const struct tree_node *a, const struct tree_node *b)
{
    return waiter_precedes(waiter_of(a), waiter_of(b));
}

static bool has_lower_block(const struct tree_node *a, const struct tree_node *b)
{
    if (waiter_of(a)->handed != waiter_of(b)->handed)
        return waiter_of(a)->handed < waiter_of(b)->handed;
    return has_earlier_turn(a, b);
}

static void summarise(struct tree_node *node)
{
    struct waiter *const waiter = waiter_of(node);

    waiter->least_piece = request_piece(&waiter->request);
    waiter->least_total = request_total(&waiter->request);
    waiter->oldest = waiter->since;
    for (unsigned side = 0; side < 2; side++) {
        const struct waiter *const child = waiter_of(node->child[side]);

        if (child == NULL)
            continue;
        waiter->least_piece = min32(waiter->least_piece, child->least_piece);
        waiter->least_total = min32(waiter->least_total, child->least_total);
        waiter->oldest = child->oldest < waiter->oldest ? child->oldest : waiter->oldest;
    }
}

static const struct tree_rules by_turn = {has_earlier_turn, summarise};
static const struct tree_rules by_block = {has_lower_block, summarise};

/* ---- Classes ---------------------------------------------------------------------- */

static bool is_same_class(const struct waiter *first, const struct waiter *second)
{
    const struct request *const a = &first->request;
    const struct request *const b = &second->request;

    return first->account == second->account && a->need.stride == b->need.stride &&
           a->need.phase == b->need.phase && a->keep_free == b->keep_free &&
           (a->compound != NULL) == (b->compound != NULL);
}

static void refresh_bounds(struct queue *queue)
{
    queue->least_piece = queue->least_free = queue->classes != NULL ? UINT32_MAX : 0;
    FOR_EACH_CLASS (root, queue) {
        COUNT(steps);
        queue->least_piece = min32(queue->least_piece, root->least_piece);
        queue->least_free = min32(queue->least_free, root->least_total + root->request.keep_free);
    }
}

/* Adds a waiter to its class, or removes it. The head goes to whichever is then the root. */
static void change_class(struct queue *queue, struct waiter *waiter, bool add)
{
    struct waiter **link = &queue->classes;

    while (*link != NULL && !is_same_class(*link, waiter))
        link = &(*link)->head.next;

    const struct class_head head =
        *link != NULL ? (*link)->head : (struct class_head){NULL, UINT32_MAX};
    struct tree_node *root = *link != NULL ? &(*link)->node : NULL;
    if (*link != NULL)
        (*link)->head = (struct class_head){0};
    if (add) {
        quadpool_tree_insert(&root, &waiter->node, &by_turn);

        queue->compounds += waiter->request.compound != NULL;
    } else {
        quadpool_tree_remove(&root, &waiter->node, &by_turn);

        queue->compounds -= waiter->request.compound != NULL;
    }
    *link = root != NULL ? waiter_of(root) : head.next;
    if (root != NULL)
        (*link)->head = head;
    refresh_bounds(queue);
    if (queue->classes == NULL)
        queue_clear_stalls(queue);

    const uint64_t units = request_total(&waiter->request);
    for (struct account *level = waiter->account; level != NULL; level = level->parent)
        level->waiting_units += add ? units : -units;
}

/* ---- Coming and going ------------------------------------------------------------- */

static void join_at(struct queue *queue, struct waiter *waiter, uint64_t arrival, int64_t since)
{
    waiter->head = (struct class_head){0};
    waiter->arrival = arrival;
    waiter->since = since;
    waiter->handed = NO_BLOCK;
    waiter->answer = UNANSWERED;
    waiter->woken = waiter->reclaiming = false;
    change_class(queue, waiter, true);
    queue->length++;
}

void quadpool_queue_join(struct queue *queue, struct waiter *waiter)
{
    join_at(queue, waiter, queue->arrivals++, quadpool_os_now());
}

void quadpool_queue_replace(struct queue *queue, struct waiter *waiter, struct waiter *heir)
{
    ASSERT(waiter->answer == UNANSWERED && !waiter->woken);
    change_class(queue, waiter, false);
    queue->length--;
    join_at(queue, heir, waiter->arrival, waiter->since);
}

/* Takes it out of whichever tree it is in. */
static void detach(struct queue *queue, struct waiter *waiter)
{
    if (waiter->answer == UNANSWERED) {
        change_class(queue, waiter, false);
    } else if (waiter->answer == GRANTED) {
        quadpool_tree_remove(&queue->handed, &waiter->node, &by_block);
        queue->grants--;
    }
}

void quadpool_queue_leave(struct queue *queue, struct waiter *waiter)
{
    ASSERT(queue->length > 0 && queue->woken >= waiter->woken);
    detach(queue, waiter);
    queue->woken -= waiter->woken;
    if (--queue->length == 0)
        queue->arrivals = 0;
}

void quadpool_queue_answer(struct queue *queue, struct waiter *waiter, enum answer answer)
{
    if (waiter->is_thread)
        detach(queue, waiter);
    else
        quadpool_queue_leave(queue, waiter);
    waiter->answer = answer;
    if (waiter->is_thread && answer == GRANTED) {
        quadpool_tree_insert(&queue->handed, &waiter->node, &by_block);
        queue->grants++;
    }
}

void quadpool_queue_wake(struct queue *queue, struct waiter *waiter)
{
    if (waiter->woken)
        return;
    waiter->woken = waiter->is_thread;
    queue->woken += waiter->is_thread;
    waiter->wake(waiter);
}

/* ---- Searching -------------------------------------------------------------------- */

/* NOLINTBEGIN(misc-no-recursion): no deeper than a balanced tree */

struct waiter *quadpool_queue_search(struct waiter *root, const struct waiter *after,
                                     uint32_t piece, uint32_t total)
{
    for (; root != NULL && root->least_piece <= piece && root->least_total <= total;
         root = waiter_of(root->node.child[1])) {
        COUNT(steps);
        if (after != NULL && !waiter_precedes(after, root))
            continue;

        struct waiter *const earlier =
            quadpool_queue_search(waiter_of(root->node.child[0]), after, piece, total);
        if (earlier != NULL)
            return earlier;
        if (request_piece(&root->request) <= piece && request_total(&root->request) <= total)
            return root;
    }
    return NULL;
}

static struct span lower_of(struct span a, struct span b)
{
    return a.offset <= b.offset ? a : b;
}

/* Compounds come last in the tree, so only a subtree that ends in one has any. */
static struct span next_of_compounds(const struct tree_node *node, uint32_t from)
{
    struct span next = {NO_BLOCK, 0};

    for (; node != NULL; node = node->child[1]) {
        const struct compound *const compound = waiter_of(node)->request.compound;

        if (compound != NULL)
            next = lower_of(lower_of(next, compound->rules->next_block(compound, from)),
                            next_of_compounds(node->child[0], from));
    }
    return next;
}

/* Counts a tree's waiters into a queue, and returns whether it is in order and well summarised. */
static bool tree_is_sound(const struct tree_node *node, const struct tree_rules *rules,
                          const struct tree_node **previous, struct queue *counts)
{
    if (node == NULL)
        return true;

    const struct waiter *const waiter = waiter_of(node);
    struct waiter copy = *waiter;
    summarise(&copy.node);
    if (!tree_is_sound(node->child[0], rules, previous, counts) ||
        (*previous != NULL && !rules->precedes(*previous, node)) ||
        copy.least_piece != waiter->least_piece || copy.least_total != waiter->least_total ||
        waiter->answer != (rules == &by_turn ? UNANSWERED : GRANTED))
        return false;
    *previous = node;
    counts->length++;
    counts->woken += waiter->woken;
    counts->grants += waiter->answer == GRANTED;

    return tree_is_sound(node->child[1], rules, previous, counts);
}

/* NOLINTEND(misc-no-recursion) */

struct span quadpool_queue_next_handed(const struct queue *queue, uint32_t from)
{
    struct span next = {NO_BLOCK, 0};

    for (const struct tree_node *node = queue->handed; node != NULL;) {
        const struct waiter *const waiter = waiter_of(node);

        COUNT(steps);
        if (waiter->handed >= from)
            next = (struct span){waiter->handed, waiter->request.need.units};
        node = node->child[waiter->handed < from];
    }
    return lower_of(next, next_of_compounds(queue->handed, from));
}

struct waiter *quadpool_queue_next_granted(const struct queue *queue, const struct waiter *after)
{
    return waiter_of(
        quadpool_tree_next(queue->handed, after != NULL ? &after->node : NULL, &by_block));
}

int64_t quadpool_queue_oldest(const struct queue *queue, const struct account *top)
{
    int64_t oldest = INT64_MAX;

    for (const struct waiter *thread = quadpool_queue_next_granted(queue, NULL); thread != NULL;
         thread = quadpool_queue_next_granted(queue, thread))
        if (thread->since < oldest && account_is_within(thread->account, top))
            oldest = thread->since;
    FOR_EACH_CLASS (root, queue)
        if (root->oldest < oldest && account_is_within(root->account, top))
            oldest = root->oldest;
    return oldest;
}

/* Threads that have been dismissed are in no tree, and are all woken. */
bool quadpool_queue_is_sound(const struct queue *queue)
{
    struct queue counts = {0};

    FOR_EACH_CLASS (root, queue)
        if (!tree_is_sound(&root->node, &by_turn, &(const struct tree_node *){NULL}, &counts))
            return false;
    return tree_is_sound(queue->handed, &by_block, &(const struct tree_node *){NULL}, &counts) &&
           counts.length <= queue->length &&
           queue->length - counts.length == queue->woken - counts.woken &&
           counts.grants == queue->grants;
}
