/* SPDX-License-Identifier: MIT */
#include "cache/take_back.h"

#include "base/costs.h"
#include "cache/flush.h"
#include "thread/barrier.h"

/* No intent has this value, so it can mark the seats between steps 1 and 3. */
#define YET_TO_SEE UINT64_MAX

static void take_stopped(struct caches *caches, struct cache *cache)
{
    uint64_t intent = atomic_load(&cache->seat->intent);

    /* An owner that has yet to change the tag has yet to load the state, and will settle. */
    if (intent_is_to_free(intent) && intended_block(caches, intent).units == 0)
        intent = NO_INTENT;
    cache->seat->seen = intent;
    quadpool_cache_flush_stopped(caches, cache, intent);
    caches_count_running(caches, UINT32_MAX);
    caches->reported -= cache->reported;
    cache->reported = 0;
}

void quadpool_cache_stop(struct caches *caches, struct cache *cache)
{
    ASSERT(cache_is_running(cache) && LOAD_RELAXED(cache->seat->intent) == NO_INTENT);
    STORE_RELAXED(cache->seat->state, SEAT_STOPPED);
    take_stopped(caches, cache);
}

bool quadpool_caches_stop_all(struct caches *caches)
{
    const struct seat *const own = caches_find_seat(caches, quadpool_this_thread.number);
    bool others = false;

    for (uint32_t index = 0; index < caches->used; index++) {
        struct cache *const cache = caches_at(caches, index);

        COUNT(steps);
        if (cache_is_running(cache)) {
            atomic_store(&cache->seat->state, SEAT_STOPPED);
            cache->seat->seen = YET_TO_SEE;
            others |= cache->seat != own;
        }
    }
    return others;
}

bool quadpool_caches_take_back(struct caches *caches)
{
    const bool in_use = caches_in_use(caches);

    if (caches->running > 0) {
        if (quadpool_caches_stop_all(caches))
            quadpool_barrier_run();
        caches->hand = 0;
        for (uint32_t index = 0; caches->running > 0; index++) {
            struct cache *const cache = caches_at(caches, index);

            if (cache->seat != NULL && cache->seat->seen == YET_TO_SEE)
                take_stopped(caches, cache);
        }
    }
    caches_flush_depot(caches);
    return in_use;
}

/* The taker may instead have seen the call before. That one changed the cache, so its intent
 * differs from this one's: in its node, its offset or its direction. */
struct span quadpool_seat_settle(struct caches *caches, struct seat *seat)
{
    const uint64_t intent = LOAD_RELAXED(seat->intent);
    const bool seen = intent == seat->seen;

    ASSERT(LOAD_RELAXED(seat->state) == SEAT_STOPPED && intent != NO_INTENT);
    const bool freeing = intent_is_to_free(intent);
    if (freeing && !seen)
        quadpool_caches_release(caches, intended_block(caches, intent));
    seat->seen = NO_INTENT;
    seat_finish(seat);
    return seen && !freeing ? intended_block(caches, intent) : (struct span){NO_BLOCK, 0};
}

void quadpool_seat_settle_vanished(struct caches *caches, struct seat *seat)
{
    const uint64_t intent = LOAD_RELAXED(seat->intent);
    const bool seen = intent == seat->seen;
    const bool was_the_owners = intent_is_to_free(intent) ? !seen : seen;

    if (intent != NO_INTENT && was_the_owners &&
        !tag_is_live(LOAD_RELAXED(*caches_tag_at(caches, entry_offset(intent)))))
        quadpool_caches_release(caches, intended_block(caches, intent));
    seat_finish(seat);
}

bool quadpool_caches_busy(const struct caches *caches)
{
    for (uint32_t index = 0; caches->seated > 0 && index < caches->plan.seats; index++)
        if (LOAD_RELAXED(caches->sitters[index]) != NO_THREAD &&
            atomic_load_explicit(&caches->seats[index].intent, memory_order_acquire) != NO_INTENT)
            return true;
    return false;
}
