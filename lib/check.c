/* SPDX-License-Identifier: MIT */
/* quadpool_check: each layer's own invariants, and those that tie the layers together. */
#include "pool.h"

static bool config_agrees(const quadpool *pool)
{
    return pool->space.placement ==
               (pool->is_buddy ? &quadpool_buddy_placement : &quadpool_exact_placement) &&
           pool->capacity == bytes_of(pool, pool->space.units) &&
           pool->max_block <= pool->capacity &&
           offset_of(pool, address_of(pool, pool->space.units)) == pool->space.units;
}

static bool has_flights_in_the_air(const quadpool *pool)
{
    for (const struct flight *flight = pool->space.flights; flight != NULL; flight = flight->next)
        if (flight->node != NO_BLOCK)
            return true;
    return false;
}

/* A block that is splitting is still longer than the accounts have it. */
static const char *check_blocks(const quadpool *pool)
{
    const struct space *const space = &pool->space;
    uint32_t free_units = 0;
    uint32_t blocks = 0;
    uint32_t owned = 0;

    for (uint32_t offset = 0; offset < space->units;) {
        const struct extent block = space_block_at(space, offset);

        if (block.units == 0 || block.units > space->units - offset)
            return "partition";
        free_units += block.allocated ? 0 : block.units;
        blocks += block.allocated;
        owned += block.allocated && owner_of(pool, offset) != NO_THREAD;
        offset += block.units;
    }
    if (blocks != space->blocks || space->least_free > space->free || free_units > space->free ||
        (free_units < space->free && !has_flights_in_the_air(pool)))
        return "accounts";
    for (unsigned bucket = 0; pool->owners != NULL && bucket < OWNER_BUCKETS; bucket++)
        owned -= pool->owners->blocks[bucket];
    return owned == 0 ? NULL : "owners";
}

static const char *check_locked(const quadpool *pool)
{
    if (!config_agrees(pool))
        return "config";

    const char *broken = pool->space.placement->check(pool->space.state, pool->space.flights);
    if (broken == NULL)
        broken = check_blocks(pool);
    if (broken == NULL && pool->tags != NULL)
        broken = quadpool_caches_check(&pool->caches, quadpool_this_thread.number);
    if (broken != NULL)
        return broken;
    if (!quadpool_waiters_are_sound(pool))
        return "wait-queue";
    if (pool_stays_gathered(pool) &&
        (pool->caches.credit > 0 || pool->caches.depot_units > 0 || has_flights_in_the_air(pool)))
        return "gathered";
    return NULL;
}

const char *quadpool_check(quadpool *pool)
{
    pool_lock(pool);

    const char *const broken = check_locked(pool);
    pool_unlock(pool);
    if (broken != NULL)
        return broken;
    return quadpool_registry_is_disjoint(pool) ? NULL : "disjoint-pools";
}
