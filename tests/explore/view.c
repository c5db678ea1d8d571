/* The pool around its placement: configuration, accounts, queues and caches. */
#include "view.h"

#include "pool/owners.h"
#include "report.h"

#include <string.h>

#define NEWEST(object) world_newest((uintptr_t)(&(object)), sizeof(object))

/* The constant fields lead the pool, and its caches. */
enum {
    POOL_CONSTANTS = offsetof(struct quadpool, older),
    CACHES_CONSTANTS = offsetof(struct caches, vacant)
};

static struct {
    char pool[POOL_CONSTANTS], caches[CACHES_CONSTANTS];
    struct space space;
} as_created[MAX_POOLS];

void view_new_pool(unsigned pool)
{
    const quadpool *const self = stage.pool[pool];

    memcpy(as_created[pool].pool, self, POOL_CONSTANTS);
    memcpy(as_created[pool].caches, &self->caches, CACHES_CONSTANTS);
    as_created[pool].space = self->space;
    stage.memory[pool] = (char *)-self->minus_memory;
    if (world_pool_at((uintptr_t)stage.memory[pool]) != pool)
        violation("disjoint-pools: pool %u hands out memory that is not its own", pool);
    if ((self->caches.tags != NULL) != ((stage.variant & CACHED) != 0))
        give_up("the pool does not have the caches that its variant names");
}

static void check_config(unsigned pool)
{
    const quadpool *const self = stage.pool[pool];
    const struct space *const space = &as_created[pool].space;

    if (memcmp(as_created[pool].pool, (const char *)self, POOL_CONSTANTS) != 0 ||
        memcmp(as_created[pool].caches, (const char *)&self->caches, CACHES_CONSTANTS) != 0 ||
        self->space.placement != space->placement || self->space.state != space->state ||
        self->space.units != space->units)
        violation("config: that of pool %u has changed", pool);
}

/* A list's member must lie in a frame that is still there, of a thread that has no other. */
static unsigned claim_stack(const void *member, unsigned *threads, const char *invariant)
{
    const unsigned id = world_thread_at((uintptr_t)member);
    const char *const lowest = id != NOBODY ? world.threads[id].stack_pointer : NULL;

    if (lowest == NULL || (const char *)member < lowest || has(*threads, id))
        violation("%s: a list has a member that belongs to no call, or has it twice", invariant);
    *threads |= 1U << id;
    return id;
}

/* ---- Queues ----------------------------------------------------------------------- */

static unsigned view_queue(const struct queue *queue, unsigned *threads, struct queued *entries)
{
    const struct waiter *previous = NULL;
    unsigned length = 0;
    unsigned woken = 0;

    for (const struct waiter *waiter = queue->first; waiter != NULL; waiter = waiter->next) {
        const unsigned id = claim_stack(waiter, threads, "wait-queue");
        const uint32_t handed = waiter->handed;

        if (waiter->previous != previous || world.threads[id].cond != (uintptr_t)&waiter->cond ||
            waiter->woken != world.threads[id].signalled)
            violation("wait-queue: the entry of thread %c is wrong", thread_name(id));
        entries[length++] = (struct queued){id, handed != NO_BLOCK ? handed : NO_OFFSET};
        woken += waiter->woken;
        previous = waiter;
    }
    if (queue->last != previous || queue->length != length || queue->woken != woken)
        violation("wait-queue: its counts are wrong");
    return length;
}

/* ---- Caches ----------------------------------------------------------------------- */

/* In pools as small as these, a class is a length. */
static void add_cached(struct view *view, uint64_t offset, unsigned cls)
{
    if (offset >= UNITS_LIMIT || !has(view->allocated, (unsigned)offset) ||
        view->length[offset] != cls || has(view->cached, (unsigned)offset))
        violation("caches: the block at unit %u is cached twice, is free, or is not of class %u",
                  (unsigned)offset, cls);
    view->cached |= units_at((unsigned)offset, 1);
}

static void view_cache(const struct caches *caches, struct cache *cache, struct view *view)
{
    const bool stopped = NEWEST(cache->state) == CACHE_STOPPED;
    uint64_t room = 0;

    for (unsigned cls = 1; cls < caches->plan.classes; cls++) {
        const struct bin *const bin = &cache->bins[cls];
        const uint64_t top = NEWEST(bin->top);

        if (top < bin->bottom || top > bin->limit || (!stopped && cache->taken[cls] != bin->bottom))
            violation("caches: the bin of class %u is out of its bounds", cls);
        room += (uint64_t)(bin->limit - bin->bottom) * cls;
        for (size_t position = cache->taken[cls]; position < top; position++)
            add_cached(view, NEWEST(*cache_slot(cache, position)), cls);
    }
    if (cache->credit != (stopped ? 0 : room))
        violation("caches: a cache's credit is not the room in its bins");
}

static void view_caches(const struct caches *caches, bool gathered, struct view *view)
{
    uint64_t credit = 0;
    unsigned attached = 0;
    unsigned depot_units = 0;

    for (unsigned index = 0; index < caches->used; index++) {
        struct cache *const cache = cache_at(caches, index);

        view_cache(caches, cache, view);
        credit += cache->credit;
        attached += NEWEST(cache->owner) != VACANT;
    }
    for (unsigned cls = 1; cls < caches->plan.classes; cls++) {
        const struct depot *const depot = &caches->depots[cls];

        for (unsigned position = depot->bottom; position < depot->top; position++) {
            add_cached(view, caches->depot_slots[position], cls);
            depot_units += cls;
        }
    }
    if (credit != caches->credit || attached != caches->attached ||
        depot_units != caches->depot_units)
        violation("caches: their totals are wrong");
    if (gathered && credit + depot_units > 0)
        violation("gathered: caches are in use while a thread waits or the pool is closed");
}

/* ---- The pool --------------------------------------------------------------------- */

static void view_at_rest(const quadpool *self, struct view *view)
{
    unsigned threads = 0;

    view->closed = self->closed;
    view->waiters = view_queue(&self->waiters.queue, &threads, view->queue);
    view->drainers = view_queue(&self->drainers, &threads, view->queue + view->waiters);

    const bool gathered = view->closed || threads != 0;
    if (gathered && view->in_flight)
        violation("gathered: a call is in flight while a thread waits or the pool is closed");
    if (self->caches.tags != NULL)
        view_caches(&self->caches, gathered, view);
}

void view_pool(unsigned pool, struct view *view)
{
    quadpool *const self = stage.pool[pool];
    unsigned flying = 0;

    *view = (struct view){0};
    check_config(pool);
    for (const struct flight *flight = self->flights; flight != NULL; flight = flight->next)
        claim_stack(flight, &flying, "in-flight");
    if ((stage.variant & ANY_BUDDY) != 0)
        view_buddy(self->space.state, self->flights, view);
    else
        view_exact(self->space.state, view);
    if (self->space.free != count_of(view->free) || self->space.blocks != count_of(view->allocated))
        violation("accounts: they do not agree with the blocks of pool %u", pool);
    if (world.holder[pool] == NOBODY)
        view_at_rest(self, view);

    /* Statistics steer nothing, and would keep apart states that differ only in their past. */
    self->counters = (struct counters){0};
    self->space.least_free = 0;
}

bool view_is_tagged_live(unsigned pool, unsigned offset, unsigned length)
{
    const uint64_t tag = NEWEST(stage.pool[pool]->caches.tags[offset]);

    if (tag != TAG_NOT_LIVE && tag != length)
        violation("tags: the block at unit %u is not of class %u", offset, (unsigned)tag);
    return tag != TAG_NOT_LIVE;
}

uint64_t view_owner(unsigned pool, unsigned offset)
{
    return stage.pool[pool]->owners->of[offset];
}

void view_swap_thread_state(struct thread_locals *locals)
{
    const struct thread_state state = quadpool_this_thread;

    quadpool_this_thread = (struct thread_state){locals->number, locals->serial, locals->cache};
    *locals = (struct thread_locals){state.number, state.serial, state.cache};
}
