/* SPDX-License-Identifier: MIT */
/* A block grows in place if it can, and else moves to a free block. Failing that it slides: it
 * first covers both its old range and the new one, which overlap, and is cut down after the copy.
 */
#include "request/resize.h"

#include "cache/limits.h"
#include "cache/refill.h"
#include "pool/alloc.h"
#include "pool/stepwise.h"

#include <string.h>

void quadpool_core_shrink(quadpool *pool, struct span block, uint32_t new_units, uint64_t thread)
{
    if (new_units == block.units)
        return;
    if (pool_has_flag(pool, QUADPOOL_SCRUB))
        quadpool_scrub_unlocked(pool, block.offset, new_units, block.units);
    block_set_length(pool, block, new_units);

    struct cache *const cache = pool_usable_cache(pool, thread);
    const struct span end = {block.offset + new_units, block.units - new_units};
    if (cache == NULL || !quadpool_cache_put_end(&pool->caches, cache, end))
        quadpool_stepwise_shrink(pool, block.offset, block.units, new_units);
    pool_end_change(pool);
}

/* The caller sees to the account. */
static void reshape(quadpool *pool, struct span from, struct span to)
{
    quadpool_space_reshape(&pool->root->space, from, to);
    quadpool_block_set_bounds(pool, from, to);
}

/* ---- As a request that can wait --------------------------------------------------- */

struct growth {
    struct compound compound;
    quadpool *pool;
    struct span block;
    struct need need;
    struct busy_block busy;
    /* Once it has been granted. The cover has no units if the block is to move. */
    struct room_to_grow room;
    uint32_t excused; /* see account_add_excused */
};

static struct growth *growth_of(const struct compound *compound)
{
    return CONTAINER_OF(compound, struct growth, compound);
}

static struct room_to_grow find_room(const struct growth *self)
{
    struct space *const space = &self->pool->root->space;
    const struct room_to_grow room = space_room_to_grow(space, self->block, &self->need);
    const uint32_t elsewhere =
        room.offset != self->block.offset ? space_locate(space, &self->need) : NO_BLOCK;

    return elsewhere != NO_BLOCK ? (struct room_to_grow){.offset = elsewhere} : room;
}

static bool growth_fits(struct compound *compound)
{
    return find_room(growth_of(compound)).offset != NO_BLOCK;
}

static bool is_move(const struct growth *self)
{
    return self->room.cover.units == 0;
}

/* What it has taken besides the block. */
static uint32_t units_taken(const struct growth *self)
{
    return is_move(self) ? self->need.units : self->room.cover.units - self->block.units;
}

static bool take_room(struct compound *compound)
{
    struct growth *const self = growth_of(compound);
    struct account *const account = &self->pool->account;

    self->room = find_room(self);
    if (self->room.offset == NO_BLOCK)
        return false;
    self->excused = account->active ? units_taken(self) - compound->total : 0;
    account_add_excused(account, units_taken(self), is_move(self), self->excused);
    if (is_move(self)) {
        self->room.offset = space_take(account->space, &self->need, NULL);
        account_mark(account, self->room.offset);
    } else {
        reshape(self->pool, self->block, self->room.cover);
        quadpool_busy_move(self->pool, &self->busy, self->room.cover.offset);
    }
    return true;
}

/* Accounts for the units that have gone back to the space, once it is one block again. */
static void settle_account(const struct growth *self, uint32_t released)
{
    account_add_excused(&self->pool->account, -released, -(uint32_t)is_move(self), -self->excused);
}

static void give_room_back(struct compound *compound)
{
    struct growth *const self = growth_of(compound);

    if (is_move(self))
        space_release(&self->pool->root->space, self->room.offset, self->need.units, NULL);
    else
        reshape(self->pool, self->room.cover, self->block);
    settle_account(self, units_taken(self));
    quadpool_busy_move(self->pool, &self->busy, self->block.offset);
}

static struct span next_of_growth(const struct compound *compound, uint32_t from)
{
    const struct growth *const self = growth_of(compound);

    if (!is_move(self) || self->room.offset < from)
        return (struct span){NO_BLOCK, 0};
    return (struct span){self->room.offset, self->need.units};
}

static void end_growth(struct compound *compound)
{
    quadpool_busy_end(growth_of(compound)->pool, &growth_of(compound)->busy);
}

static const struct compound_rules growth_rules = {growth_fits, take_room, give_room_back,
                                                   next_of_growth, end_growth};

static void scrub(const quadpool *pool, uint32_t start, uint32_t end)
{
    if (pool_has_flag(pool, QUADPOOL_SCRUB) && start < end)
        quadpool_os_scrub(address_of(pool, start), bytes_of(pool, end - start));
}

/* Without the mutex. The two ranges may overlap. */
static void copy_contents(quadpool *pool, struct span from, struct span to)
{
    const uint32_t kept = min32(from.units, to.units);

    pool_end_change(pool);
    pool->root->kin.copies++;
    pool_unlock(pool);
    memmove(address_of(pool, to.offset), address_of(pool, from.offset), bytes_of(pool, kept));
    scrub(pool, from.offset, min32(span_end(from), to.offset));
    scrub(pool, max32(from.offset, to.offset + kept), span_end(from));
    pool_lock(pool);
    pool->root->kin.copies--;
}

/* The old range goes to the placement and not to a cache, or the pool would stay over its limit. */
static void relocate(const struct growth *self)
{
    quadpool *const pool = self->pool;
    const struct span from = self->block;
    const struct span to = {self->room.offset, self->need.units};

    if (is_move(self))
        block_make_live(pool, to, owner_of(pool, from.offset));
    if (to.offset != from.offset)
        copy_contents(pool, from, to);
    if (is_move(self)) {
        block_retire(pool, from);
        space_release(&pool->root->space, from.offset, from.units, NULL);
    } else if (self->room.cover.units != to.units) {
        reshape(pool, self->room.cover, to);
    }
    settle_account(self, from.units + units_taken(self) - to.units);
}

static uint32_t units_added(struct span block, const struct request *request)
{
    return request->need.units - min32(request->need.units, block.units);
}

static NEVER_INLINE int grow_in_turn(quadpool *pool, struct span block, struct request request,
                                     uint32_t *offset)
{
    const uint32_t added = units_added(block, &request);
    /* The room may come in two pieces, or in a buddy's three partners and their smaller kin. */
    struct growth self = {.compound = {&growth_rules, added, (added + 3) / 4},
                          .pool = pool,
                          .block = block,
                          .need = request.need};

    /* What the block gives up is not free before the grant, so the wait might never end. */
    if (added == 0)
        request.keep_free = 0;
    request.compound = &self.compound;
    quadpool_busy_begin(pool, &self.busy, block.offset);

    const int error = quadpool_core_obtain(pool, &request);
    if (error == 0) {
        *offset = self.room.offset;
        relocate(&self);
    }
    end_growth(&self.compound);
    if (error == 0)
        pool_end_change(pool);
    return error;
}

/* ---- At once, with the thread's cache --------------------------------------------- */

/* The block's offset from now on, or NO_BLOCK. */
static uint32_t grow_at_once(quadpool *pool, struct span block, const struct request *request,
                             uint64_t thread)
{
    struct cache *const cache = pool_usable_cache(pool, thread);

    if (cache != NULL)
        quadpool_cache_make_way(&pool->caches, cache, block, request->need.units);

    const struct room_to_grow room = space_room_to_grow(&pool->root->space, block, &request->need);
    if (room.offset != block.offset)
        return quadpool_core_take(pool, request, owner_of(pool, block.offset), cache);
    if (units_added(block, request) > account_room(&pool->account))
        return NO_BLOCK;
    account_add(&pool->account, room.cover.units - block.units, 0);
    reshape(pool, block, room.cover);
    return block.offset;
}

int quadpool_core_grow(quadpool *pool, struct span block, const struct request *request,
                       uint64_t thread, uint32_t *offset, bool *moved)
{
    const int error = pool_admit(pool, request);

    if (error != 0)
        return error;
    if (request->keep_free == 0 && pool_make_way(pool, request)) {
        *offset = grow_at_once(pool, block, request, thread);
        if (*offset != NO_BLOCK) {
            *moved = *offset != block.offset;
            pool_end_change(pool);
            return 0;
        }
    }
    return grow_in_turn(pool, block, *request, offset);
}
