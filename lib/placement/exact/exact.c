/* SPDX-License-Identifier: MIT */
/* Invariants: holes, allocated ranges and the tail tile the pool (partition); no hole touches the
 * tail (no-free-neighbours); the skips and the tree agree with the bits (summaries). */
#include "placement/exact/exact.h"

#include "placement/exact/check.h"
#include "placement/exact/dimensions.h"
#include "placement/exact/holes.h"

/* ---- Setting up ------------------------------------------------------------------- */

/* Returns the bytes needed. With memory, also points the map's arrays into it. */
static uint64_t lay_out_exact(struct exact *exact, char *memory, struct geometry geometry)
{
    const uint32_t words = geometry.units / WORD_UNITS + 1;
    const uint64_t padded = 1 + (uint64_t)words + 1;
    const uint64_t tree_at = round_up(sizeof *exact, CACHE_LINE);
    const uint64_t free_at =
        tree_at + tree_lay_out(&exact->longest, memory ? (void *)(memory + tree_at) : NULL, words);
    const uint32_t groups = words / WORD_UNITS + 1;
    /* Start bits, or dirty bits. */
    const uint64_t bits_at = free_at + padded * sizeof(uint64_t);
    const uint64_t skip_at = bits_at + (geometry.tagged ? groups : padded) * sizeof(uint64_t);
    const uint64_t groups_at = skip_at + padded * sizeof(uint32_t);

    if (memory != NULL) {
        uint64_t *const bits = (void *)(memory + bits_at);

        exact->free = (uint64_t *)(void *)(memory + free_at) + 1;
        exact->skip = (uint32_t *)(void *)(memory + skip_at) + 1;
        exact->starts = geometry.tagged ? NULL : bits + 1;
        exact->dirty = geometry.tagged ? bits : NULL;
        exact->dirty_groups = (void *)(memory + groups_at);
    }
    return groups_at + (geometry.tagged ? min32(groups, MOST_DIRTY_GROUPS) * sizeof(uint32_t) : 0);
}

static uint64_t exact_size(struct geometry geometry)
{
    struct exact exact;

    return lay_out_exact(&exact, NULL, geometry);
}

static void exact_init(void *self, struct geometry geometry)
{
    struct exact *const exact = self;

    /*@ ghost model_clear(geometry.units); model_clear_dirt(); */
    exact->units = geometry.units;
    lay_out_exact(exact, self, geometry);
}

static uint32_t exact_round(uint32_t units)
{
    return units;
}

/* ---- Start bits ------------------------------------------------------------------- */

static ALWAYS_INLINE void flip_block(struct exact *exact, uint32_t offset, uint32_t units,
                                     bool to_allocated)
{
    if (exact->starts == NULL)
        return;

    const ptrdiff_t first = word_of(offset);
    const ptrdiff_t inner = word_of(offset + units - 1) - first - 1;
    /*@ ghost model_flip_block(offset, offset + units, to_allocated); */
    exact->starts[first] ^= bit_of(offset);
    if (inner > 0)
        exact->skip[first + 1] = to_allocated ? (uint32_t)inner : 0;
}

static uint32_t exact_length(const void *self, uint32_t offset)
{
    const struct exact *const exact = self;

    if ((exact->starts[word_of(offset)] & bit_of(offset)) == 0)
        return 0;
    return end_of_block(exact, offset) - offset;
}

/* ---- Taking ----------------------------------------------------------------------- */

static struct range tail_of(const struct exact *exact)
{
    return (struct range){exact->tail, exact->units};
}

/* The first word in which a hole of at least this length starts, or TREE_NONE. */
static ALWAYS_INLINE uint32_t first_word_for(const struct exact *exact, uint32_t units)
{
    return tree_find(&exact->longest, exact->tail / WORD_UNITS, units);
}

static ALWAYS_INLINE uint32_t next_word_for(const struct exact *exact, uint32_t word,
                                            uint32_t units)
{
    return tree_find_after(&exact->longest, word, units);
}

/* The first hole of at least this length; else the tail, which may be too short. */
static ALWAYS_INLINE struct range first_fit(const struct exact *exact, uint32_t units)
{
    const uint32_t word = first_word_for(exact, units);

    if (word == TREE_NONE)
        return tail_of(exact);
    /*@ loop invariant SCANNING(word, holes, units);
        loop assigns holes;
        loop variant holes; */
    for (uint64_t holes = holes_starting_in(exact, (ptrdiff_t)word);;) {
        const struct range hole = next_hole(exact, (ptrdiff_t)word, &holes);

        if (length_of(hole) >= units)
            return hole;
    }
}

static bool serves(struct range room, const struct need *need)
{
    /*@ ghost padding_aligns(need->stride, need->phase, room.start); */
    return span_serves((struct span){room.start, length_of(room)}, need);
}

/* The first fit, or if its padding leaves too little, the first with room for any padding. */
static struct range aligned_fit(const struct exact *exact, const struct need *need)
{
    const struct range room = first_fit(exact, need->units);

    return serves(room, need) ? room : first_fit(exact, need->units + (need->stride - 1));
}

static bool exact_possible(const void *self, const struct need *need)
{
    const struct exact *const exact = self;

    return serves((struct range){0, exact->units}, need);
}

static uint32_t exact_locate(const void *self, const struct need *need)
{
    const struct range room = aligned_fit(self, need);

    return serves(room, need) ? room.start + need_padding(need, room.start) : NO_BLOCK;
}

/* The tail has been tried too, as the room for any padding. */
static uint32_t exact_seek(const void *self, const struct need *need)
{
    const struct exact *const exact = self;

    /*@ loop invariant SEEKING(need, word);
        loop assigns word;
        loop variant TREE_NONE - word; */
    for (uint32_t word = first_word_for(exact, need->units); word != TREE_NONE;
         word = next_word_for(exact, word, need->units)) {
        /*@ loop invariant SEEKING_IN(need, word, holes);
            loop assigns holes;
            loop variant holes; */
        for (uint64_t holes = holes_starting_in(exact, (ptrdiff_t)word); holes != 0;) {
            const struct range hole = next_hole(exact, (ptrdiff_t)word, &holes);

            COUNT(steps);
            if (serves(hole, need))
                return hole.start + need_padding(need, hole.start);
        }
    }
    return NO_BLOCK;
}

/* The hole or the tail that has an offset; an empty range if that is allocated. */
static struct range room_over(const struct exact *exact, uint32_t offset)
{
    const uint64_t bits = exact->free[word_of(offset)];

    if (offset >= exact->tail)
        return tail_of(exact);
    if ((bits & bit_of(offset)) != 0)
        return free_range_around(exact, offset);

    /* It may be in an inner word of the last hole that starts before it. */
    const uint32_t word =
        bits == 0 ? tree_find_before(&exact->longest, offset / WORD_UNITS) : TREE_NONE;
    /*@ ghost last_leaf_has_last_hole(exact, offset, word); */
    if (word != TREE_NONE && exact->free[word] >> (WORD_UNITS - 1) != 0) {
        const struct range hole = free_range_around(exact, (word + 1) * WORD_UNITS - 1);

        if (hole.end > offset)
            return hole;
    }
    return (struct range){offset, offset};
}

static ALWAYS_INLINE void free_range(struct exact *exact, uint32_t start, uint32_t end)
{
    flip(exact, (struct range){start, end}, true);
    merge_around(exact, start);
}

static void take_range(struct exact *exact, uint32_t start, uint32_t end)
{
    const struct range room = room_over(exact, start);

    cut(exact, room, end);
    if (start != room.start)
        free_range(exact, room.start, start);
}

static void exact_take_at(void *self, struct span block)
{
    take_range(self, block.offset, span_end(block));
    flip_block(self, block.offset, block.units, true);
}

static NEVER_INLINE uint32_t take_aligned(struct exact *exact, const struct need *need)
{
    const uint32_t offset = exact_locate(exact, need);

    if (offset != NO_BLOCK)
        exact_take_at(exact, (struct span){offset, need->units});
    return offset;
}

/* A hole that is long enough starts in the word. One pass finds it and the longest that is left. */
static ALWAYS_INLINE uint32_t take_in_word(struct exact *exact, ptrdiff_t word, uint32_t units)
{
    uint64_t holes = holes_starting_in(exact, word);
    struct range hole = next_hole(exact, word, &holes);
    uint32_t longest = 0;

    /*@ loop invariant PASSING(word, hole, holes, longest, units);
        loop assigns hole, holes, longest;
        loop variant holes; */
    for (; length_of(hole) < units; hole = next_hole(exact, word, &holes))
        longest = max32(longest, length_of(hole));
    longest = max32(longest, cut_hole(exact, hole, hole.start + units));
    if (length_of(hole) == tree_get(&exact->longest, (uint32_t)word))
        tree_lower(&exact->longest, (size_t)word, max32(longest, longest_of(exact, word, holes)));
    return hole.start;
}

static uint32_t exact_take(void *self, const struct need *need, struct flight *flight)
{
    struct exact *const exact = self;
    const uint32_t units = need->units;

    (void)flight;
    if (need->stride != 1)
        return take_aligned(exact, need);

    const uint32_t word = first_word_for(exact, units);
    uint32_t offset = exact->tail;
    if (word != TREE_NONE)
        offset = take_in_word(exact, (ptrdiff_t)word, units);
    else if (units <= length_of(tail_of(exact)))
        exact->tail += units;
    else
        return NO_BLOCK;
    flip_block(exact, offset, units, true);
    return offset;
}

static struct span run_from(struct range room, const struct harvest *harvest)
{
    const uint32_t units = min32(length_of(room), harvest->longest_run);

    return (struct span){room.start, units - units % harvest->units};
}

/* Cuts blocks from holes that end inside their word, all at once. Returns what is left of them. */
static ALWAYS_INLINE uint64_t harvest_bits(uint64_t holes, uint32_t start, struct harvest *harvest)
{
    const uint32_t units = harvest->units;
    const uint64_t block = bits_before(units);
    uint32_t *offset = harvest->offsets + harvest->count;
    const uint32_t *const end = harvest->offsets + harvest->most;
    uint64_t fits = holes; /* where `covered` free units start */
    uint32_t covered = 1;

    /*@ loop invariant WIDENING(fits, holes, start, covered);
        loop assigns fits, covered;
        loop variant units - covered; */
    for (; 2 * covered <= units; covered *= 2) {
        /*@ ghost fits_widen(fits, holes, start / 64, covered, covered); */
        fits &= fits >> covered;
    }
    /*@ ghost fits_widen(fits, holes, start / 64, covered, units - covered); */
    fits &= fits >> (units - covered);
    /*@ loop invariant HARVESTING_BITS(fits, holes, start, offset); */
    while (fits != 0 && offset != end) {
        const uint32_t bit = lowest_one(fits);

        COUNT(steps);
        /*@ ghost model_harvest(fits, holes, holes ^ block << bit, start / 64, bit, units); */
        *offset++ = start + bit;
        holes ^= block << bit;
        fits &= holes;
    }
    harvest->count = (uint32_t)(offset - harvest->offsets);
    return holes;
}

/* Harvests the hole that reaches the end of its word. Returns what of it still starts there. */
static ALWAYS_INLINE uint32_t harvest_hole(struct exact *exact, struct range hole,
                                           struct harvest *harvest)
{
    uint32_t end = hole.start;

    if (length_of(hole) >= max32(harvest->units, WORD_UNITS) && harvest->count < harvest->most) {
        harvest->run = run_from(hole, harvest);
        end += harvest->run.units;
    } else {
        /*@ loop invariant CUTTING_BLOCKS(hole, end); */
        for (; end + harvest->units <= hole.end && harvest->count < harvest->most;
             end += harvest->units) {
            /*@ ghost model_list_block(end, harvest->units); */
            harvest->offsets[harvest->count++] = end;
        }
    }
    return cut_hole(exact, hole, end);
}

static ALWAYS_INLINE void harvest_word(struct exact *exact, ptrdiff_t word, struct harvest *harvest)
{
    const uint64_t holes = holes_starting_in(exact, word);
    /*@ ghost only_ones_invert_to_zero(holes); */
    const uint64_t inner = holes != UINT64_MAX ? holes & bits_before(highest_one(~holes) + 1) : 0;
    uint64_t outer = holes ^ inner;
    /*@ ghost top_hole_parts(holes, inner, outer, word); */
    const uint64_t left =
        harvest->units < WORD_UNITS ? harvest_bits(inner, start_of_word(word), harvest) : inner;
    uint32_t rest = 0;

    exact->free[word] ^= inner ^ left;
    /*@ ghost TRIMMED_WORD(exact, word, left, outer); */
    if (outer != 0)
        rest = harvest_hole(exact, next_hole(exact, word, &outer), harvest);
    /*@ ghost CUT_WORD(exact, word, left, rest); */
    tree_lower(&exact->longest, (size_t)word, max32(rest, longest_of(exact, word, left)));
}

static void exact_harvest(void *self, struct harvest *result)
{
    struct exact *const exact = self;
    struct harvest harvest = *result; /* which no store to an offset can change */
    uint32_t word = first_word_for(exact, harvest.shortest_hole);

    ASSERT(exact->starts == NULL && harvest.most > 0);
    ASSERT(harvest.units <= harvest.longest_run);
    /*@ ghost model_start_list(harvest.units); */
    /*@ loop invariant HARVESTING(word, harvest); */
    for (; word != TREE_NONE; word = next_word_for(exact, word, harvest.shortest_hole)) {
        harvest_word(exact, (ptrdiff_t)word, &harvest);
        if (harvest.count == harvest.most || harvest.run.units != 0)
            break;
    }
    if (word == TREE_NONE) {
        harvest.run = run_from(tail_of(exact), &harvest);
        exact->tail += harvest.run.units;
    }
    result->count = harvest.count;
    result->run = harvest.run;
    /*@ ghost list_has_takers(harvest.offsets, harvest.units); */
}

/* ---- Releasing -------------------------------------------------------------------- */

static void exact_release(void *self, uint32_t offset, uint32_t units, struct flight *flight)
{
    (void)flight;
    flip_block(self, offset, units, false);
    free_range(self, offset, offset + units);
}

/* Merges whatever was freed in a word with its neighbours, and puts the word in the tree. */
static void merge_word(struct exact *exact, ptrdiff_t word)
{
    const uint64_t bits = exact->free[word];

    COUNT(steps);
    /*@ ghost BEGIN_MERGING(exact, word); */
    if (bits == 0) /* it has become an inner word, or part of the tail */
        return;
    if ((bits & exact->free[word_before(exact, word)] >> (WORD_UNITS - 1)) != 0)
        merge_around(exact, start_of_word(word));
    /*@ ghost HAS_MERGED_BELOW(exact, word); */
    if (exact->free[word] >> (WORD_UNITS - 1) != 0 &&
        (exact->free[word_after(exact, word)] & 1) != 0)
        merge_around(exact, start_of_word(word + 1) - 1);
    /*@ ghost HAS_MERGED_ABOVE(exact, word); */
    if (exact->free[word] != 0)
        tree_raise(&exact->longest, (uint32_t)word, longest_hole_in(exact, word));
    /*@ assert nearly_longest(word, LEAF_OF(exact, word), NO_WORD, BEGUN); */
}

static void exact_merge(void *self)
{
    struct exact *const exact = self;

    /*@ loop invariant MERGING(SELF, i); */
    for (uint32_t i = 0; i < exact->dirty_count; i++) {
        const uint32_t group = exact->dirty_groups[i];

        /*@ loop invariant MERGING_GROUP(SELF, group, words); */
        for (uint64_t words = exact->dirty[group]; words != 0; words &= words - 1) {
            /*@ ghost borrow_stops_at_lowest(words); */
            merge_word(exact, (ptrdiff_t)group * WORD_UNITS + (ptrdiff_t)lowest_one(words));
        }
        exact->dirty[group] = 0;
    }
    exact->dirty_count = 0;
    /*@ ghost ONLY_THE_TAIL_IS_LEFT(exact); */
    if (exact->tail > 0 && (exact->free[word_of(exact->tail - 1)] & bit_of(exact->tail - 1)) != 0)
        merge_around(exact, exact->tail - 1);
    /*@ ghost HAS_MERGED_THE_TAIL(exact); */
}

static NEVER_INLINE void add_dirty_group(struct exact *exact, uint32_t group)
{
    if (exact->dirty_count == MOST_DIRTY_GROUPS) {
        exact_merge(exact);
        /*@ ghost sound_is_unmerged(exact); */
    }
    /*@ ghost model_rank(group, exact->dirty_count); */
    exact->dirty_groups[exact->dirty_count++] = group;
}

static ALWAYS_INLINE void mark_dirty(struct exact *exact, uint64_t *dirty, size_t word)
{
    if (UNLIKELY(dirty[word / WORD_UNITS] == 0))
        add_dirty_group(exact, (uint32_t)(word / WORD_UNITS));
    /*@ ghost edge_bits_are_tested(); */
    dirty[word / WORD_UNITS] |= UINT64_C(1) << word % WORD_UNITS;
    /*@ assert bit(dirty[word / 64], word % 64); */
}

/* The bits are those of such a block at the start of a word. */
static ALWAYS_INLINE void mark_free(struct exact *exact, uint64_t *free, size_t offset,
                                    uint32_t units, uint64_t bits)
{
    /*@ ghost allocated_can_be_marked(exact->tail, offset, offset + units); */
    if (LIKELY(offset % WORD_UNITS + units <= WORD_UNITS)) {
        /*@ ghost model_mark_in_word(offset, offset + units, bits << offset % 64); */
        free[offset / WORD_UNITS] |= bits << offset % WORD_UNITS;
    } else {
        flip(exact, (struct range){(uint32_t)offset, (uint32_t)offset + units}, true);
    }
    /*@ ghost HAS_MARKED(exact, offset, units); */
}

/* Setting bits merges ranges within a word for nothing. The rest is done once for each word. */
static void exact_release_many(void *self, uint32_t units, uint32_t count, const uint32_t *offsets)
{
    struct exact *const exact = self;
    uint64_t *const free = exact->free;
    uint64_t *const dirty = exact->dirty;
    const uint64_t bits = bits_before(units);

    /*@ ghost long done = 0; */
    /*@ loop invariant RELEASING(SELF); */
    for (const uint32_t *const end = offsets + count; offsets < end; offsets++) {
        const size_t offset = *offsets;

        /*@ ghost NEXT_BLOCK(offset); */
        mark_dirty(exact, dirty, offset / WORD_UNITS);
        mark_free(exact, free, offset, units, bits);
    }
}

/* ---- Resizing --------------------------------------------------------------------- */

static struct room_to_grow exact_room_to_grow(const void *self, struct span block,
                                              const struct need *need)
{
    const struct exact *const exact = self;
    const uint32_t end = span_end(block);
    struct range room = {block.offset, end == exact->tail ? exact->units : hole_at(exact, end).end};

    if (need_padding(need, block.offset) != 0 || length_of(room) < need->units) {
        if (block.offset > 0 &&
            (exact->free[word_of(block.offset - 1)] & bit_of(block.offset - 1)) != 0)
            room.start = free_range_around(exact, block.offset - 1).start;
        if (!serves(room, need))
            return (struct room_to_grow){.offset = NO_BLOCK};
    }

    const uint32_t offset = room.start + need_padding(need, room.start);
    const uint32_t first = min32(offset, block.offset);
    return (struct room_to_grow){offset, {first, max32(offset + need->units, end) - first}};
}

static void exact_reshape(void *self, struct span from, struct span to)
{
    struct exact *const exact = self;

    flip_block(exact, from.offset, from.units, false);
    if (span_end(to) > span_end(from))
        take_range(exact, span_end(from), span_end(to));
    else if (span_end(to) < span_end(from))
        free_range(exact, span_end(to), span_end(from));
    if (to.offset < from.offset)
        take_range(exact, to.offset, from.offset);
    else if (to.offset > from.offset)
        free_range(exact, from.offset, to.offset);
    flip_block(exact, to.offset, to.units, true);
}

static bool exact_resize(void *self, uint32_t offset, uint32_t units, uint32_t new_units,
                         struct flight *flight)
{
    (void)flight;
    exact_reshape(self, (struct span){offset, units}, (struct span){offset, new_units});
    return true;
}

/* ---- Looking ---------------------------------------------------------------------- */

static uint32_t exact_largest_free(const void *self)
{
    const struct exact *const exact = self;

    return max32(tree_max(&exact->longest), length_of(tail_of(exact)));
}

/* Where the first free range after an allocated unit starts. */
static uint32_t next_free(const struct exact *exact, uint32_t offset)
{
    const uint64_t later = exact->free[word_of(offset)] & bits_from(offset);

    /*@ assert SHOWS_HOLES(exact, offset / 64); */
    if (later != 0)
        return start_of_word(word_of(offset)) + lowest_one(later);

    const uint32_t word = tree_find_after(&exact->longest, offset / WORD_UNITS, 1);
    /*@ ghost next_leaf_has_next_hole(exact, offset, word); */
    return word != TREE_NONE ? word * WORD_UNITS + lowest_one(exact->free[word]) : exact->tail;
}

static struct extent exact_block_at(const void *self, uint32_t offset)
{
    const struct exact *const exact = self;
    const struct range room = offset == exact->tail ? tail_of(exact) : hole_at(exact, offset);

    if (length_of(room) != 0)
        return (struct extent){.units = length_of(room)};

    const uint32_t end =
        exact->starts != NULL ? end_of_block(exact, offset) : next_free(exact, offset);
    return (struct extent){.units = end - offset, .allocated = true};
}

static uint32_t exact_free_from(const void *self, uint32_t offset)
{
    return room_over(self, offset).end - offset;
}

static uint32_t exact_free_before(const void *self, uint32_t offset)
{
    return offset - room_over(self, offset).start;
}

/* A hole keeps its bits and skips in two words at either end. */
static size_t exact_idle_parts(const void *self, struct span range, struct part *parts)
{
    const struct exact *const exact = self;
    const ptrdiff_t first = word_of(range.offset) + 2;
    const ptrdiff_t end = word_of(span_end(range) - 1) - 1;

    if (first >= end)
        return 0;

    const size_t words = (size_t)(end - first);
    parts[0] = (struct part){&exact->free[first], words * sizeof *exact->free};
    parts[1] = (struct part){&exact->skip[first], words * sizeof *exact->skip};
    parts[2] = (struct part){&exact->longest.level[0][first], words * sizeof(int32_t)};
    if (exact->starts == NULL)
        return 3;
    parts[3] = (struct part){&exact->starts[first], words * sizeof *exact->starts};
    return 4;
}

const struct placement quadpool_exact_placement = {
    .complete = quadpool_exact_complete,
    .size = exact_size,
    .init = exact_init,
    .round = exact_round,
    .possible = exact_possible,
    .locate = exact_locate,
    .take = exact_take,
    .seek = exact_seek,
    .take_at = exact_take_at,
    .harvest = exact_harvest,
    .release = exact_release,
    .release_many = exact_release_many,
    .merge = exact_merge,
    .resize = exact_resize,
    .room_to_grow = exact_room_to_grow,
    .reshape = exact_reshape,
    .length = exact_length,
    .largest_free = exact_largest_free,
    .block_at = exact_block_at,
    .free_from = exact_free_from,
    .free_before = exact_free_before,
    .idle_parts = exact_idle_parts,
    .check = quadpool_exact_check,
};
