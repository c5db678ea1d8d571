/* SPDX-License-Identifier: MIT */
#include "pool/check.h"

#include "pool/owners.h"
#include "pool/stepwise.h"

static bool config_agrees(const quadpool *pool)
{
    return pool->capacity == bytes_of(pool, pool->space.units) &&
           pool->max_block <= pool->capacity && pool->waiters.space == &pool->space &&
           offset_of(pool, address_of(pool, pool->space.units)) == pool->space.units;
}

/* A block that is splitting is still longer than the accounts have it. */
static const char *check_blocks(const quadpool *pool)
{
    const struct space *const space = &pool->space;
    uint64_t end = 0;
    uint32_t free_units = 0;
    uint32_t blocks = 0;
    uint32_t owned = 0;

    FOR_EACH_BLOCK (block, space) {
        end += block.units;
        if (end > space->units)
            break;
        free_units += block.allocated ? 0 : block.units;
        blocks += block.allocated;
        owned += block.allocated && owner_of(pool, block.offset) != NO_THREAD;
    }
    if (end != space->units)
        return "partition";
    if (blocks != space->blocks || space->least_free > space->free || free_units > space->free ||
        (free_units < space->free && !quadpool_stepwise_in_flight(pool)))
        return "accounts";
    return quadpool_owners_agree(pool, owned) ? NULL : "owners";
}

const char *quadpool_core_check(const quadpool *pool)
{
    ASSERT_LOCKED(pool);
    if (!config_agrees(pool))
        return "config";

    const char *broken = quadpool_stepwise_check(pool);
    if (broken == NULL)
        broken = check_blocks(pool);
    if (broken == NULL)
        broken = quadpool_caches_check(&pool->caches, quadpool_this_thread.number);
    if (broken != NULL)
        return broken;
    if (!quadpool_turn_is_sound(&pool->waiters) || !quadpool_queue_is_sound(&pool->drainers))
        return "wait-queue";
    if (pool_stays_gathered(pool) &&
        (caches_in_use(&pool->caches) || quadpool_stepwise_in_flight(pool)))
        return "gathered";
    return NULL;
}
