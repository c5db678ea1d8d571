/* SPDX-License-Identifier: MIT */
/* Allocating, freeing and resizing under the pool's mutex: all that a thread's cache cannot do.
 * After its last unlock a call that leaves no live block must not touch the pool, which a drain
 * may already have cleared for destruction. */
#include "pool.h"

#include <errno.h>

/* ---- Stepwise calls --------------------------------------------------------------- */

/* Returns the flight to give the placement: NULL if the call is to run in one hold. */
static struct flight *prepare_flight(const quadpool *pool, struct flight *flight)
{
    return (pool->flags & QUADPOOL_STEPWISE) != 0 && !pool_stays_gathered(pool) ? flight : NULL;
}

/* Takes a call's remaining steps, one to a hold of the mutex, unless another thread does. */
static void fly(quadpool *pool, struct flight *flight)
{
    struct flight **link = &pool->space.flights;

    flight->next = *link;
    *link = flight;
    while (flight->node != NO_BLOCK) {
        pool_unlock(pool);
        pool_lock(pool);
        if (flight->node != NO_BLOCK)
            pool->space.placement->step(pool->space.state, flight);
    }
    while (*link != flight)
        link = &(*link)->next;
    *link = flight->next;
}

/* Ends a call that changed the pool. */
static void finish_and_unlock(quadpool *pool, struct flight *flight)
{
    pool_changed(pool);
    if (flight->node != NO_BLOCK)
        fly(pool, flight);
    pool_unlock(pool);
}

/* ---- Allocating ------------------------------------------------------------------- */

static struct cache *usable_cache(quadpool *pool, uint64_t thread)
{
    if (pool->tags == NULL || thread == NO_THREAD || pool_stays_gathered(pool))
        return NULL;
    return quadpool_cache_enter(&pool->caches, thread);
}

/* Before anything is refused or waits. Returns whether it is worth another try. */
static bool gather_under_pressure(quadpool *pool)
{
    const bool scattered =
        pool->space.flights != NULL || pool->caches.credit > 0 || pool->caches.depot_units > 0;

    if (pool->tags != NULL)
        quadpool_caches_pause(&pool->caches);
    if (scattered)
        quadpool_gather(pool);
    return scattered;
}

static uint32_t take_through_cache(quadpool *pool, struct cache *cache, uint32_t *units)
{
    struct want want = {.units = *units, .stride = 1};
    uint32_t offset = quadpool_cache_take(&pool->caches, cache, &want.units);

    if (offset == NO_BLOCK && want.units != *units)
        offset = space_take(&pool->space, &want, NULL);
    if (offset != NO_BLOCK)
        *units = want.units;
    return offset;
}

static uint32_t take(quadpool *pool, const struct demand *demand, struct flight *flight)
{
    if (!leaves_enough(pool, demand))
        return NO_BLOCK;
    return space_take(&pool->space, &demand->want, prepare_flight(pool, flight));
}

static uint32_t take_at_once(quadpool *pool, const struct demand *demand, uint64_t thread,
                             uint32_t *units, struct flight *flight)
{
    struct cache *const cache = is_plain(demand) ? usable_cache(pool, thread) : NULL;
    uint32_t offset = cache != NULL ? take_through_cache(pool, cache, units) : NO_BLOCK;

    if (pool->waiters.first != NULL && !quadpool_make_way(pool, demand->priority))
        return NO_BLOCK;
    if (offset == NO_BLOCK)
        offset = take(pool, demand, flight);
    if (offset == NO_BLOCK && gather_under_pressure(pool))
        offset = take(pool, demand, flight);
    return offset;
}

static void *refuse_and_unlock(quadpool *pool, int error)
{
    pool->counters.too_big += error == E2BIG;
    pool->counters.refusals += error == ENOMEM;
    pool->counters.timeouts += error == ETIMEDOUT;
    pool_unlock(pool);
    errno = error;
    return NULL;
}

static void cover_block(quadpool *pool, uint32_t offset, uint32_t units)
{
    quadpool_checker_cover(&pool->checker, address_of(pool, 0), bytes_of(pool, offset + units));
}

static void *hand_out(quadpool *pool, uint32_t offset, uint32_t units, uint64_t owner)
{
    char *const block = address_of(pool, offset);

    if (pool->tags != NULL)
        tag_as_live(&pool->tags[offset], units, pool->caches.plan.classes);
    if (pool->owners != NULL)
        quadpool_set_owner(pool, offset, owner);
    if (pool->checker.watching) {
        cover_block(pool, offset, units);
        quadpool_checker_allocated(&pool->checker, block, bytes_of(pool, units));
    }
    return block;
}

void *quadpool_locked_alloc(quadpool *pool, const struct demand *demand)
{
    const uint64_t thread = pool_caller(pool);
    struct flight flight = {.node = NO_BLOCK};
    uint32_t units = demand->want.units;

    pool_lock(pool);
    if (pool->closed)
        return refuse_and_unlock(pool, ECANCELED);

    uint32_t offset = take_at_once(pool, demand, thread, &units, &flight);
    if (offset == NO_BLOCK) {
        if (demand->timeout_ns <= 0)
            return refuse_and_unlock(pool,
                                     demand->timeout_ns == QUADPOOL_NOWAIT ? ENOMEM : ETIMEDOUT);

        const int error = quadpool_wait_for_block(pool, demand, &offset);
        if (error != 0)
            return refuse_and_unlock(pool, error);
    }

    void *const block = hand_out(pool, offset, units, thread);
    /* Even taking a block can end a wait: keep_free may now hold back the head of a fair queue. */
    finish_and_unlock(pool, &flight);
    return block;
}

void *quadpool_too_big(quadpool *pool)
{
    pool_lock(pool);
    return refuse_and_unlock(pool, E2BIG);
}

/* ---- Freeing ---------------------------------------------------------------------- */

/* Zeroes a block from one unit to another, with the mutex dropped. A call that names the block
 * meanwhile finds it on the list, and is refused. */
static void scrub_unlocked(quadpool *pool, uint32_t offset, uint32_t from, uint32_t to)
{
    struct scrubbing scrubbing = {.next = pool->scrubbing, .offset = offset};
    struct scrubbing **link = &pool->scrubbing;

    *link = &scrubbing;
    pool_unlock(pool);
    quadpool_os_scrub(address_of(pool, offset + from), bytes_of(pool, to - from));
    pool_lock(pool);
    while (*link != &scrubbing)
        link = &(*link)->next;
    *link = scrubbing.next;
}

int quadpool_locked_free(quadpool *pool, void *block)
{
    const uint64_t thread = pool_caller(pool);
    const uint32_t offset = (uint32_t)offset_of(pool, block);
    struct flight flight = {.node = NO_BLOCK};

    pool_lock(pool);

    const uint32_t units = quadpool_vet_or_unlock(pool, block, thread, "quadpool_free");
    if (units == 0)
        return -1;
    if ((pool->flags & QUADPOOL_SCRUB) != 0)
        scrub_unlocked(pool, offset, 0, units);
    if (pool->checker.watching)
        quadpool_checker_freed(&pool->checker, block, bytes_of(pool, units));
    if (pool->tags != NULL)
        POKE(pool->tags[offset], TAG_NOT_LIVE);
    if (pool->owners != NULL)
        quadpool_set_owner(pool, offset, NO_THREAD);

    struct cache *const cache = usable_cache(pool, thread);
    if (cache == NULL || !quadpool_cache_put(&pool->caches, cache, offset, units))
        space_release(&pool->space, offset, units, prepare_flight(pool, &flight));
    finish_and_unlock(pool, &flight);
    return 0;
}

bool quadpool_locked_settle(quadpool *pool, struct cache *cache, size_t cls)
{
    pool_lock(pool);

    const bool kept = quadpool_cache_settle(&pool->caches, cache, cls);
    pool_changed(pool);
    pool_unlock(pool);
    return kept;
}

/* ---- Resizing --------------------------------------------------------------------- */

/* False only if the block cannot grow where it is. */
static bool resize_in_place(quadpool *pool, uint32_t offset, uint32_t units, uint32_t new_units,
                            struct flight *flight)
{
    if (new_units == units)
        return true;
    if (new_units > units && pool->waiters.first != NULL && !quadpool_make_way(pool, 0))
        return false;
    if (new_units < units && (pool->flags & QUADPOOL_SCRUB) != 0)
        scrub_unlocked(pool, offset, new_units, units);
    if (!space_resize(&pool->space, offset, units, new_units, prepare_flight(pool, flight)))
        return false;

    if (pool->tags != NULL)
        tag_as_live(&pool->tags[offset], new_units, pool->caches.plan.classes);
    if (pool->checker.watching) {
        cover_block(pool, offset, new_units);
        quadpool_checker_resized(&pool->checker, address_of(pool, offset), bytes_of(pool, units),
                                 bytes_of(pool, new_units));
    }
    return true;
}

void *quadpool_locked_resize(quadpool *pool, void *block, size_t size, size_t *old_size)
{
    const uint64_t thread = pool_caller(pool);
    const uint32_t offset = (uint32_t)offset_of(pool, block);
    struct flight flight = {.node = NO_BLOCK};

    pool_lock(pool);

    const uint32_t units = quadpool_vet_or_unlock(pool, block, thread, "quadpool_realloc");
    if (units == 0)
        return NULL;
    *old_size = bytes_of(pool, units);
    if (size > pool->max_block && size > *old_size)
        return refuse_and_unlock(pool, E2BIG);

    uint32_t new_units = block_units(pool, size);
    if (new_units > units && pool->closed)
        return refuse_and_unlock(pool, ECANCELED);
    if (!resize_in_place(pool, offset, units, new_units, &flight)) {
        const struct demand demand = {.want = {.units = new_units, .stride = 1}};
        const uint32_t moved = take_at_once(pool, &demand, thread, &new_units, &flight);

        /* A failure has taken the caches back, and one may have held the block's neighbour. */
        if (moved != NO_BLOCK)
            block = hand_out(pool, moved, new_units, owner_of(pool, offset));
        else if (!resize_in_place(pool, offset, units, new_units, &flight))
            return refuse_and_unlock(pool, ENOMEM);
    }
    finish_and_unlock(pool, &flight);
    return block;
}
