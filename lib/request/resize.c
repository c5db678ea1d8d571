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

static void reshape(quadpool *pool, struct span from, struct span to)
{
    quadpool_space_reshape(&pool->space, from, to);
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
};

static struct growth *growth_of(const struct compound *compound)
{
    return CONTAINER_OF(compound, struct growth, compound);
}

static struct room_to_grow find_room(const struct growth *self)
{
    struct space *const space = &self->pool->space;
    const struct room_to_grow room = space_room_to_grow(space, self->block, &self->need);
    const uint32_t elsewhere =
        room.offset != self->block.offset ? space_locate(space, &self->need) : NO_BLOCK;

    return elsewhere != NO_BLOCK ? (struct room_to_grow){.offset = elsewhere} : room;
}

static bool growth_fits(struct compound *compound)
{
    return find_room(growth_of(compound)).offset != NO_BLOCK;
}

static bool take_room(struct compound *compound)
{
    struct growth *const self = growth_of(compound);

    self->room = find_room(self);
    if (self->room.offset == NO_BLOCK)
        return false;
    if (self->room.cover.units == 0) {
        self->room.offset = space_take(&self->pool->space, &self->need, NULL);
    } else {
        reshape(self->pool, self->block, self->room.cover);
        quadpool_busy_move(self->pool, &self->busy, self->room.cover.offset);
    }
    return true;
}

static void give_room_back(struct compound *compound)
{
    struct growth *const self = growth_of(compound);

    if (self->room.cover.units == 0)
        space_release(&self->pool->space, self->room.offset, self->need.units, NULL);
    else
        reshape(self->pool, self->room.cover, self->block);
    quadpool_busy_move(self->pool, &self->busy, self->block.offset);
}

static struct span next_of_growth(const struct compound *compound, uint32_t from)
{
    const struct growth *const self = growth_of(compound);

    if (self->room.cover.units != 0 || self->room.offset < from)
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

/* Copies without the mutex. */
static void slide(const struct growth *self)
{
    quadpool *const pool = self->pool;
    const struct span from = self->block;
    const struct span to = {self->room.offset, self->need.units};
    const uint32_t kept = min32(from.units, to.units);

    pool_end_change(pool);
    pool_unlock(pool);
    memmove(address_of(pool, to.offset), address_of(pool, from.offset), bytes_of(pool, kept));
    scrub(pool, from.offset, min32(span_end(from), to.offset));
    scrub(pool, max32(from.offset, to.offset + kept), span_end(from));
    pool_lock(pool);
    if (self->room.cover.units != to.units)
        reshape(pool, self->room.cover, to);
}

static NEVER_INLINE int grow_in_turn(quadpool *pool, struct span block, struct request request,
                                     uint32_t *offset, bool *moved)
{
    const uint32_t added = request.need.units - min32(request.need.units, block.units);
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
        *moved = self.room.cover.units == 0;
        if (*moved)
            block_make_live(pool, (struct span){*offset, self.need.units},
                            owner_of(pool, block.offset));
        else if (*offset != block.offset)
            slide(&self);
        pool_end_change(pool);
    }
    end_growth(&self.compound);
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

    const struct room_to_grow room = space_room_to_grow(&pool->space, block, &request->need);
    if (room.offset != block.offset)
        return quadpool_core_take(pool, request, owner_of(pool, block.offset), cache);
    reshape(pool, block, room.cover);
    return block.offset;
}

int quadpool_core_grow(quadpool *pool, struct span block, const struct request *request,
                       uint64_t thread, uint32_t *offset, bool *moved)
{
    if (pool->closed)
        return ECANCELED;
    if (request->keep_free == 0 && !pool_has_waiters(pool)) {
        *offset = grow_at_once(pool, block, request, thread);
        *moved = *offset != block.offset;
        if (*offset != NO_BLOCK) {
            pool_end_change(pool);
            return 0;
        }
    }
    return grow_in_turn(pool, block, *request, offset, moved);
}
