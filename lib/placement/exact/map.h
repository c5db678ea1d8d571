/* SPDX-License-Identifier: MIT */
/* The bookkeeping of exact placement, and how to read it.
 *
 * The free range that ends the pool is the tail; every other free range is a hole. The tail has no
 * bits and is not in the tree, so a growing program updates neither.
 *
 * A word has a bit for each of 64 units, which is set if the unit lies in a hole. But the inner
 * words of a hole, those between its first and its last, stay zero, so that a long hole costs no
 * more than a short one. The first and the last inner word have their number in `skip`.
 *
 * Ranges that are released together get their bits at once, and their words are noted as dirty.
 * Until those are merged, a hole may be in several pieces, and the tree may not know of it.
 *
 * In a pool whose blocks have no tags, `starts` marks where each allocated block starts, and
 * `skip` leads over its inner words too. Otherwise the map knows nothing of blocks. */
#ifndef QUADPOOL_PLACEMENT_EXACT_MAP_H
#define QUADPOOL_PLACEMENT_EXACT_MAP_H

#include "placement/exact/max_tree.h"
#include "placement/placement.h"

enum { WORD_UNITS = 64 };

/* A merge visits at most so many groups of 64 words. */
enum { MOST_DIRTY_GROUPS = 128 };

/* The arrays have a zero word before the first, and two after the last. */
struct exact {
    uint32_t units;
    uint32_t tail; /* where the tail starts */
    uint64_t *free;
    uint32_t *skip;
    uint64_t *starts;       /* or NULL */
    uint64_t *dirty;        /* a bit for each word; NULL if there are start bits */
    uint32_t *dirty_groups; /* the indexes at which that is not zero */
    uint32_t dirty_count;
    struct max_tree longest; /* for each word, the longest hole that starts in it */
};

_Static_assert(MAX_UNITS / WORD_UNITS < UINT32_C(1) << 4 * (TREE_MAX_LEVELS - 1),
               "the tree has levels for every word");
_Static_assert(MAX_UNITS - 1 <= INT32_MAX, "a hole, which is never the whole pool, fits the tree");

struct range {
    uint32_t start, end;
};

static ALWAYS_INLINE uint32_t length_of(struct range range)
{
    return range.end - range.start;
}

/* Signed, since word -1 may be read. */
static ALWAYS_INLINE ptrdiff_t word_of(uint32_t offset)
{
    return (ptrdiff_t)(offset / WORD_UNITS);
}

static ALWAYS_INLINE uint32_t start_of_word(ptrdiff_t word)
{
    return (uint32_t)word * WORD_UNITS;
}

static ALWAYS_INLINE uint64_t bit_of(uint32_t offset)
{
    return UINT64_C(1) << offset % WORD_UNITS;
}

/* Of the word that has the offset. */
static ALWAYS_INLINE uint64_t bits_from(uint32_t offset)
{
    return UINT64_MAX << offset % WORD_UNITS;
}

/* Of the word that has the unit before the offset. */
static ALWAYS_INLINE uint64_t bits_before(uint32_t offset)
{
    /*@ ghost negation_wraps(offset); */
    return UINT64_MAX >> -offset % WORD_UNITS;
}

/* The next word that is not an inner one, if a range leaves this word that way. */
static ALWAYS_INLINE ptrdiff_t word_after(const struct exact *exact, ptrdiff_t word)
{
    return word + 1 + (ptrdiff_t)exact->skip[word + 1];
}

static ALWAYS_INLINE ptrdiff_t word_before(const struct exact *exact, ptrdiff_t word)
{
    return word - 1 - (ptrdiff_t)exact->skip[word - 1];
}

/* A word's bits, less those of a hole that started in an earlier one. */
static ALWAYS_INLINE uint64_t holes_starting_in(const struct exact *exact, ptrdiff_t word)
{
    const uint64_t bits = exact->free[word];

    /*@ ghost entering_hole_carries(bits, word); */
    return bits & (bits + (exact->free[word_before(exact, word)] >> (WORD_UNITS - 1)));
}

/* Takes the lowest hole out of such bits, which are not zero. */
static ALWAYS_INLINE struct range next_hole(const struct exact *exact, ptrdiff_t word,
                                            uint64_t *holes)
{
    const uint32_t start = start_of_word(word) + lowest_one(*holes);
    const uint64_t carried = *holes + (*holes & -*holes);

    /*@ ghost lowest_hole_carries(*holes, word, start, carried); */
    *holes &= carried;
    if (carried != 0)
        return (struct range){start, start_of_word(word) + lowest_one(carried)};

    const ptrdiff_t last = word_after(exact, word);
    /*@ assert END_IS_CLEAR(exact->free[last], last, start); */
    return (struct range){start, start_of_word(last) + trailing_ones(exact->free[last])};
}

static ALWAYS_INLINE uint32_t longest_of(const struct exact *exact, ptrdiff_t word, uint64_t holes)
{
    uint32_t longest = 0;

    /*@ loop invariant MEASURED(word, \at(holes, Pre), holes, longest);
        loop assigns holes, longest;
        loop variant holes; */
    while (holes != 0)
        longest = max32(longest, length_of(next_hole(exact, word, &holes)));
    return longest;
}

static inline uint32_t longest_hole_in(const struct exact *exact, ptrdiff_t word)
{
    return longest_of(exact, word, holes_starting_in(exact, word));
}

/* The hole that starts at an offset; an empty range if the unit there is allocated. */
static inline struct range hole_at(const struct exact *exact, uint32_t offset)
{
    uint64_t holes = exact->free[word_of(offset)] & bits_from(offset);

    if ((holes & bit_of(offset)) == 0)
        return (struct range){offset, offset};
    return next_hole(exact, word_of(offset), &holes);
}

/* Where the allocated block that starts at an offset ends. The map has start bits. */
static ALWAYS_INLINE uint32_t end_of_block(const struct exact *exact, uint32_t start)
{
    ptrdiff_t word = word_of(start);
    uint64_t later = (exact->starts[word] | exact->free[word]) & bits_from(start) << 1;

    /*@ ghost block_ends_in_view(start); */
    /*@ assert SHOWS_END(exact, later, word, start); */
    if (later == 0) {
        word = word_after(exact, word);
        later = exact->starts[word] | exact->free[word];
        /*@ assert SHOWS_END(exact, later, word, start); */
    }
    return min32(start_of_word(word) + trailing_ones(~later), exact->tail);
}

#endif
