/* SPDX-License-Identifier: MIT */
/* The buddy's free lists: one ordered set of node numbers, kept as a 64-way tree of bits.
 *
 * Position p is bit p % 64 of word p / 64. Node n has position base + n. A position p below base
 * is a summary: it is set if and only if word p is not zero. Word 0 is the top of the tree, and
 * position 0 is never set.
 *
 * So that zeroed memory can list any number of roots, the nodes below `untouched` are members
 * without a bit. They leave from the top, and have a bit when they come back. */
#ifndef QUADPOOL_BUDDY_LIST_H
#define QUADPOOL_BUDDY_LIST_H

#include "placement/placement.h"

enum { LIST_FANOUT = 64 };

struct buddy_list {
    uint64_t *words;
    int64_t untouched; /* of a type that nothing else has, so that no store can alias it */
    uint32_t base;     /* a power of 64, plus up to 3 so that four partners share a word */
    uint32_t word_count;
};

static inline uint64_t list_bits_below(uint64_t word, uint32_t index)
{
    return word & ~(UINT64_MAX << index);
}

static inline uint64_t list_run(uint32_t index, uint32_t count)
{
    return list_bits_below(UINT64_MAX, count) << index;
}

static inline uint32_t list_top_bit(uint64_t word)
{
    return (uint32_t)(LIST_FANOUT - 1 - __builtin_clzll(word));
}

/* Sets a run of positions in one word, and returns whether the word was empty. */
static inline bool list_set(uint64_t *words, uint32_t position, uint32_t count)
{
    const uint64_t word = words[position / LIST_FANOUT];

    words[position / LIST_FANOUT] = word | list_run(position % LIST_FANOUT, count);
    return word == 0;
}

/* Clears a run of positions in one word, and returns whether the word is now empty. */
static inline bool list_clear(uint64_t *words, uint32_t position, uint32_t count)
{
    const uint64_t word = words[position / LIST_FANOUT] & ~list_run(position % LIST_FANOUT, count);

    words[position / LIST_FANOUT] = word;
    return word == 0;
}

/* Adds a run of nodes that share a word. */
static inline void list_add(const struct buddy_list *list, uint32_t node, uint32_t count)
{
    uint32_t position = list->base + node;
    bool was_empty = list_set(list->words, position, count);

    /*@ loop invariant RUN_IS(list, node, count, 1) && STALE(list, position, was_empty);
        loop invariant list->words[position / 64] != 0;
        loop assigns position, was_empty, WORDS(list);
        loop variant position; */
    while (was_empty && position >= LIST_FANOUT) {
        position /= LIST_FANOUT;
        was_empty = list_set(list->words, position, 1);
    }
}

/* Removes a run of nodes that share a word, and are not below `untouched`. */
static inline void list_remove(const struct buddy_list *list, uint32_t node, uint32_t count)
{
    uint32_t position = list->base + node;
    bool is_empty = list_clear(list->words, position, count);

    /*@ loop invariant RUN_IS(list, node, count, 0) && STALE(list, position, is_empty);
        loop invariant is_empty ==> list->words[position / 64] == 0;
        loop assigns position, is_empty, WORDS(list);
        loop variant position; */
    while (is_empty && position >= LIST_FANOUT) {
        position /= LIST_FANOUT;
        is_empty = list_clear(list->words, position, 1);
    }
}

/* Removes a node that list_last_below() found. */
static inline void list_remove_found(struct buddy_list *list, uint32_t node)
{
    if (node < list->untouched)
        list->untouched = node;
    else
        list_remove(list, node, 1);
}

/* The greatest position that is set in a word, which is not zero. */
static inline uint32_t list_last_in(const uint64_t *words, uint32_t index)
{
    return index * LIST_FANOUT + list_top_bit(words[index]);
}

/* The greatest position that is set below this one in its word, or 0. */
static inline uint32_t list_last_before(const uint64_t *words, uint32_t position)
{
    const uint64_t word = list_bits_below(words[position / LIST_FANOUT], position % LIST_FANOUT);

    return word == 0 ? 0 : position / LIST_FANOUT * LIST_FANOUT + list_top_bit(word);
}

/* The greatest member below limit, or NO_BLOCK. The limit is not below `untouched`. */
static inline uint32_t list_last_below(const struct buddy_list *list, uint32_t limit)
{
    uint32_t position = list->base + limit;
    uint32_t found = list_last_before(list->words, position);

    /*@ ghost int height = 0; */
    /*@ loop invariant SEARCH_UP(list, limit, height, position, found);
        loop assigns position, found, height;
        loop variant position; */
    while (found == 0) {
        if (position < LIST_FANOUT)
            return list->untouched > 0 ? (uint32_t)(list->untouched - 1) : NO_BLOCK;
        position /= LIST_FANOUT;
        found = list_last_before(list->words, position);
        /*@ ghost height++; */
    }
    /*@ loop invariant SEARCH_DOWN(list, limit, height, found);
        loop assigns found, height;
        loop variant height; */
    while (found < list->base) {
        found = list_last_in(list->words, found);
        /*@ ghost height--; */
    }
    return found - list->base;
}

#endif
