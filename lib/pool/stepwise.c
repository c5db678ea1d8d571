/* SPDX-License-Identifier: MIT */
/* Invariant (in-flight): each node that is halfway through a split or a merge is held by exactly
 * one flight on the pool's list. */
#include "pool/stepwise.h"

static bool has_landed(const struct flight *flight)
{
    return flight->node == NO_BLOCK;
}

/* The flight to give the placement: NULL if the call is to run in one hold. */
static struct flight *flight_if_stepwise(const quadpool *pool, struct flight *flight)
{
    ASSERT_LOCKED(pool);
    flight->node = NO_BLOCK;
    return pool_has_flag(pool, QUADPOOL_STEPWISE) && !pool_stays_gathered(pool) ? flight : NULL;
}

static void step(const quadpool *pool, struct flight *flight)
{
    ASSERT(!has_landed(flight));
    /*@ calls buddy_step; */
    pool->space.placement->step(pool->space.state, flight);
    /*@ ghost follow_flight(cursor, flight); */
}

/* Takes a call's remaining steps, one to a hold of the mutex, unless another thread does. */
static NEVER_INLINE void fly(quadpool *pool, struct flight *flight)
{
    struct flight **link = &pool->root->flights;

    flight->next = *link;
    *link = flight;
    /*@ ghost enlist(flight); */
    pool->lingering++;
    /*@ FLYING; */
    while (!has_landed(flight)) {
        pool_unlock(pool);
        pool_lock(pool);
        /*@ ghost cursor = me; */
        if (!has_landed(flight))
            step(pool, flight);
    }
    pool->lingering--;
    /*@ ghost rewind_cursor(); */
    /*@ SEEKING_LINK; */
    while (*link != flight) {
        link = &(*link)->next;
        /*@ ghost advance_cursor(); */
    }
    *link = flight->next;
    /*@ ghost delist(); */
}

static void finish(quadpool *pool, struct flight *flight)
{
    if (!has_landed(flight))
        fly(pool, flight);
    /*@ ghost accept_block(); */
}

uint32_t quadpool_stepwise_take(quadpool *pool, const struct need *need, uint64_t owner)
{
    struct flight flight;
    const uint32_t offset = account_take(&pool->account, need, flight_if_stepwise(pool, &flight));

    /*@ ghost begin_taking(pool, offset, need->units, &flight); */
    /* Before the mutex is dropped, since another thread may land the flight, or fork. */
    if (offset != NO_BLOCK)
        block_make_live(pool, (struct span){offset, need->units}, owner);
    finish(pool, &flight);
    return offset;
}

void quadpool_stepwise_release(quadpool *pool, uint32_t offset, uint32_t units)
{
    struct flight flight;

    account_release(&pool->account, (struct span){offset, units},
                    flight_if_stepwise(pool, &flight));
    /*@ ghost begin_freeing(pool, offset, units, &flight); */
    finish(pool, &flight);
}

void quadpool_stepwise_shrink(quadpool *pool, uint32_t offset, uint32_t units, uint32_t new_units)
{
    struct flight flight;

    space_shrink(&pool->root->space, offset, units, new_units, flight_if_stepwise(pool, &flight));
    account_add(&pool->account, new_units - units, 0);
    finish(pool, &flight);
}

bool quadpool_stepwise_land_all(quadpool *pool)
{
    const bool any = quadpool_stepwise_in_flight(pool);

    /*@ ghost rewind_cursor(); */
    /*@ LANDING_ALL; */
    for (struct flight *flight = pool->flights; flight != NULL; flight = flight->next) {
        /*@ LANDING_ONE; */
        while (!has_landed(flight))
            step(pool, flight);
        /*@ ghost advance_cursor(); */
    }
    return any;
}

bool quadpool_stepwise_in_flight(const quadpool *pool)
{
    ASSERT_LOCKED(pool);
    /*@ ghost rewind_cursor(); */
    /*@ SEEKING_FLIGHT; */
    for (const struct flight *flight = pool->flights; flight != NULL; flight = flight->next) {
        if (!has_landed(flight))
            return true;
        /*@ ghost advance_cursor(); */
    }
    return false;
}

void quadpool_stepwise_forget_all(quadpool *pool)
{
    pool->flights = NULL;
}

const char *quadpool_stepwise_check(const quadpool *pool)
{
    return pool->space.placement->check(pool->space.state, pool->flights);
}
