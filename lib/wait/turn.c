/* SPDX-License-Identifier: MIT */
#include "wait/turn.h"

/* Until a waiter has waited this long it is only woken, and a newcomer may get there first. That
 * keeps memory in use while the waiter is being scheduled. */
#define HAND_OVER_AFTER_NS INT64_C(1000000)

/* Above every priority. */
#define NOBODY_OWED INT64_MAX

/* One that keep_free holds back is in nobody's way. */
static bool contends(const struct waitlist *list, const struct waiter *waiter)
{
    return !waiter_is_answered(waiter) && request_leaves_enough(&waiter->request, list->space);
}

static bool fits(const struct space *space, const struct need *need, uint32_t largest_free)
{
    return need->units <= largest_free &&
           (need->stride == 1 || space->placement->locate(space->state, need) != NO_BLOCK);
}

/* Serves the waiters that fit, in order, and stops at the first that it only wakes. Those of at
 * least the owed priority are handed their blocks, as far as the caller, if it is a waiter. */
static void scan(struct waitlist *list, int64_t owed_priority, const struct waiter *caller)
{
    uint32_t largest_free = space_largest_free(list->space);
    int64_t now = 0;

    FOR_EACH_WAITER (waiter, &list->queue) {
        const bool owed = list->fair || waiter->request.priority >= owed_priority;

        if (waiter == caller)
            owed_priority = NOBODY_OWED;
        if (!contends(list, waiter))
            continue;
        if (!fits(list->space, &waiter->request.need, largest_free)) {
            /* Nobody overtakes in a fair pool, and a woken waiter will resume the scan. */
            if (list->fair || (waiter->woken && !owed))
                return;
            continue;
        }
        if (!owed && now == 0)
            now = quadpool_os_now();
        if (!owed && now - waiter->since < HAND_OVER_AFTER_NS) {
            quadpool_queue_wake(&list->queue, waiter);
            return;
        }
        waiter->handed = space_take(list->space, &waiter->request.need, NULL);
        ASSERT(waiter->handed != NO_BLOCK);
        largest_free = space_largest_free(list->space);
        if (waiter != caller)
            quadpool_queue_wake(&list->queue, waiter);
    }
}

void quadpool_turn_pass_on(struct waitlist *list)
{
    scan(list, NOBODY_OWED, NULL);
}

void quadpool_turn_claim(struct waitlist *list, const struct waiter *waiter)
{
    scan(list, waiter->request.priority, waiter);
}

/* Every change to a fair pool ends in a scan, so those who still contend there do not fit. */
bool quadpool_turn_make_way(struct waitlist *list, int priority)
{
    if (!list->fair) {
        if (list->queue.woken > 0)
            scan(list, (int64_t)priority + 1, NULL);
        return true;
    }
    FOR_EACH_WAITER (waiter, &list->queue) {
        if (waiter->request.priority < priority)
            break;
        if (contends(list, waiter))
            return false;
    }
    return true;
}

void quadpool_turn_give_back(struct waitlist *list, struct waiter *waiter)
{
    if (waiter->handed != NO_BLOCK)
        space_release(list->space, waiter->handed, waiter->request.need.units, NULL);
    waiter->handed = NO_BLOCK;
}

void quadpool_turn_dismiss_all(struct waitlist *list)
{
    FOR_EACH_WAITER (waiter, &list->queue) {
        waiter->dismissed = true;
        quadpool_turn_give_back(list, waiter);
        quadpool_queue_wake(&list->queue, waiter);
    }
}

bool quadpool_turn_is_sound(const struct waitlist *list, bool scan_is_due)
{
    if (!quadpool_queue_is_sound(&list->queue))
        return false;

    const uint32_t largest_free = space_largest_free(list->space);
    scan_is_due |= list->queue.woken > 0;
    FOR_EACH_WAITER (waiter, &list->queue) {
        if (waiter_is_answered(waiter) && !waiter->woken)
            return false;
        if (scan_is_due || !contends(list, waiter))
            continue;
        if (fits(list->space, &waiter->request.need, largest_free))
            return false;
        scan_is_due = list->fair; /* nobody behind it has a turn */
    }
    return true;
}
