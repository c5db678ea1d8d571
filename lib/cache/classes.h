/* SPDX-License-Identifier: MIT */
/* Size classes, and the tags that tell a block's class without the mutex.
 *
 * Each length up to SMALL_UNITS is a class. Longer ones are cut exactly too, and filed under the
 * class below, of which there are eight to a doubling.
 *
 * A pool with caches has a tag byte for each unit. Where a live block starts, it is the block's
 * class, or TAG_UNCLASSED if no cache keeps such blocks. The next three tags of a longer classed
 * block, live or cached, spell its length. Any other tag is zero or a leftover digit. */
#ifndef QUADPOOL_CLASSES_H
#define QUADPOOL_CLASSES_H

#include "base/atomics.h"
#include "base/bits.h"
#include "base/compiler.h"

typedef _Atomic uint8_t tag_cell;

enum {
    SMALL_LOG = 6,
    SMALL_UNITS = 1 << SMALL_LOG,
    FIRST_LONG_CLASS = SMALL_UNITS + 1,
    STEP_LOG = 3,
    STEPS = 1 << STEP_LOG,

    TAGS = UINT8_MAX + 1,
    TAG_NOT_LIVE = 0,
    TAG_UNCLASSED = 191,
    TAG_DIGIT = 192,
    DIGIT_BITS = 6,
    DIGIT_MASK = (1 << DIGIT_BITS) - 1,
    DIGITS = 3,
    MOST_CLASSES = FIRST_LONG_CLASS + (DIGITS * DIGIT_BITS - SMALL_LOG) * STEPS
};

_Static_assert(MOST_CLASSES <= TAG_UNCLASSED, "a class fits a tag");
_Static_assert(TAG_DIGIT + DIGIT_MASK < TAGS, "a digit fits a tag");
_Static_assert(DIGITS < SMALL_UNITS, "a long block has tags for its digits");

/* The fast path finds a request's class in a table. It has a row for each size up to 2^FINE_LOG,
 * and then for each step of a doubling. */
enum {
    FINE_LOG = 10,
    FINE_ROWS = (1 << FINE_LOG) + 1,
    COARSE_LOG = 22,
    SIZE_ROWS = FINE_ROWS + (COARSE_LOG - FINE_LOG) * STEPS
};

static ALWAYS_INLINE size_t coarse_row(size_t size)
{
    const size_t log = highest_one(size - 1);

    return FINE_ROWS + (log - FINE_LOG) * STEPS + ((size - 1) >> (log - STEP_LOG)) - STEPS;
}

/* The class under which a block of this length is filed. */
static inline uint32_t class_below(uint32_t units)
{
    if (units <= SMALL_UNITS)
        return units;

    const uint32_t log = highest_one(units);
    return FIRST_LONG_CLASS + (log - SMALL_LOG) * STEPS + (units >> (log - STEP_LOG)) - STEPS;
}

/* The first class whose blocks are all at least this long. */
static inline uint32_t class_above(uint32_t units)
{
    return class_below(units - 1) + 1;
}

/* The shortest length in a class. The first long class lacks SMALL_UNITS, which has its own. */
static inline uint32_t class_units(uint32_t cls)
{
    if (cls <= FIRST_LONG_CLASS)
        return cls;

    const uint32_t step = cls - FIRST_LONG_CLASS;
    return (STEPS + step % STEPS) << (SMALL_LOG - STEP_LOG + step / STEPS);
}

static inline bool tag_is_live(uint32_t tag)
{
    return tag != TAG_NOT_LIVE && tag < TAG_DIGIT;
}

/* The length of a block of this class, live or cached. */
static inline uint32_t tagged_units(const tag_cell *tag, uint32_t cls)
{
    uint32_t units = 0;

    if (cls < FIRST_LONG_CLASS)
        return cls;
#pragma GCC unroll 3
    for (unsigned i = 0; i < DIGITS; i++)
        units |= (uint32_t)(LOAD_RELAXED(tag[1 + i]) & DIGIT_MASK) << i * DIGIT_BITS;
    return units;
}

static inline void tag_as_live(tag_cell *tag, uint32_t units, uint32_t classes)
{
    const uint32_t cls = class_below(units);

    STORE_RELAXED(*tag, (uint8_t)(cls < classes ? cls : TAG_UNCLASSED));
    if (cls < FIRST_LONG_CLASS)
        return;
#pragma GCC unroll 3
    for (unsigned i = 0; i < DIGITS; i++)
        STORE_RELAXED(tag[1 + i], (uint8_t)(TAG_DIGIT | (units >> i * DIGIT_BITS & DIGIT_MASK)));
}

#endif
