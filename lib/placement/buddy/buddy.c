/* SPDX-License-Identifier: MIT */
/* The quad buddy: a row of roots, each of which splits into four, and so on down to one unit.
 *
 * Every change to the tree is one of eight steps, and the invariants hold after each. tree.h has
 * the layout; proof/buddy/ has the invariants and the contracts that `make prove` checks. */
#include "placement/buddy/buddy.h"

#include "placement/buddy/check.h"
#include "placement/buddy/dimensions.h"
#include "placement/buddy/idle.h"
#include "placement/buddy/search.h"
#include "placement/buddy/tree.h"

/* The steps. */

/* Sets the states of four partners, which are not roots. */
static inline void set_partners(const struct buddy *buddy, uint32_t four, int8_t first_three,
                                int8_t last)
{
    int8_t *cells = buddy->cells + four;

    cells[0] = first_three;
    cells[1] = first_three;
    cells[2] = first_three;
    cells[3] = last;
}

/* Takes hold of the greatest FREE node below limit, and returns it or NO_BLOCK. */
static inline uint32_t claim(struct buddy *buddy, uint32_t limit)
{
    const uint32_t node = list_last_below(&buddy->list, limit);

    if (node != NO_BLOCK) {
        list_remove_found(&buddy->list, node);
        buddy_set_state(buddy, node, NODE_ALLOCATING);
    }
    return node;
}

/* Moves the hold to the child at the node's own offset, so the four are not all FREE. */
static inline uint32_t split(const struct buddy *buddy, uint32_t node)
{
    const uint32_t children = buddy_children(buddy, node);

    buddy_set_state(buddy, node, NODE_DIVIDED);
    set_partners(buddy, children, NODE_FREE, NODE_ALLOCATING);
    list_add(&buddy->list, children, 3);
    return children + 3;
}

static inline void grant(const struct buddy *buddy, uint32_t node)
{
    buddy_set_state(buddy, node, NODE_ALLOCATED);
}

static inline void retake(const struct buddy *buddy, uint32_t node)
{
    buddy_set_state(buddy, node, NODE_ALLOCATING);
}

static inline void release(const struct buddy *buddy, uint32_t node)
{
    buddy_set_state(buddy, node, NODE_FREEING);
}

/* Moves the hold to the parent. */
static inline uint32_t merge(const struct buddy *buddy, uint32_t node)
{
    const uint32_t parent = buddy_parent(buddy, node);
    const uint32_t children = buddy_children(buddy, parent);

    buddy_set_state(buddy, parent, NODE_FREEING);
    set_partners(buddy, children, NODE_NOEXIST, NODE_NOEXIST);
    list_remove(&buddy->list, children, BUDDY_FANOUT);
    return parent;
}

static inline void settle(const struct buddy *buddy, uint32_t node)
{
    buddy_set_state(buddy, node, NODE_FREE);
    list_add(&buddy->list, node, 1);
}

/* Ends a block's growth: it has been released and merged, and its holder keeps the ancestor. */
static inline void keep(const struct buddy *buddy, uint32_t node)
{
    buddy_set_state(buddy, node, NODE_ALLOCATED);
}

/* Runs of steps. */

/* Splits an ALLOCATING node down to the target level, and returns the node granted. */
static inline uint32_t finish_allocating(const struct buddy *buddy, uint32_t node, uint32_t level,
                                         uint32_t target)
{
    /*@ loop invariant SOUND(buddy) && SPLITTING(buddy, node, level) && level <= target;
        loop assigns node, level, CELLS(buddy), WORDS(&buddy->list);
        loop variant target - level; */
    for (; level < target; level++)
        node = split(buddy, node);
    grant(buddy, node);
    return node;
}

static inline void finish_freeing(const struct buddy *buddy, uint32_t node)
{
    /*@ loop invariant SOUND(buddy) && MERGING(buddy, node);
        loop assigns node, CELLS(buddy), WORDS(&buddy->list);
        loop variant node; */
    while (can_merge(buddy, node))
        node = merge(buddy, node);
    settle(buddy, node);
}

/* Grows an ALLOCATED node by up to so many levels, while its partners are FREE. */
static inline uint32_t grow(const struct buddy *buddy, uint32_t node, uint32_t levels)
{
    release(buddy, node);
    /*@ loop invariant SOUND(buddy) && MERGING(buddy, node) && GROWN(buddy, node, levels);
        loop assigns node, levels, CELLS(buddy), WORDS(&buddy->list);
        loop variant levels; */
    for (; levels > 0 && can_merge(buddy, node); levels--)
        node = merge(buddy, node);
    keep(buddy, node);
    return node;
}

static inline void hold(struct flight *flight, uint32_t node, uint32_t level, uint32_t target)
{
    flight->node = node;
    flight->level = level;
    flight->target = target;
}

static void buddy_step(void *self, struct flight *flight)
{
    const struct buddy *buddy = self;
    const uint32_t node = flight->node;
    const uint32_t level = flight->level;
    const uint32_t target = flight->target;

    if (buddy_state(buddy, node) == NODE_ALLOCATING) {
        if (level < target) {
            hold(flight, split(buddy, node), level + 1, target);
        } else {
            grant(buddy, node);
            hold(flight, NO_BLOCK, level, target);
        }
    } else if (can_merge(buddy, node)) {
        hold(flight, merge(buddy, node), level - 1, target);
    } else {
        settle(buddy, node);
        hold(flight, NO_BLOCK, level, target);
    }
}

/* Lengths and levels. */

/* The level of a node that is no deeper than the given level. */
static inline uint32_t level_of(const struct buddy *buddy, uint32_t node, uint32_t level)
{
    /*@ loop invariant level <= \at(level, Pre) && node < buddy->first[level + 1];
        loop assigns level;
        loop variant level; */
    while (node < buddy->first[level])
        level--;
    return level;
}

/* A block is aligned to its own length, so an aligned request takes one as long as its stride. */
static inline uint32_t claim_level(const struct buddy *buddy, const struct need *need)
{
    return level_for(buddy, need->stride > need->units ? need->stride : need->units);
}

static inline uint32_t next_to_claim(const struct buddy *buddy, uint32_t deepest)
{
    return list_last_below(&buddy->list, buddy->first[deepest + 1]);
}

/* The block that covers an offset. Most blocks are small, so climb from the leaf. */
static inline struct buddy_block block_over(const struct buddy *buddy, uint32_t offset)
{
    uint32_t level = buddy->depth;
    uint32_t node = buddy_node_at(buddy, offset, level);

    /*@ loop invariant CLIMBING(buddy, offset, node, level);
        loop assigns node, level;
        loop variant level; */
    while (buddy_state(buddy, node) == NODE_NOEXIST) {
        node = buddy_parent(buddy, node);
        level--;
    }
    /*@ ghost ancestors_are_divided(buddy, offset, level); */
    return (struct buddy_block){.level = level, .state = buddy_state(buddy, node)};
}

/* The placement. */

/* Puts every node, and the limit past the last, at one height of the list's tree. */
static uint32_t list_base_for(uint32_t roots, uint32_t nodes)
{
    uint32_t power = LIST_FANOUT;
    const uint32_t padding = BUDDY_FANOUT - 1 - (roots - 1) % BUDDY_FANOUT;

    /*@ loop invariant is_power_of_64(power) && power <= base_power(padding + nodes);
        loop assigns power;
        loop variant UINT32_MAX - power; */
    while ((power + padding + nodes) / LIST_FANOUT >= power)
        power *= LIST_FANOUT;
    return power + padding;
}

/* Fills in all but the two pointers. */
static void lay_out(struct buddy *buddy, struct geometry geometry)
{
    const uint32_t depth = order_of(geometry.root_units);
    const uint32_t roots = geometry.units / geometry.root_units;
    uint32_t nodes = 0;

    buddy->first[0] = 0;
    /*@ loop invariant level <= depth + 1 && levels(buddy, roots, level);
        loop invariant nodes == buddy->first[level] && 3 * nodes + roots == scaled(roots, level);
        loop assigns level, nodes, buddy->first[1 .. depth + 1];
        loop variant depth + 1 - level; */
    for (uint32_t level = 0; level <= depth; level++) {
        nodes = roots + BUDDY_FANOUT * nodes;
        buddy->first[level + 1] = nodes;
    }

    const uint32_t base = list_base_for(roots, nodes);

    buddy->list.untouched = roots;
    buddy->list.base = base;
    buddy->list.word_count = (base + nodes) / LIST_FANOUT + 1;
    buddy->roots = roots;
    buddy->depth = depth;
    buddy->geometry = geometry;
}

static uint64_t buddy_size(struct geometry geometry)
{
    struct buddy buddy;

    lay_out(&buddy, geometry);
    return sizeof buddy + (uint64_t)buddy.list.word_count * sizeof(uint64_t) +
           buddy.first[buddy.depth + 1];
}

static void buddy_init(void *self, struct geometry geometry)
{
    struct buddy *buddy = self;

    lay_out(buddy, geometry);
    buddy->list.words = (uint64_t *)(buddy + 1);
    buddy->cells = (int8_t *)(buddy->list.words + buddy->list.word_count);
    /*@ ghost zeroes_are_sound(buddy); */
}

static uint32_t buddy_round(uint32_t units)
{
    const uint32_t order = order_of(units);

    return order > BUDDY_MAX_DEPTH ? UINT32_MAX : UINT32_C(1) << (2 * order);
}

static bool buddy_possible(const void *self, const struct need *need)
{
    const struct buddy *buddy = self;
    const uint32_t root_units = buddy->geometry.root_units;

    return need->phase == 0 && need->stride <= root_units && need->units <= root_units;
}

static uint32_t buddy_locate(const void *self, const struct need *need)
{
    const struct buddy *buddy = self;
    const uint32_t deepest = claim_level(buddy, need);
    const uint32_t node = next_to_claim(buddy, deepest);

    return node != NO_BLOCK ? buddy_offset(buddy, node, level_of(buddy, node, deepest)) : NO_BLOCK;
}

static uint32_t buddy_take(void *self, const struct need *need, struct flight *flight)
{
    struct buddy *buddy = self;
    const uint32_t target = level_for(buddy, need->units);
    const uint32_t deepest = claim_level(buddy, need);
    const uint32_t node = claim(buddy, buddy->first[deepest + 1]);

    if (node == NO_BLOCK)
        return NO_BLOCK;

    const uint32_t level = level_of(buddy, node, deepest);
    const uint32_t offset = buddy_offset(buddy, node, level);

    if (flight)
        hold(flight, node, level, target);
    else
        finish_allocating(buddy, node, level, target);
    return offset;
}

static void buddy_take_at(void *self, struct span block)
{
    struct buddy *buddy = self;
    const uint32_t target = level_for(buddy, block.units);
    const uint32_t level = block_over(buddy, block.offset).level;
    const uint32_t node = claim(buddy, buddy_node_at(buddy, block.offset, level) + 1);

    finish_allocating(buddy, node, level, target);
}

static uint32_t buddy_take_many(void *self, uint32_t units, uint32_t count, uint32_t *offsets)
{
    struct buddy *buddy = self;
    const uint32_t target = level_for(buddy, units);
    uint32_t limit = buddy->first[target + 1];
    uint32_t taken = 0;

    /*@ loop invariant CONFIG_STANDS(target) && LEVELS(buddy);
        loop invariant SOUND(buddy) && taken <= count && TAKING(buddy, target, limit);
        loop invariant ONLY_GRANTS;
        loop assigns taken, limit, offsets[0 .. count - 1], STORE(buddy);
        loop variant count - taken; */
    for (; taken < count; taken++) {
        const uint32_t node = claim(buddy, limit);

        if (node == NO_BLOCK)
            break;
        /* Nothing of this level is FREE above the node granted: search on from there. */
        limit = finish_allocating(buddy, node, level_of(buddy, node, target), target);

        const uint32_t offset = buddy_offset(buddy, limit, target);

        /*@ assert ONLY_GRANTS; */
        /*@ assert NAMES_GRANTED(buddy, offset, target, limit); */
        offsets[taken] = offset;
    }
    return taken;
}

static void buddy_release(void *self, uint32_t offset, uint32_t units, struct flight *flight)
{
    const struct buddy *buddy = self;
    const uint32_t level = level_for(buddy, units);
    const uint32_t node = buddy_node_at(buddy, offset, level);

    release(buddy, node);
    if (flight)
        hold(flight, node, level, level);
    else
        finish_freeing(buddy, node);
}

static bool buddy_resize(void *self, uint32_t offset, uint32_t units, uint32_t new_units,
                         struct flight *flight)
{
    if (new_units >= units)
        return new_units == units;

    const struct buddy *buddy = self;
    const uint32_t level = level_for(buddy, units);
    const uint32_t target = level_for(buddy, new_units);
    const uint32_t node = buddy_node_at(buddy, offset, level);

    retake(buddy, node);
    if (flight)
        hold(flight, node, level, target);
    else
        finish_allocating(buddy, node, level, target);
    return true;
}

static void buddy_reshape(void *self, struct span from, struct span to)
{
    const struct buddy *buddy = self;
    const uint32_t level = level_for(buddy, from.units);

    grow(buddy, buddy_node_at(buddy, from.offset, level), level - level_for(buddy, to.units));
}

static uint32_t buddy_length(const void *self, uint32_t offset)
{
    const struct buddy *buddy = self;
    const struct buddy_block block = block_over(buddy, offset);
    const uint32_t units = buddy_units(buddy, block.level);

    return block.state == NODE_ALLOCATED && offset % units == 0 ? units : 0;
}

static uint32_t buddy_largest_free(const void *self)
{
    const struct buddy *buddy = self;

    /*@ loop invariant level <= buddy->depth + 1 && NONE_FREE(buddy, 0, buddy->first[level]);
        loop assigns level;
        loop variant buddy->depth + 1 - level; */
    for (uint32_t level = 0; level <= buddy->depth; level++) {
        if (next_to_claim(buddy, level) != NO_BLOCK)
            return buddy_units(buddy, level);
    }
    return 0;
}

static struct extent buddy_block_at(const void *self, uint32_t offset)
{
    const struct buddy *buddy = self;
    const struct buddy_block block = block_over(buddy, offset);

    return (struct extent){
        .units = buddy_units(buddy, block.level),
        .allocated = block.state == NODE_ALLOCATED || block.state == NODE_ALLOCATING,
        .level = block.level,
        .index = offset >> buddy_shift(buddy, block.level),
    };
}

static uint32_t buddy_free_from(const void *self, uint32_t offset)
{
    const struct buddy *buddy = self;
    const struct buddy_block block = block_over(buddy, offset);
    const uint32_t units = buddy_units(buddy, block.level);

    return block.state == NODE_FREE ? units - offset % units : 0;
}

const struct placement quadpool_buddy_placement = {
    .rounds = true,
    .parts = BUDDY_FANOUT,
    .complete = quadpool_buddy_complete,
    .size = buddy_size,
    .init = buddy_init,
    .round = buddy_round,
    .possible = buddy_possible,
    .locate = buddy_locate,
    .take = buddy_take,
    .seek = quadpool_buddy_seek,
    .take_at = buddy_take_at,
    .take_many = buddy_take_many,
    .release = buddy_release,
    .resize = buddy_resize,
    .room_to_grow = quadpool_buddy_room_to_grow,
    .reshape = buddy_reshape,
    .step = buddy_step,
    .length = buddy_length,
    .largest_free = buddy_largest_free,
    .block_at = buddy_block_at,
    .free_from = buddy_free_from,
    .free_before = quadpool_buddy_free_before,
    .idle_parts = quadpool_buddy_idle_parts,
    .check = quadpool_buddy_check,
};
