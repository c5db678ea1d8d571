/* SPDX-License-Identifier: MIT */
#include "wait/turn.h"

#include "account/charge.h"
#include "os/os.h"
#include "wait/ranking.h"
#include "wait/stall.h"

/* Until a thread has waited this long it is only woken, and a newcomer may get there first. That
 * keeps memory in use while the thread is being scheduled. */
#define HAND_OVER_AFTER_NS INT64_C(1000000)

/* For the same reason, no more threads than this are handed blocks for their age alone, until one
 * of them has run. */
enum { MOST_GRANTS = 2 };

/* Above every priority. */
#define NOBODY_OWED INT64_MAX

/* ---- Who fits --------------------------------------------------------------------- */

/* To find that an aligned request does not fit may take a long search, so its class remembers. That
 * stays true until a free block grows so as to have room. */
static void review_unfit(struct waitlist *list)
{
    FOR_EACH_CLASS (root, &list->queue) {
        struct need need = root->request.need;

        need.units = root->head.unfit;
        if (need.units != UINT32_MAX && quadpool_space_may_have_gained(list->space, &need))
            root->head.unfit = UINT32_MAX;
    }
    space_forget_gains(list->space);
}

/* A free block is as long as the request's piece. */
static bool fits(struct waitlist *list, struct waiter *root, const struct request *request)
{
    if (request->compound != NULL)
        return request->compound->rules->fits(request->compound);
    if (request->need.stride == 1)
        return true;
    if (request->need.units < root->head.unfit &&
        space_locate(list->space, &request->need) != NO_BLOCK)
        return true;
    root->head.unfit = min32(root->head.unfit, request->need.units);
    return false;
}

/* The first of a class that fits, unless another comes earlier still. */
static struct waiter *first_of_class_to_fit(struct waitlist *list, struct waiter *root,
                                            uint32_t largest_free, struct waiter *other)
{
    const uint32_t free = account_room(root->account);
    struct waiter *waiter = NULL;

    if (free < root->request.keep_free)
        return other;
    do {
        waiter = quadpool_queue_search(root, waiter, min32(largest_free, root->head.unfit - 1),
                                       free - root->request.keep_free);
        if (waiter == NULL || (other != NULL && waiter_precedes(other, waiter)))
            return other;
    } while (!fits(list, root, &waiter->request));
    return waiter;
}

/* The head of a fair queue whose accounts are not active, and its class. */
static struct waiter *first_to_contend(const struct waitlist *list, struct waiter **its_root)
{
    struct waiter *first = NULL;

    FOR_EACH_CLASS (root, &list->queue) {
        struct waiter *const waiter = queue_first_to_contend(root);

        if (waiter != NULL && (first == NULL || waiter_precedes(waiter, first))) {
            first = waiter;
            *its_root = root;
        }
    }
    return first;
}

static bool can_be_served(struct waitlist *list, struct waiter *root, const struct waiter *waiter)
{
    return request_piece(&waiter->request) <= space_largest_free(list->space) &&
           request_is_allowed(&waiter->request, waiter->account) &&
           fits(list, root, &waiter->request);
}

/* Where there are guarantees, several requests may have their turn at once. */
static struct waiter *first_ranked_to_fit(struct waitlist *list)
{
    struct account *const ranked = quadpool_rank(&list->queue);
    struct waiter *next = NULL;

    FOR_EACH_RANKED (account, ranked) {
        struct waiter *const first = account->standing.first;

        if (quadpool_rank_has_turn_at(account) && (next == NULL || waiter_precedes(first, next)) &&
            can_be_served(list, account->standing.first_class, first))
            next = first;
    }
    quadpool_unrank(ranked);
    return next;
}

bool quadpool_turn_would_fit(struct waitlist *list, const struct request *request)
{
    return request->compound != NULL ? request->compound->rules->fits(request->compound)
                                     : space_locate(list->space, &request->need) != NO_BLOCK;
}

/* Takes the same few steps however many wait. */
static bool anybody_may_fit(const struct waitlist *list)
{
    const struct queue *const queue = &list->queue;

    return queue->classes != NULL && list->space->free >= queue->least_free &&
           space_has_piece(list->space, queue->least_piece);
}

/* The request that fits and whose turn it is, or NULL. */
static struct waiter *next_to_serve(struct waitlist *list)
{
    struct waiter *next = NULL;

    review_unfit(list);
    if (list->fair && list->gather != NULL)
        return first_ranked_to_fit(list);
    if (list->fair) {
        struct waiter *root = NULL;

        next = first_to_contend(list, &root);
        return next != NULL && can_be_served(list, root, next) ? next : NULL;
    }

    const uint32_t largest_free = space_largest_free(list->space);
    FOR_EACH_CLASS (root, &list->queue)
        next = first_of_class_to_fit(list, root, largest_free, next);
    return next;
}

/* ---- Serving ---------------------------------------------------------------------- */

static void hand_over(struct waitlist *list, struct waiter *waiter)
{
    struct compound *const compound = waiter->request.compound;
    bool taken = false;

    if (compound != NULL) {
        taken = compound->rules->take(compound);
    } else {
        waiter->handed = account_take(waiter->account, &waiter->request.need, NULL);
        taken = waiter->handed != NO_BLOCK;
    }
    ASSERT(taken);
    (void)taken;
    quadpool_queue_answer(&list->queue, waiter, GRANTED);
}

static bool has_waited_long(const struct waitlist *list, const struct waiter *waiter)
{
    return list->queue.grants < MOST_GRANTS &&
           quadpool_os_now() - waiter->since >= HAND_OVER_AFTER_NS;
}

/* Serves the requests that fit, in order, and stops at the first thread that it only wakes. Those
 * of at least the owed priority are granted, and so are the caller, if it waits, and all before it.
 */
static void scan(struct waitlist *list, int64_t owed_priority, const struct waiter *caller)
{
    for (;;) {
        struct waiter *const waiter = anybody_may_fit(list) ? next_to_serve(list) : NULL;

        if (UNLIKELY(list->gather != NULL) && quadpool_stall_ahead_of(list, waiter))
            continue;
        if (waiter == NULL)
            return;

        const bool granted = list->fair || !waiter->is_thread || waiter->reclaiming ||
                             waiter->request.priority >= owed_priority ||
                             (caller != NULL && !waiter_precedes(caller, waiter)) ||
                             has_waited_long(list, waiter);
        if (granted)
            hand_over(list, waiter);
        if (waiter != caller)
            quadpool_queue_wake(&list->queue, waiter);
        if (!granted)
            return;
    }
}

void quadpool_turn_pass_on(struct waitlist *list)
{
    scan(list, NOBODY_OWED, NULL);
}

void quadpool_turn_claim(struct waitlist *list, const struct waiter *waiter)
{
    scan(list, NOBODY_OWED, waiter);
}

void quadpool_turn_grant_all(struct waitlist *list)
{
    scan(list, INT64_MIN, NULL);
}

/* Every change to a fair pool ends in a scan, so those who still contend there do not fit. */
bool quadpool_turn_is_behind(const struct waitlist *list, const struct waiter *waiter)
{
    if (!list->fair)
        return false;
    if (list->gather != NULL)
        return quadpool_rank_is_behind(&list->queue, waiter);

    const struct waiter *const head = first_to_contend(list, &(struct waiter *){NULL});
    return head != NULL && waiter_precedes(head, waiter);
}

bool quadpool_turn_make_way(struct waitlist *list, struct account *account,
                            const struct request *request)
{
    if (list->fair) {
        const struct waiter newcomer = waiter_to_be(account, request);

        return !quadpool_turn_is_behind(list, &newcomer);
    }
    if (list->queue.woken > 0)
        scan(list, (int64_t)request->priority + 1, NULL);
    return true;
}

/* ---- Dismissing ------------------------------------------------------------------- */

void quadpool_turn_dismiss(struct waitlist *list, struct waiter *waiter)
{
    struct compound *const compound = waiter->request.compound;
    const bool granted = waiter->answer == GRANTED;

    quadpool_queue_answer(&list->queue, waiter, DISMISSED);
    if (granted && compound != NULL)
        compound->rules->give_back(compound);
    else if (granted)
        account_release(waiter->account, (struct span){waiter->handed, waiter->request.need.units},
                        NULL);
    waiter->handed = NO_BLOCK;
}

void quadpool_turn_revoke_grants(struct waitlist *list, const struct account *top)
{
    for (struct waiter *next = quadpool_queue_next_granted(&list->queue, NULL); next != NULL;) {
        struct waiter *const waiter = next;

        next = quadpool_queue_next_granted(&list->queue, waiter);
        if (account_is_within(waiter->account, top))
            quadpool_turn_dismiss(list, waiter);
    }
}

/* A class changes its root as it shrinks, but keeps its link until it is empty. */
static void answer_within(struct queue *queue, const struct account *top, enum answer answer)
{
    for (struct waiter **link = &queue->classes; *link != NULL;) {
        const struct waiter *const following = (*link)->head.next;
        const struct account *const account = (*link)->account;
        const uint64_t ceiling = quadpool_account_ceiling(account);
        struct waiter *next =
            account_is_within(account, top) ? queue_next_of_class(*link, NULL) : NULL;

        while (next != NULL) {
            struct waiter *const waiter = next;

            next = queue_next_of_class(*link, waiter);
            if (answer == DISMISSED || request_is_over(&waiter->request, ceiling)) {
                quadpool_queue_answer(queue, waiter, answer);
                quadpool_queue_wake(queue, waiter);
            }
        }
        if (*link != following)
            link = &(*link)->head.next;
    }
}

void quadpool_turn_dismiss_all(struct queue *queue, const struct account *top)
{
    answer_within(queue, top, DISMISSED);
}

void quadpool_turn_dismiss_too_big(struct queue *queue, const struct account *top)
{
    answer_within(queue, top, TOO_BIG);
}

/* What the classes remember is put to the test too. */
bool quadpool_turn_is_sound(struct waitlist *list, bool scan_is_due)
{
    if (!quadpool_queue_is_sound(&list->queue))
        return false;
    if (scan_is_due || list->queue.woken > 0)
        return true;
    FOR_EACH_CLASS (root, &list->queue)
        root->head.unfit = UINT32_MAX;
    return next_to_serve(list) == NULL &&
           (list->gather == NULL || !quadpool_stall_ahead_of(list, NULL));
}
