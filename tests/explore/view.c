/* The pool around its placement: configuration, accounts and queues. */
#include "view.h"

#include "coverage.h"
#include "pool/owners.h"
#include "report.h"

#include <string.h>

/* The constant fields lead the pool, and its caches. */
enum {
    POOL_CONSTANTS = offsetof(struct quadpool, older),
    CACHES_CONSTANTS = offsetof(struct caches, reach)
};

static struct {
    char pool[POOL_CONSTANTS], caches[CACHES_CONSTANTS];
    struct space space;
} as_created[MAX_POOLS];

static uint16_t mark_of[MAX_MEMBERS];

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

void view_new_family(void)
{
    for (unsigned member = 0; member < stage.members; member++)
        mark_of[member] = stage.member[member]->account.mark;
}

quadpool *view_find_member(unsigned pool, unsigned member)
{
    if (member == ROOT)
        return stage.pool[pool];
    return world.deallocated[member] ? NULL : stage.member[member];
}

unsigned view_member(unsigned offset)
{
    const mark_cell *const marks = stage.member[ROOT]->account.marks;

    if (stage.members == 1)
        return ROOT;
    for (unsigned member = 0; member < stage.members; member++)
        if (world_newest((uintptr_t)&marks[offset], sizeof *marks) == mark_of[member])
            return member;
    violation("marks: the block at unit %u is of no pool", offset);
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
unsigned view_claim_stack(const void *member, unsigned *threads, const char *invariant)
{
    const unsigned id = world_thread_at((uintptr_t)member);
    const char *const lowest = id != NOBODY ? world.threads[id].stack_pointer : NULL;

    if (lowest == NULL || (const char *)member < lowest || has_thread(*threads, id))
        violation("%s: a list has a member that belongs to no call, or has it twice", invariant);
    *threads |= 1U << id;
    return id;
}

/* ---- The pool --------------------------------------------------------------------- */

/* Returns how many blocks the accounts have yet to hear of. */
static uint32_t view_at_rest(unsigned pool, struct view *view)
{
    quadpool *const self = stage.pool[pool];
    bool remembers = false;

    /* What has been freed matters only to a class that remembers a search. */
    FOR_EACH_CLASS (root, &self->waiters.queue)
        remembers |= root->head.unfit != UINT32_MAX;
    if (!remembers)
        self->space.gain = (struct span){0};

    view->closed = self->closed;
    view->cordoned = self->trim.cordon.units != 0;
    if (!has_all(&view->free, self->trim.cordon.offset, self->trim.cordon.units))
        violation("cordon: memory is taken while a trim gives it back");
    if (self->trim.held_up > 0)
        coverage_note(HELD_UP);
    view->waiters = view_queue(&self->waiters.queue, pool, false, view->queue);
    view->drainers = view_queue(&self->drainers, pool, true, view->queue + view->waiters);

    const bool gathered =
        view->closed || view->waiters + view->drainers > 0 || self->trim.calls > 0;
    if (gathered && view->in_flight)
        violation("gathered: a call is in flight while a thread waits or the pool is closed");
    if (self->caches.tags == NULL)
        return 0;

    /* Under limits, a cache may run beside a waiter that its blocks could not help. */
    const bool stopped = view->closed || view->drainers > 0 || self->trim.calls > 0 ||
                         (view->waiters > 0 && !stage.has_limits);
    return view_caches(pool, stopped, view);
}

/* Statistics steer nothing, and would keep apart states that differ only in their past. */
static void erase_statistics(unsigned pool)
{
    stage.pool[pool]->space.least_free = 0;
    for (unsigned member = 0; member < stage.members; member++) {
        quadpool *const self = view_find_member(pool, member);

        if (self != NULL) {
            self->counters = (struct counters){0};
            self->account.peak = self->account.units;
        }
    }
}

void view_pool(unsigned pool, struct view *view)
{
    quadpool *const self = stage.pool[pool];
    unsigned flying = 0;

    memset(view, 0, offsetof(struct view, allocated.length));
    check_config(pool);
    for (const struct flight *flight = self->flights; flight != NULL; flight = flight->next)
        view_claim_stack(flight, &flying, "in-flight");
    if ((stage.variant & ANY_BUDDY) != 0)
        view_buddy(self->space.state, self->flights, view);
    else
        view_exact(self->space.state, self->space.unmerged, view);

    const uint32_t cut = world.holder[pool] == NOBODY ? view_at_rest(pool, view) : 0;
    if (self->space.free != count_of(&view->free) ||
        (view->knows_blocks && self->space.blocks + cut != count_of(&view->allocated.starts)))
        violation("accounts: they do not agree with the blocks of pool %u", pool);
    erase_statistics(pool);
}

bool view_cordon_is_lifted(unsigned pool, bool for_trim)
{
    const struct trimming *const trim = &stage.pool[pool]->trim;

    return trim->cordon.units == 0 && (!for_trim || trim->held_up == 0);
}

uint64_t view_owner(unsigned pool, unsigned offset)
{
    return stage.pool[pool]->owners->of[offset];
}

void view_swap_thread_state(struct thread_locals *locals)
{
    const struct thread_state state = quadpool_this_thread;

    _Static_assert(sizeof state == sizeof *locals, "every field is exchanged");
    quadpool_this_thread =
        (struct thread_state){locals->number, locals->serial, locals->alloc_serial,
                              locals->seat,   locals->cache,  locals->reclaiming != 0};
    *locals = (struct thread_locals){state.number, state.serial, state.alloc_serial,
                                     state.seat,   state.cache,  state.reclaiming};
}
