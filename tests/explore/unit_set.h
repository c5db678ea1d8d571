/* A set of units; or of blocks, by their first units. */
#ifndef EXPLORE_UNIT_SET_H
#define EXPLORE_UNIT_SET_H

#include "scenario.h"

enum { SET_WORDS = UNITS_LIMIT / 64, NO_OFFSET = UNITS_LIMIT };

typedef struct {
    uint64_t words[SET_WORDS];
} unit_set;

static inline bool has(const unit_set *set, unsigned offset)
{
    return offset < UNITS_LIMIT && (set->words[offset / 64] >> offset % 64 & 1) != 0;
}

/* The part of a range that lies in a word. The range reaches that word. */
static inline uint64_t bits_in_word(unsigned word, unsigned offset, unsigned end)
{
    return (offset > word * 64 ? UINT64_MAX << offset % 64 : UINT64_MAX) &
           (end < (word + 1) * 64 ? ~(UINT64_MAX << end % 64) : UINT64_MAX);
}

static inline void add_units(unit_set *set, unsigned offset, unsigned length)
{
    for (unsigned word = offset / 64; word * 64 < offset + length; word++)
        set->words[word] |= bits_in_word(word, offset, offset + length);
}

static inline void remove_units(unit_set *set, unsigned offset, unsigned length)
{
    for (unsigned word = offset / 64; word * 64 < offset + length; word++)
        set->words[word] &= ~bits_in_word(word, offset, offset + length);
}

static inline bool has_any(const unit_set *set, unsigned offset, unsigned length)
{
    for (unsigned word = offset / 64; word * 64 < offset + length; word++)
        if ((set->words[word] & bits_in_word(word, offset, offset + length)) != 0)
            return true;
    return false;
}

static inline bool has_all(const unit_set *set, unsigned offset, unsigned length)
{
    for (unsigned word = offset / 64; word * 64 < offset + length; word++)
        if ((~set->words[word] & bits_in_word(word, offset, offset + length)) != 0)
            return false;
    return true;
}

static inline void add_set(unit_set *set, const unit_set *other)
{
    for (unsigned word = 0; word < SET_WORDS; word++)
        set->words[word] |= other->words[word];
}

static inline void remove_set(unit_set *set, const unit_set *other)
{
    for (unsigned word = 0; word < SET_WORDS; word++)
        set->words[word] &= ~other->words[word];
}

static inline unsigned count_of(const unit_set *set)
{
    unsigned count = 0;

    for (unsigned word = 0; word < SET_WORDS; word++)
        if (set->words[word] != 0)
            count += (unsigned)__builtin_popcountll(set->words[word]);
    return count;
}

/* The first unit from an offset on that is in the set, or that is not; else NO_OFFSET. */
static inline unsigned next_unit(const unit_set *set, unsigned offset, bool member)
{
    for (unsigned word = offset / 64; word < SET_WORDS; word++) {
        const uint64_t bits = (member ? set->words[word] : ~set->words[word]) &
                              bits_in_word(word, offset, UNITS_LIMIT);

        if (bits != 0)
            return word * 64 + (unsigned)__builtin_ctzll(bits);
    }
    return NO_OFFSET;
}

static inline unsigned first_of(const unit_set *set)
{
    return next_unit(set, 0, true);
}

#endif
