/* SPDX-License-Identifier: MIT */
/* Who owns which cache, and taking their blocks back. The caller holds the pool's mutex.
 *
 * Invariant: a cache without credit is stopped or has no room, so its owner can complete no push
 * or pop. Only caches with credit need taking back. */
#include "cache/cache.h"

/* A barrier costs as much as a few hundred uncached calls. */
enum { PAUSE_CALLS = 2048 };

static void release_slots(struct caches *caches, struct cache *cache, uint32_t from, uint32_t to)
{
    for (uint32_t position = from; position < to; position++)
        cache_release(caches, LOAD_RELAXED(*cache_slot(cache, position)));
}

static void revoke_credit(struct caches *caches, struct cache *cache)
{
    caches->credit -= cache->credit;
    cache->credit = 0;
}

/* Frees what no taker has, and starts the cache afresh. Only its owner may. */
static void reset(struct caches *caches, struct cache *cache)
{
    for (uint32_t cls = 0; cls < caches->plan.classes; cls++) {
        struct bin *const bin = &cache->bins[cls];

        if (bin->limit == bin->bottom)
            continue;
        release_slots(caches, cache, cache->taken[cls], LOAD_RELAXED(bin->top));
        STORE_RELAXED(bin->top, bin->bottom);
        bin->limit = cache->taken[cls] = bin->bottom;
    }
    revoke_credit(caches, cache);
    cache->mixed = false;
    STORE_RELAXED(cache->state, caches->running);
}

bool quadpool_cache_settle(struct caches *caches, struct cache *cache, size_t cls)
{
    const bool kept = cache->taken[cls] <= LOAD_RELAXED(cache->bins[cls].top);

    reset(caches, cache);
    return kept;
}

/* ---- Attaching and leaving -------------------------------------------------------- */

static struct cache *_Atomic *bucket_of(const struct caches *caches, uint64_t thread)
{
    return &caches->table[cache_bucket(caches, thread)];
}

/* Threads follow these links without the mutex. */
static void set_link(struct cache *_Atomic *link, struct cache *cache)
{
    atomic_store_explicit(link, cache, memory_order_release);
}

static struct cache *first_use(struct caches *caches)
{
    struct cache *const cache = cache_at(caches, caches->used++);
    uint16_t position = sizeof *cache / sizeof(uint32_t);

    for (uint32_t cls = 0; cls < caches->plan.classes; cls++) {
        struct bin *const bin = &cache->bins[cls];

        STORE_RELAXED(bin->top, position);
        bin->bottom = bin->limit = cache->taken[cls] = position;
        position += (uint16_t)quadpool_cache_depth(&caches->plan, cls);
    }
    return cache;
}

static struct cache *attach(struct caches *caches, uint64_t thread)
{
    struct cache *_Atomic *const bucket = bucket_of(caches, thread);
    struct cache *cache = caches->vacant;

    if (cache != caches->nobody)
        caches->vacant = LOAD_RELAXED(cache->next);
    else
        cache = first_use(caches);
    caches->attached++;
    STORE_RELAXED(cache->owner, thread);
    set_link(&cache->next, LOAD_RELAXED(*bucket));
    set_link(bucket, cache);
    return cache;
}

static void detach(struct caches *caches, struct cache *cache)
{
    struct cache *_Atomic *link = bucket_of(caches, LOAD_RELAXED(cache->owner));

    reset(caches, cache);
    while (LOAD_RELAXED(*link) != cache)
        link = &LOAD_RELAXED(*link)->next;
    set_link(link, LOAD_RELAXED(cache->next));
    STORE_RELAXED(cache->owner, VACANT);
    set_link(&cache->next, caches->vacant);
    caches->vacant = cache;
    caches->attached--;
}

struct cache *quadpool_cache_enter(struct caches *caches, uint64_t thread)
{
    if (caches->pause > 0) {
        caches->pause--;
        return NULL;
    }

    struct cache *cache = cache_find(caches, thread);
    if (cache == NULL) {
        if (caches->attached == caches->plan.count)
            return NULL;
        cache = attach(caches, thread);
    }
    if (LOAD_RELAXED(cache->state) != caches->running)
        reset(caches, cache);
    return cache;
}

void quadpool_cache_leave(struct caches *caches, uint64_t thread)
{
    struct cache *const cache = caches_exist(caches) ? cache_find(caches, thread) : NULL;

    if (cache != NULL)
        detach(caches, cache);
}

/* ---- Taking back ------------------------------------------------------------------ */

/* Returns whether another thread's cache was stopped. The caller's own is just emptied. */
static bool stop_caches(struct caches *caches, uint64_t thread)
{
    bool stopped = false;

    for (uint32_t index = 0; index < caches->used; index++) {
        struct cache *const cache = cache_at(caches, index);

        if (cache->credit == 0)
            continue;
        if (LOAD_RELAXED(cache->owner) == thread) {
            reset(caches, cache);
        } else {
            atomic_store(&cache->state, CACHE_STOPPED);
            stopped = true;
        }
    }
    return stopped;
}

/* Caches that are not stopped have no credit, and their owners must take the mutex to get any. */
static void go_over_to_fences(struct caches *caches)
{
    caches->running = CACHE_FENCED;
    for (uint32_t index = 0; index < caches->used; index++)
        if (LOAD_RELAXED(cache_at(caches, index)->state) == CACHE_RUNNING)
            STORE_RELAXED(cache_at(caches, index)->state, CACHE_FENCED);
}

static void take_stopped(struct caches *caches, struct cache *cache)
{
    for (uint32_t cls = 0; cls < caches->plan.classes; cls++) {
        struct bin *const bin = &cache->bins[cls];

        if (bin->limit == bin->bottom)
            continue;
        cache->taken[cls] = (uint16_t)atomic_load(&bin->top);
        release_slots(caches, cache, bin->bottom, cache->taken[cls]);
    }
    revoke_credit(caches, cache);
}

static void empty_depots(struct caches *caches)
{
    for (uint32_t cls = 0; cls < caches->plan.classes; cls++) {
        struct depot *const depot = &caches->depots[cls];

        while (depot->top > depot->bottom)
            cache_release(caches, caches->depot_slots[--depot->top]);
    }
    caches->depot_units = 0;
}

bool quadpool_caches_take_back(struct caches *caches, uint64_t thread)
{
    const bool in_use = caches_in_use(caches);

    if (caches->credit > 0 && stop_caches(caches, thread)) {
        if (caches->running == CACHE_RUNNING && !quadpool_os_barrier())
            go_over_to_fences(caches);
        for (uint32_t index = 0; index < caches->used; index++)
            if (cache_at(caches, index)->credit > 0)
                take_stopped(caches, cache_at(caches, index));
    }
    if (caches->depot_units > 0)
        empty_depots(caches);
    return in_use;
}

void quadpool_caches_pause(struct caches *caches)
{
    if (caches_exist(caches))
        caches->pause = min32(PAUSE_CALLS, caches->space->units);
}

/* ---- Destroy and fork ------------------------------------------------------------- */

bool quadpool_caches_busy(const struct caches *caches)
{
    for (uint32_t index = 0; index < caches->used; index++)
        if (atomic_load_explicit(&cache_at(caches, index)->busy, memory_order_acquire))
            return true;
    return false;
}

/* An owner that vanished in a push or a pop left its block in the first slot that was not taken.
 * The slot may instead be stale; but every other allocated block is now tagged as live. */
static void free_blocks_in_transit(struct caches *caches, struct cache *cache)
{
    for (uint32_t cls = 0; cls < caches->plan.classes; cls++) {
        struct bin *const bin = &cache->bins[cls];

        if (cache->taken[cls] < bin->limit) {
            const uint32_t offset = LOAD_RELAXED(*cache_slot(cache, cache->taken[cls]));

            if (!tag_is_live(LOAD_RELAXED(caches->tags[offset])))
                cache_release(caches, offset);
        }
        STORE_RELAXED(bin->top, cache->taken[cls]);
    }
}

void quadpool_caches_forget_others(struct caches *caches, uint64_t thread)
{
    for (uint32_t index = 0; index < caches->used; index++) {
        struct cache *const cache = cache_at(caches, index);
        const uint64_t owner = LOAD_RELAXED(cache->owner);

        if (owner != VACANT && owner != thread) {
            free_blocks_in_transit(caches, cache);
            STORE_RELAXED(cache->busy, false);
            detach(caches, cache);
        }
    }
}
