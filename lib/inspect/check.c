/* SPDX-License-Identifier: MIT */
#include "inspect/check.h"

#include "cache/inspect.h"
#include "inspect/audit.h"
#include "pool/family.h"
#include "pool/owners.h"
#include "pool/stepwise.h"
#include "pool/walk.h"

static bool config_agrees(const quadpool *pool)
{
    return pool->capacity == bytes_of(pool, pool->space.units) &&
           pool->max_block <= pool->capacity && pool->waiters.space == &pool->space &&
           offset_of(pool, address_of(pool, pool->space.units)) == pool->space.units;
}

/* A block that is splitting is still longer than the accounts have it. */
static const char *check_blocks(quadpool *pool)
{
    const struct space *const space = &pool->space;
    uint64_t end = 0;
    uint32_t free_units = 0;
    uint32_t blocks = 0;
    uint32_t owned = 0;

    FOR_EACH_BLOCK (block, pool) {
        end += block.units;
        if (end > space->units)
            break;
        free_units += block.allocated ? 0 : block.units;
        blocks += block.allocated;
        owned += block.allocated && owner_of(pool, block.offset) != NO_THREAD;
    }
    if (end != space->units)
        return "partition";
    if ((blocks != space->blocks && !caches_exist(&pool->caches)) ||
        space->least_free > space->free || free_units > space->free ||
        (free_units < space->free && !quadpool_stepwise_in_flight(pool)))
        return "accounts";
    return pool->owners == NULL || pool->owners->blocks == owned ? NULL : "owners";
}

/* Whether all that is allocated is tagged as live, cached, or handed to a waiter. */
static bool tags_agree(quadpool *pool)
{
    const struct tally cached = quadpool_family_cached(pool);
    uint64_t units = cached.units;
    uint32_t blocks = cached.blocks;

    FOR_EACH_BLOCK (block, pool) {
        const uint32_t tagged = tagged_units(caches_tag_at(&pool->caches, block.offset));

        if (tagged != 0 && (!block.allocated || tagged != block.units))
            return false;
        units += tagged;
        blocks += tagged != 0;
    }
    for (struct span handed = quadpool_queue_next_handed(&pool->waiters.queue, 0);
         handed.offset != NO_BLOCK;
         handed = quadpool_queue_next_handed(&pool->waiters.queue, handed.offset + 1)) {
        units += handed.units;
        blocks++;
    }
    return units == space_allocated(&pool->space) && blocks == pool->space.blocks;
}

static bool caches_are_still(quadpool *pool)
{
    FOR_EACH_MEMBER (member, pool)
        if (!quadpool_caches_are_still(&member->caches))
            return false;
    return true;
}

/* Tags can be judged only if no other thread has changed any while they were read. */
static const char *check_caches(quadpool *pool)
{
    FOR_EACH_MEMBER (member, pool)
        if (!quadpool_caches_are_sound(&member->caches))
            return "caches";
    if (caches_are_still(pool) && !tags_agree(pool) && caches_are_still(pool))
        return "tags";
    return NULL;
}

static const char *check_accounts(quadpool *pool)
{
    if (!quadpool_audit_sums(pool))
        return "accounts";
    if (!quadpool_stepwise_in_flight(pool) && caches_are_still(pool) &&
        !quadpool_audit_marks(pool) && caches_are_still(pool))
        return "marks";
    return NULL;
}

static bool is_gathered_enough(quadpool *pool)
{
    if (pool_stays_gathered(pool) && quadpool_stepwise_in_flight(pool))
        return false;
    FOR_EACH_MEMBER (member, pool)
        if (caches_in_use(&member->caches) && !pool_may_cache(member))
            return false;
    return true;
}

const char *quadpool_core_check(quadpool *pool)
{
    ASSERT_LOCKED(pool);
    if (!config_agrees(pool))
        return "config";

    space_merge(&pool->space);

    const char *broken = quadpool_stepwise_check(pool);
    if (broken == NULL)
        broken = check_blocks(pool);
    if (broken == NULL && caches_exist(&pool->caches))
        broken = check_caches(pool);
    if (broken == NULL)
        broken = check_accounts(pool);
    if (broken != NULL)
        return broken;
    if (!is_gathered_enough(pool))
        return "gathered";
    if (!quadpool_turn_is_sound(&pool->waiters, pool_is_cordoned(pool)) ||
        !quadpool_queue_is_sound(&pool->drainers))
        return "wait-queue";
    return NULL;
}
