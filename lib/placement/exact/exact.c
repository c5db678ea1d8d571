/* SPDX-License-Identifier: MIT */
/* Exact placement: address-ordered first fit, with nothing stored in the blocks.
 *
 * Invariants: the blocks tile the pool (partition); no two free blocks touch (no-free-neighbours);
 * the far ends in the words and the lengths in the tree agree with the bits (summaries). */
#include "placement/exact/exact.h"

#include "placement/exact/dimensions.h"

struct range {
    uint32_t start, end;
};

/* ---- Reading and marking block boundaries ----------------------------------------- */

static uint64_t bit_of(uint32_t offset)
{
    return UINT64_C(1) << offset % WORD_UNITS;
}

static bool is_hole(const struct exact *exact, uint32_t offset)
{
    return (exact->words[offset / WORD_UNITS].holes & bit_of(offset)) != 0;
}

/* Of any block but the tail. */
static uint32_t end_of(const struct exact *exact, uint32_t start)
{
    const struct exact_word *const word = &exact->words[start / WORD_UNITS];
    const uint64_t later = word->starts >> start % WORD_UNITS >> 1;

    return later != 0 ? start + 1 + lowest_one(later) : word->last_end;
}

/* Of any block but the first. */
static uint32_t start_before(const struct exact *exact, uint32_t start)
{
    const struct exact_word *const word = &exact->words[start / WORD_UNITS];
    const uint64_t earlier = word->starts & (bit_of(start) - 1);

    return earlier != 0 ? start - start % WORD_UNITS + highest_one(earlier) : word->first_start;
}

/* Makes one block of a span that has a start bit at its start, and none inside. */
static void mark_block(struct exact *exact, uint32_t start, uint32_t end)
{
    struct exact_word *const first = &exact->words[start / WORD_UNITS];
    struct exact_word *const last = &exact->words[end / WORD_UNITS];

    last->starts |= bit_of(end);
    if (first != last) {
        first->last_end = end;
        last->first_start = start;
    }
}

static void clear_start(struct exact *exact, uint32_t offset)
{
    exact->words[offset / WORD_UNITS].starts &= ~bit_of(offset);
}

/* ---- Holes ------------------------------------------------------------------------ */

static uint32_t longest_hole_in(const struct exact *exact, uint32_t index)
{
    uint32_t longest = 0;

    for (uint64_t holes = exact->words[index].holes; holes != 0; holes &= holes - 1) {
        const uint32_t start = index * WORD_UNITS + lowest_one(holes);

        longest = max32(longest, end_of(exact, start) - start);
    }
    return longest;
}

static void add_hole(struct exact *exact, uint32_t start, uint32_t end)
{
    mark_block(exact, start, end);
    exact->words[start / WORD_UNITS].holes |= bit_of(start);
    tree_raise(&exact->longest, start / WORD_UNITS, end - start);
}

/* Called after any hole that replaces this one is added, so that the tree changes least. */
static void drop_hole(struct exact *exact, struct range hole)
{
    const uint32_t index = hole.start / WORD_UNITS;

    exact->words[index].holes &= ~bit_of(hole.start);
    if (tree_get(&exact->longest, index) == hole.end - hole.start)
        tree_lower(&exact->longest, index, longest_hole_in(exact, index));
}

/* The first free block of at least this length; an empty span if there is none. */
static struct range first_fit(const struct exact *exact, uint32_t units)
{
    if (tree_max(&exact->longest) < units) {
        const bool tail_fits = exact->units - exact->tail >= units;

        return (struct range){exact->tail, tail_fits ? exact->units : exact->tail};
    }

    const uint32_t index = tree_find(&exact->longest, units);
    for (uint64_t holes = exact->words[index].holes;; holes &= holes - 1) {
        const uint32_t start = index * WORD_UNITS + lowest_one(holes);
        const uint32_t end = end_of(exact, start);

        if (end - start >= units)
            return (struct range){start, end};
    }
}

/* Allocates count blocks of one length from the front of a free block. */
static void cut(struct exact *exact, struct range room, uint32_t units, uint32_t count)
{
    uint32_t end = room.start;

    for (; count > 0; count--, end += units)
        mark_block(exact, end, end + units);
    if (room.start == exact->tail) {
        exact->tail = end;
        return;
    }
    if (end < room.end)
        add_hole(exact, end, room.end);
    drop_hole(exact, room);
}

/* ---- The placement ---------------------------------------------------------------- */

static uint32_t word_count(uint32_t units)
{
    return units / WORD_UNITS + 1;
}

static uint64_t tree_offset(uint32_t units)
{
    return round_up(sizeof(struct exact) + (uint64_t)word_count(units) * sizeof(struct exact_word),
                    TREE_WIDTH * sizeof(int32_t));
}

static uint64_t exact_size(struct geometry geometry)
{
    struct max_tree tree;

    return tree_offset(geometry.units) + tree_lay_out(&tree, NULL, word_count(geometry.units));
}

static void exact_init(void *self, struct geometry geometry)
{
    struct exact *const exact = self;
    void *const tree = (char *)self + tree_offset(geometry.units);

    exact->units = geometry.units;
    exact->words[0].starts = bit_of(0);
    tree_lay_out(&exact->longest, tree, word_count(geometry.units));
}

static uint32_t exact_round(uint32_t units)
{
    return units;
}

static uint32_t padding(const struct need *need, uint32_t start)
{
    return (need->phase - start) & (need->stride - 1);
}

static bool serves(struct range room, const struct need *need)
{
    return room.end - room.start >= padding(need, room.start) + need->units;
}

/* The first fit, or if its padding leaves too little, the first with room for any padding. */
static struct range room_for(const struct exact *exact, const struct need *need)
{
    const struct range room = first_fit(exact, need->units);

    return serves(room, need) ? room : first_fit(exact, need->units + (need->stride - 1));
}

static bool exact_possible(const void *self, const struct need *need)
{
    const struct exact *const exact = self;

    return serves((struct range){0, exact->units}, need);
}

static bool exact_fits(const void *self, const struct need *need)
{
    return serves(room_for(self, need), need);
}

static void exact_release(void *self, uint32_t offset, uint32_t units, struct flight *flight)
{
    struct exact *const exact = self;
    const uint32_t before = offset > 0 ? start_before(exact, offset) : offset;
    const uint32_t start = is_hole(exact, before) ? before : offset;
    const uint32_t end = offset + units;

    (void)flight;
    if (start != offset)
        clear_start(exact, offset);
    if (end == exact->tail) {
        clear_start(exact, end);
        exact->tail = start;
        if (start != offset)
            drop_hole(exact, (struct range){start, offset});
    } else if (is_hole(exact, end)) {
        const struct range next = {end, end_of(exact, end)};

        clear_start(exact, end);
        add_hole(exact, start, next.end);
        drop_hole(exact, next);
    } else {
        add_hole(exact, start, end);
    }
}

static uint32_t exact_take(void *self, const struct need *need, struct flight *flight)
{
    struct exact *const exact = self;
    const struct range room = room_for(exact, need);

    (void)flight;
    if (!serves(room, need))
        return NO_BLOCK;

    const uint32_t skipped = padding(need, room.start);
    const uint32_t offset = room.start + skipped;
    cut(exact, room, skipped + need->units, 1);
    if (skipped > 0) {
        mark_block(exact, offset, offset + need->units);
        add_hole(exact, room.start, offset);
    }
    return offset;
}

static uint32_t exact_take_many(void *self, uint32_t units, uint32_t count, uint32_t *offsets)
{
    uint32_t taken = 0;

    while (taken < count) {
        const struct range room = first_fit(self, units);
        const uint32_t run = min32((room.end - room.start) / units, count - taken);

        if (run == 0)
            break;
        cut(self, room, units, run);
        for (uint32_t i = 0; i < run; i++)
            offsets[taken++] = room.start + i * units;
    }
    return taken;
}

static struct extent exact_block_at(const void *self, uint32_t offset)
{
    const struct exact *const exact = self;

    if (offset == exact->tail)
        return (struct extent){.units = exact->units - offset};
    return (struct extent){.units = end_of(exact, offset) - offset,
                           .allocated = !is_hole(exact, offset)};
}

static bool exact_resize(void *self, uint32_t offset, uint32_t units, uint32_t new_units,
                         struct flight *flight)
{
    const uint32_t end = offset + units;

    if (new_units < units) {
        mark_block(self, offset, offset + new_units);
        mark_block(self, offset + new_units, end);
        exact_release(self, offset + new_units, units - new_units, flight);
        return true;
    }

    const struct extent next = exact_block_at(self, end);
    if (next.allocated || next.units < new_units - units)
        return false;
    cut(self, (struct range){end, end + next.units}, new_units - units, 1);
    clear_start(self, end);
    mark_block(self, offset, offset + new_units);
    return true;
}

static uint32_t exact_length(const void *self, uint32_t offset)
{
    const struct exact *const exact = self;
    const struct exact_word *const word = &exact->words[offset / WORD_UNITS];

    if (offset >= exact->tail || (word->starts & ~word->holes & bit_of(offset)) == 0)
        return 0;
    return end_of(exact, offset) - offset;
}

static uint32_t exact_largest_free(const void *self)
{
    const struct exact *const exact = self;

    return max32(tree_max(&exact->longest), exact->units - exact->tail);
}

/* ---- Checking --------------------------------------------------------------------- */

static const char *check_blocks(const struct exact *exact)
{
    uint32_t start = 0;

    /* Visits every start bit in turn, so that a stray one inside a block is found too. */
    for (uint32_t index = 0; index <= exact->tail / WORD_UNITS; index++) {
        const uint64_t later_starts = exact->words[index].starts & ~(index == 0 ? bit_of(0) : 0);

        for (uint64_t starts = later_starts; starts != 0; starts &= starts - 1) {
            const uint32_t end = index * WORD_UNITS + lowest_one(starts);

            if (end_of(exact, start) != end || start_before(exact, end) != start)
                return "summaries";
            if (is_hole(exact, start) && (end == exact->tail || is_hole(exact, end)))
                return "no-free-neighbours";
            start = end;
        }
    }
    return start == exact->tail && !is_hole(exact, start) ? NULL : "partition";
}

static const char *exact_check(const void *self, const struct flight *flights)
{
    const struct exact *const exact = self;
    const uint32_t words = word_count(exact->tail);

    (void)flights;
    if (exact->tail > exact->units || (exact->words[0].starts & bit_of(0)) == 0)
        return "partition";
    for (uint32_t index = 0; index < words; index++) {
        if ((exact->words[index].holes & ~exact->words[index].starts) != 0)
            return "partition";
        if (tree_get(&exact->longest, index) != longest_hole_in(exact, index))
            return "summaries";
    }
    return tree_agrees(&exact->longest, words) ? check_blocks(exact) : "summaries";
}

const struct placement quadpool_exact_placement = {
    .grows_in_place = true,
    .complete = quadpool_exact_complete,
    .size = exact_size,
    .init = exact_init,
    .round = exact_round,
    .possible = exact_possible,
    .fits = exact_fits,
    .take = exact_take,
    .take_many = exact_take_many,
    .release = exact_release,
    .resize = exact_resize,
    .length = exact_length,
    .largest_free = exact_largest_free,
    .block_at = exact_block_at,
    .check = exact_check,
};
