/* SPDX-License-Identifier: MIT */
/* Making and using up holes. Each function leaves the tree exact. */
#ifndef QUADPOOL_PLACEMENT_EXACT_HOLES_H
#define QUADPOOL_PLACEMENT_EXACT_HOLES_H

#include "base/costs.h"
#include "placement/exact/map.h"

/* ---- Bits and skips alone --------------------------------------------------------- */

/* Flips the bits of a range, and sets its skips or clears them. */
static ALWAYS_INLINE void flip(struct exact *exact, struct range range, bool to_free)
{
    const ptrdiff_t first = word_of(range.start);
    const ptrdiff_t last = word_of(range.end - 1);

    ASSERT(range.start < range.end && range.end <= exact->tail);
    /*@ ghost model_flip(range.start, range.end, to_free); */
    if (first == last) {
        exact->free[first] ^= bits_from(range.start) & bits_before(range.end);
        return;
    }
    exact->free[first] ^= bits_from(range.start);
    exact->free[last] ^= bits_before(range.end);
    exact->skip[first + 1] = exact->skip[last - 1] = to_free ? (uint32_t)(last - first - 1) : 0;
}

/* The free range around a free unit, which may be made of several that were marked apart. */
static ALWAYS_INLINE struct range free_range_around(const struct exact *exact, uint32_t unit)
{
    ptrdiff_t first = word_of(unit);
    ptrdiff_t last = first;
    uint64_t below = ~exact->free[first] & ~bits_from(unit);
    uint64_t above = ~exact->free[last] & bits_from(unit);

    /*@ loop invariant WALKING_DOWN(unit, first, below);
        loop assigns first, below;
        loop variant first; */
    while (below == 0) {
        first = word_before(exact, first);
        below = ~exact->free[first];
    }
    /*@ loop invariant WALKING_UP(unit, last, above);
        loop assigns last, above;
        loop variant model_words - last; */
    while (above == 0) {
        last = word_after(exact, last);
        above = ~exact->free[last];
    }
    return (struct range){start_of_word(first) + highest_one(below) + 1,
                          start_of_word(last) + lowest_one(above)};
}

/* ---- With the tree ---------------------------------------------------------------- */

static inline void lower_word(struct exact *exact, ptrdiff_t word)
{
    if (tree_get(&exact->longest, (uint32_t)word) != 0)
        tree_lower(&exact->longest, (uint32_t)word,
                   min32(longest_hole_in(exact, word), tree_get(&exact->longest, (uint32_t)word)));
}

/* Makes one hole of a free range that spans words, and may have been marked in pieces. */
static inline void join_words(struct exact *exact, struct range range)
{
    const ptrdiff_t first = word_of(range.start);
    const ptrdiff_t last = word_of(range.end - 1);

    /*@ loop invariant JOINING(exact, first, word, last);
        loop assigns word, FREE_WORDS(exact), SKIPS(exact), LEAVES(exact);
        loop variant last - word; */
    for (ptrdiff_t word = first;;) {
        const ptrdiff_t next = word_after(exact, word);

        COUNT(steps);
        exact->skip[word + 1] = exact->skip[next - 1] = 0;
        if (next == last)
            break;
        word = next;
        exact->free[word] = 0;
        tree_lower(&exact->longest, (uint32_t)word, 0);
    }
    exact->skip[first + 1] = exact->skip[last - 1] = (uint32_t)(last - first - 1);
    /*@ ghost model_join(range.start, range.end); */
    lower_word(exact, last);
}

/* Merges a newly freed unit with all that is free around it. */
static ALWAYS_INLINE void merge_around(struct exact *exact, uint32_t unit)
{
    const struct range range = free_range_around(exact, unit);
    const ptrdiff_t first = word_of(range.start);

    /* Raising first keeps the rest from changing more of the tree than it must. */
    if (range.end != exact->tail)
        tree_raise(&exact->longest, (uint32_t)first, length_of(range));
    if (first != word_of(range.end - 1))
        join_words(exact, range);
    if (range.end == exact->tail) {
        flip(exact, range, false);
        exact->tail = range.start;
        lower_word(exact, first);
    }
}

/* Allocates the front of a hole. Returns how much of it still starts in its first word, which the
 * caller has to lower. */
static ALWAYS_INLINE uint32_t cut_hole(struct exact *exact, struct range hole, uint32_t end)
{
    const ptrdiff_t word = word_of(hole.start);

    if (word_of(end) == word) {
        /*@ ghost model_cut_in_word(hole.start, end, hole.end); */
        exact->free[word] ^= bit_of(end) - bit_of(hole.start);
        return hole.end - end;
    }
    flip(exact, hole, false);
    if (end < hole.end) {
        flip(exact, (struct range){end, hole.end}, true);
        tree_raise(&exact->longest, end / WORD_UNITS, hole.end - end);
    }
    return 0;
}

/* Allocates the front of a hole or of the tail. */
static ALWAYS_INLINE void cut(struct exact *exact, struct range room, uint32_t end)
{
    ASSERT(room.start < end && end <= room.end);
    if (room.start == exact->tail) {
        exact->tail = end;
        return;
    }
    cut_hole(exact, room, end);
    if (tree_get(&exact->longest, room.start / WORD_UNITS) == length_of(room))
        lower_word(exact, word_of(room.start));
}

#endif
