/* SPDX-License-Identifier: MIT */
#include "cache/assign.h"

#include "cache/layout.h"
#include "cache/policy.h"
#include "cache/take_back.h"
#include "thread/barrier.h"

/* ---- Seats ------------------------------------------------------------------------ */

static struct seat *take_seat(struct caches *caches, uint64_t thread)
{
    ASSERT(caches->seated < caches->plan.seats);
    for (uint32_t distance = 0;; distance++) {
        const size_t index = ((size_t)thread + distance) & (caches->plan.seats - 1);

        if (LOAD_RELAXED(caches->sitters[index]) == NO_THREAD) {
            /* A subpool's seats start as garbage. */
            STORE_RELAXED(caches->seats[index].intent, NO_INTENT);
            STORE_RELAXED(caches->seats[index].state, SEAT_STOPPED);
            STORE_RELAXED(caches->sitters[index], thread);
            if (distance > LOAD_RELAXED(caches->reach))
                STORE_RELAXED(caches->reach, distance);
            caches->seated++;
            quadpool_os_lock_process();
            quadpool_roster_add_seat(thread, &caches->seats[index], caches);
            quadpool_os_unlock_process();
            return &caches->seats[index];
        }
    }
}

static bool has_cache(const struct seat *seat)
{
    return seat->cache != NULL && seat->cache->seat == seat;
}

void quadpool_cache_leave(struct seat *seat)
{
    struct caches *const caches = seat->caches;

    if (LOAD_RELAXED(seat->state) != SEAT_STOPPED)
        quadpool_cache_stop(caches, seat->cache);
    else
        quadpool_seat_settle_vanished(caches, seat);
    if (has_cache(seat))
        seat->cache->seat = NULL;
    seat->cache = NULL;
    seat->seen = NO_INTENT;
    STORE_RELAXED(caches->sitters[seat - caches->seats], NO_THREAD);
    caches->seated--;
    quadpool_os_lock_process();
    quadpool_roster_remove_seat(seat);
    quadpool_os_unlock_process();
}

void quadpool_caches_unseat_all(struct caches *caches)
{
    for (uint32_t index = 0, left = caches->seated; left > 0; index++) {
        if (LOAD_RELAXED(caches->sitters[index]) != NO_THREAD) {
            quadpool_roster_remove_seat(&caches->seats[index]);
            left--;
        }
    }
}

/* ---- Caches ----------------------------------------------------------------------- */

/* The load pairs with the owner's clearing of its intent, after its last change to the cache. */
static bool is_at_rest(const struct cache *cache)
{
    return cache->seat == NULL ||
           (!cache_is_running(cache) &&
            atomic_load_explicit(&cache->seat->intent, memory_order_acquire) == NO_INTENT);
}

/* Prefers one that has been used, whose pages are resident. */
static struct cache *spare_cache(struct caches *caches)
{
    for (uint32_t tries = caches->running < caches->used ? caches->used : 0; tries > 0; tries--) {
        struct cache *const cache = caches_at(caches, caches->hand);

        if (is_at_rest(cache)) {
            /* The old owner's next intent may be made of what it reads in another's cache. */
            if (cache->seat != NULL)
                cache->seat->seen = NO_INTENT;
            return cache;
        }
        caches->hand = (caches->hand + 1) % caches->used;
    }
    return caches->used < caches->plan.count ? quadpool_caches_add(caches) : NULL;
}

/* Whether any cache seems not to have been used since the last time that this was asked. */
static bool some_cache_is_idle(struct caches *caches)
{
    bool idle = false;

    for (uint32_t index = 0; index < caches->used; index++) {
        struct cache *const cache = caches_at(caches, index);
        const uint64_t sample =
            LOAD_RELAXED(cache->spare) + LOAD_RELAXED(cache->runs[SMALL_RUN].cursor);

        idle |= sample == cache->sample;
        cache->sample = sample;
    }
    return idle;
}

/* Idle threads may hold all the caches. Then all are stopped, and the busy threads come back. */
static struct cache *obtain_cache(struct caches *caches)
{
    struct cache *const cache = spare_cache(caches);

    if (cache != NULL || caches->patience-- > 0)
        return cache;
    caches->patience = min32(CALLS_PER_BARRIER / 2, caches->space->units / 2);
    if (!some_cache_is_idle(caches))
        return NULL;
    quadpool_caches_take_back(caches);
    return spare_cache(caches);
}

static void start(struct caches *caches, struct seat *seat, struct cache *cache)
{
    quadpool_cache_clear(cache);
    quadpool_cache_add_nodes(cache);
    cache->seat = seat;
    seat->cache = cache;
    seat->seen = NO_INTENT;
    quadpool_barrier_start_seat(seat);
    caches_count_running(caches, 1);
    thread_forget_cache();
}

struct cache *quadpool_cache_enter(struct caches *caches, uint64_t thread)
{
    if (caches->pause > 0) {
        caches->pause--;
        return NULL;
    }

    struct seat *const seat = caches_find_seat(caches, thread);
    ASSERT(seat == NULL || LOAD_RELAXED(seat->intent) == NO_INTENT);
    if (seat != NULL && LOAD_RELAXED(seat->state) != SEAT_STOPPED)
        return seat->cache;
    if (seat == NULL && caches->seated == caches->plan.seats)
        return NULL;

    /* A thread takes a seat only with its first cache. */
    struct cache *const cache =
        seat != NULL && has_cache(seat) ? seat->cache : obtain_cache(caches);
    if (cache != NULL)
        start(caches, seat != NULL ? seat : take_seat(caches, thread), cache);
    return cache;
}

void quadpool_caches_pause_after_barrier(struct caches *caches)
{
    caches->pause = max32(caches->pause, min32(CALLS_PER_BARRIER, caches->space->units));
}

void quadpool_caches_pause(struct caches *caches, bool refused)
{
    const uint32_t calls = refused ? CALLS_PER_BARRIER : CALLS_PER_RESTART;

    if (caches_exist(caches))
        caches->pause = max32(caches->pause, min32(caches->seated > 1 ? calls : CALLS_PER_RESTART,
                                                   caches->space->units));
}
