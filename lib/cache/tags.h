/* SPDX-License-Identifier: MIT */
/* A pool with caches has a tag byte for each unit, which any thread may read without the mutex.
 *
 * A live block's first tag is its class. Unless it is small, its next tags are digits that spell
 * its length. While a block is in a list, or on its way into a cache, its first tag says that it is
 * freed. Any other tag is zero or left over, and never passes for a live block's. */
#ifndef QUADPOOL_CACHE_TAGS_H
#define QUADPOOL_CACHE_TAGS_H

#include "base/atomics.h"
#include "cache/classes.h"
#include "placement/placement.h"

typedef _Atomic uint8_t tag_cell;

enum {
    TAG_NONE = NO_CLASS,
    TAG_FREED = HUGE_CLASS, /* plus a small class, or FIRST_LONG_CLASS for any long one */
    DIGIT_BITS = 5,
    TAG_DIGIT = UINT8_MAX + 1 - (1 << DIGIT_BITS),
    LONG_DIGITS = 3,
    HUGE_DIGITS = 7
};

_Static_assert(TAG_FREED + FIRST_LONG_CLASS < TAG_DIGIT, "a digit is no other tag");
_Static_assert(LONG_LOG <= LONG_DIGITS * DIGIT_BITS, "a long block's length has digits");
_Static_assert(MAX_UNITS < UINT64_C(1) << HUGE_DIGITS * DIGIT_BITS, "and so has any length");
_Static_assert((int)HUGE_DIGITS < SMALL_UNITS, "a block has tags for its digits");

static ALWAYS_INLINE bool tag_is_small(size_t tag)
{
    return tag - 1 < SMALL_UNITS;
}

static ALWAYS_INLINE bool tag_is_long(size_t tag)
{
    return tag - FIRST_LONG_CLASS < HUGE_CLASS - FIRST_LONG_CLASS;
}

static ALWAYS_INLINE bool tag_is_live(size_t tag)
{
    return tag - 1 < HUGE_CLASS;
}

static ALWAYS_INLINE uint8_t freed_tag(size_t cls)
{
    ASSERT(cls != NO_CLASS && cls < HUGE_CLASS);
    return (uint8_t)(TAG_FREED + (class_is_small(cls) ? cls : FIRST_LONG_CLASS));
}

static ALWAYS_INLINE uint32_t read_digits(const tag_cell *tag, unsigned digits)
{
    uint32_t sum = 0;
    uint32_t marks = 0; /* a constant, once the loop is unrolled */

#pragma GCC unroll 7
    for (unsigned i = digits; i > 0; i--) {
        sum = (sum << DIGIT_BITS) + LOAD_RELAXED(tag[i]);
        marks = (marks << DIGIT_BITS) + TAG_DIGIT;
    }
    return sum - marks;
}

static ALWAYS_INLINE void write_digits(tag_cell *tag, unsigned digits, uint32_t units)
{
#pragma GCC unroll 7
    for (unsigned i = 0; i < digits; i++)
        STORE_RELAXED(tag[1 + i], (uint8_t)(TAG_DIGIT | units >> i * DIGIT_BITS));
}

/* Of a long block, live or freed. Two frees that race may leave any digits, hence the mask. */
static ALWAYS_INLINE uint32_t long_units(const tag_cell *tag)
{
    return read_digits(tag, LONG_DIGITS) & LONG_UNITS;
}

/* The length of the live block that starts here, else 0. */
static ALWAYS_INLINE uint32_t tagged_units(const tag_cell *tag)
{
    const uint32_t first = atomic_load_explicit(tag, memory_order_acquire);

    if (LIKELY(class_is_small(first)))
        return first;
    if (first < HUGE_CLASS)
        return long_units(tag);
    return first == HUGE_CLASS ? read_digits(tag, HUGE_DIGITS) : 0;
}

/* The length of the freed block that starts here, else 0. */
static inline uint32_t freed_units(const tag_cell *tag)
{
    const uint32_t cls = (uint32_t)atomic_load_explicit(tag, memory_order_acquire) - TAG_FREED;

    return class_is_small(cls) ? cls : cls == FIRST_LONG_CLASS ? long_units(tag) : 0;
}

/* A walk that sees the first tag of a long block must see its digits too. */
static ALWAYS_INLINE void tag_as_live(tag_cell *tag, size_t units)
{
    ASSERT(units != 0);
    if (units <= SMALL_UNITS) {
        STORE_RELAXED(*tag, (uint8_t)units);
        return;
    }
    if (units <= LONG_UNITS)
        write_digits(tag, LONG_DIGITS, (uint32_t)units);
    else
        write_digits(tag, HUGE_DIGITS, (uint32_t)units);
    atomic_store_explicit(tag, (uint8_t)class_of(units), memory_order_release);
}

/* The caller holds the mutex. */
static ALWAYS_INLINE void tag_as_freed(tag_cell *tag, uint32_t units)
{
    if (units > SMALL_UNITS)
        write_digits(tag, LONG_DIGITS, units);
    STORE_RELAXED(*tag, freed_tag(class_of(units)));
}

#endif
