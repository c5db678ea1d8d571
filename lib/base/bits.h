/* SPDX-License-Identifier: MIT */
/* Small arithmetic that every layer uses. */
#ifndef QUADPOOL_BITS_H
#define QUADPOOL_BITS_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Neither takes zero. */
static inline uint32_t lowest_one(uint64_t word)
{
    return (uint32_t)__builtin_ctzll(word);
}

static inline uint32_t highest_one(uint64_t word)
{
    return 63 ^ (uint32_t)__builtin_clzll(word);
}

static inline uint32_t trailing_ones(uint64_t word)
{
    return word != UINT64_MAX ? lowest_one(~word) : 64;
}

static inline bool is_power_of_two(uint64_t value)
{
    return value != 0 && (value & (value - 1)) == 0;
}

/* The largest power of two that divides the value. */
static inline size_t lowest_power_of(size_t value)
{
    return value & -value;
}

static inline uintptr_t rotate_right(uintptr_t word, unsigned count)
{
    return word >> count | word << (-count & (unsigned)(sizeof word * CHAR_BIT - 1));
}

static inline uint32_t min32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t max32(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static inline uint64_t min64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* By how much the first exceeds the second, if it does. */
static inline uint64_t excess(uint64_t a, uint64_t b)
{
    return a > b ? a - b : 0;
}

static inline uint64_t round_up(uint64_t value, uint64_t power_of_two)
{
    return (value + power_of_two - 1) & -power_of_two;
}

#endif
