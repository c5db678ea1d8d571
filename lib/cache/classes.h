/* SPDX-License-Identifier: MIT */
/* Size classes. Each length up to SMALL_UNITS is one. Long blocks keep their exact lengths, and are
 * filed eight classes to a doubling. A huge block has no class, and is never cached. */
#ifndef QUADPOOL_CACHE_CLASSES_H
#define QUADPOOL_CACHE_CLASSES_H

#include "base/assertions.h"
#include "base/bits.h"
#include "base/compiler.h"

enum {
    SMALL_LOG = 6,
    SMALL_UNITS = 1 << SMALL_LOG,
    LONG_LOG = 15,
    LONG_UNITS = (1 << LONG_LOG) - 1,
    STEP_LOG = 3,
    STEPS = 1 << STEP_LOG,

    /* The lists of these two stay empty. */
    NO_CLASS = 0,
    HUGE_CLASS = SMALL_UNITS + 1 + (LONG_LOG - SMALL_LOG) * STEPS,

    FIRST_LONG_CLASS = SMALL_UNITS + 1,
    CLASSES = HUGE_CLASS + 1
};

static ALWAYS_INLINE bool class_is_small(size_t cls)
{
    return cls < FIRST_LONG_CLASS;
}

/* SMALL_UNITS itself gives the first long class here. */
static ALWAYS_INLINE size_t long_class_of(size_t units)
{
    const size_t log = highest_one(units);

    ASSERT(units >= SMALL_UNITS && units <= LONG_UNITS);
    return FIRST_LONG_CLASS + (log - SMALL_LOG) * STEPS + (units >> (log - STEP_LOG)) - STEPS;
}

static ALWAYS_INLINE size_t class_of(size_t units)
{
    return units <= SMALL_UNITS ? units : units <= LONG_UNITS ? long_class_of(units) : HUGE_CLASS;
}

/* The least length from this one on that starts a long class. */
static ALWAYS_INLINE uint32_t long_class_start_from(uint32_t units)
{
    return (uint32_t)round_up(units, UINT32_C(1) << (highest_one(units) - STEP_LOG));
}

#endif
