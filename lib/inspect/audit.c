/* SPDX-License-Identifier: MIT */
#include "inspect/audit.h"

#include "cache/inspect.h"
#include "inspect/holdings.h"
#include "pool/family.h"
#include "pool/walk.h"

/* Warm children come first, and only under a warm parent. */
static bool links_are_sound(quadpool *child)
{
    const quadpool *const parent = pool_parent(child);
    const quadpool *const previous = child->kin.previous;

    if ((previous != NULL ? previous->kin.next : parent->kin.first_child) != child ||
        child->closed != (child->closed_itself || parent->closed))
        return false;
    if (!child->kin.warm)
        return !caches_in_use(&child->caches);
    return (previous == NULL || previous->kin.warm) && (parent == child->root || parent->kin.warm);
}

static bool children_add_up(const quadpool *pool)
{
    const struct account *const account = &pool->account;
    struct account sum = {.running_caches = pool->caches.running};
    uint64_t waiting = 0;

    for (quadpool *child = pool->kin.first_child; child != NULL; child = child->kin.next) {
        const struct account *const part = &child->account;

        if (!links_are_sound(child))
            return false;
        sum.units += part->units;
        sum.blocks += part->blocks;
        sum.reserved += part->reserved + account_unused_guarantee(part);
        sum.promised += account_floor(part);
        sum.running_caches += part->running_caches;
        sum.waiting_units += part->waiting_units;
        waiting += LOAD_RELAXED(child->waiting);
    }
    return sum.units == account->inner_units && sum.units <= account->units &&
           sum.blocks == account->inner_blocks && sum.reserved == account->reserved &&
           sum.promised == account->promised && account_floor(account) <= account->limit &&
           sum.running_caches == account->running_caches &&
           sum.waiting_units <= account->waiting_units && waiting <= LOAD_RELAXED(pool->waiting);
}

static uint64_t units_waited_for(const struct queue *queue)
{
    uint64_t units = 0;

    FOR_EACH_CLASS (root, queue)
        FOR_EACH_OF_CLASS (waiter, root)
            units += request_total(&waiter->request);
    return units;
}

bool quadpool_audit_sums(quadpool *root)
{
    const struct account *const account = &root->account;
    uint32_t excused = 0;

    FOR_EACH_MEMBER (member, root) {
        if (!children_add_up(member))
            return false;
        excused += member->account.excused;
    }
    return account_units(account) + excused == space_allocated(&root->space) &&
           account_blocks(account) == root->space.blocks &&
           account->waiting_units == units_waited_for(&root->waiters.queue) &&
           LOAD_RELAXED(root->waiting) == root->waiters.queue.length;
}

bool quadpool_audit_marks(quadpool *root)
{
    bool sound = true;

    if (root->account.marks == NULL)
        return true;
    FOR_EACH_BLOCK (block, root) {
        quadpool *const pool = quadpool_holder_of_block(root, block);

        if (pool != NULL) {
            pool->account.audited += block.units;
            sound &= block.offset >= pool->account.lowest;
        }
    }
    FOR_EACH_MEMBER (member, root) {
        sound &= member->account.audited + quadpool_caches_total(&member->caches).units ==
                 account_own_units(&member->account);
        member->account.audited = 0;
    }
    return sound;
}
