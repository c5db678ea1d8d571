/* SPDX-License-Identifier: MIT */
/* A set fits if its blocks can be taken one by one, so the way to find out is to try. Until they
 * are live, the caller's array holds their offsets. */
#include "request/set.h"

#include "base/costs.h"
#include "pool/alloc.h"
#include "pool/block.h"

struct set_request {
    struct compound compound;
    quadpool *pool;
    const struct set *set;
    struct need need;
};

uint32_t quadpool_set_units(const quadpool *pool, const struct set *set, size_t index)
{
    const size_t size = set->sizes != NULL ? set->sizes[index] : set->size;

    if (size > pool->max_block || set->alignment > pool->max_block)
        return 0;

    /* Only an odd min_block makes the stride longer than the alignment. */
    const size_t rounded = (size_t)round_up(size + (size == 0), set->alignment);
    const size_t stride = set->alignment >> pool->shift;
    if (rounded > pool->max_block || stride > pool->max_block / pool->min_block)
        return 0;
    return space_round(&pool->space, max32(units_of(pool, rounded), (uint32_t)stride));
}

static struct set_request *request_of(const struct compound *compound)
{
    return CONTAINER_OF(compound, struct set_request, compound);
}

static struct span member(const struct set_request *self, size_t index)
{
    COUNT(steps);
    return (struct span){(uint32_t)(uintptr_t)self->set->blocks[index],
                         quadpool_set_units(self->pool, self->set, index)};
}

static void release_first(const struct set_request *self, size_t count)
{
    while (count-- > 0) {
        const struct span block = member(self, count);

        space_release(&self->pool->root->space, block.offset, block.units, NULL);
    }
}

/* A trial leaves no trace: not in the peak, the used pages or the record of what has been freed. */
static bool try_set(const struct set_request *self, bool keep)
{
    struct space *const space = &self->pool->root->space;
    const uint32_t least_free = space->least_free;
    const struct span gain = space->gain;
    struct need need = self->need;
    size_t taken = 0;

    if (self->compound.total > space->free)
        return false;
    for (need.blank = true; taken < self->set->count; taken++) {
        need.units = quadpool_set_units(self->pool, self->set, taken);

        const uint32_t offset = space_take(space, &need, NULL);
        if (offset == NO_BLOCK)
            break;
        self->set->blocks[taken] = (void *)(uintptr_t)offset;
    }
    if (!keep || taken < self->set->count) {
        release_first(self, taken);
        space->least_free = least_free;
        space->gain = gain;
    }
    return taken == self->set->count;
}

static bool set_fits(struct compound *compound)
{
    return try_set(request_of(compound), false);
}

static bool take_set(struct compound *compound)
{
    const struct set_request *const self = request_of(compound);
    struct account *const account = &self->pool->account;

    if (!try_set(self, true))
        return false;
    for (size_t index = 0; account->active && index < self->set->count; index++)
        account_charge(account, member(self, index));
    return true;
}

static void give_set_back(struct compound *compound)
{
    const struct set_request *const self = request_of(compound);

    release_first(self, self->set->count);
    account_add(&self->pool->account, -compound->total, -(uint32_t)self->set->count);
}

static struct span next_of_set(const struct compound *compound, uint32_t from)
{
    const struct set_request *const self = request_of(compound);
    struct span next = {NO_BLOCK, 0};

    for (size_t index = 0; index < self->set->count; index++) {
        const struct span block = member(self, index);

        if (block.offset >= from && block.offset < next.offset)
            next = block;
    }
    return next;
}

static void clear_set(struct compound *compound)
{
    const struct set *const set = request_of(compound)->set;

    for (size_t index = 0; index < set->count; index++)
        set->blocks[index] = NULL;
}

static const struct compound_rules set_rules = {set_fits, take_set, give_set_back, next_of_set,
                                                clear_set};

int quadpool_core_alloc_set(quadpool *pool, const struct set *set, struct request request,
                            uint32_t total, uint64_t thread)
{
    struct set_request self = {{&set_rules, total, request.need.units}, pool, set, request.need};

    request.compound = &self.compound;

    const int error = quadpool_core_obtain(pool, &request);
    if (error != 0) {
        clear_set(&self.compound);
        return error;
    }
    for (size_t index = 0; index < set->count; index++) {
        const struct span block = member(&self, index);

        pages_use(&pool->root->space.pages, block);
        block_make_live(pool, block, thread);
        set->blocks[index] = address_of(pool, block.offset);
    }
    pool_end_change(pool);
    return 0;
}
