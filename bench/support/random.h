/* SPDX-License-Identifier: MIT */
/* Seeded random numbers, cheap enough to draw inside a timed loop. */
#ifndef BENCH_RANDOM_H
#define BENCH_RANDOM_H

#include <stdint.h>

/* The finalizer of SplitMix64: each bit of the input stirs every bit of the result. */
static inline uint64_t scramble(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

/* Knuth's linear congruential generator. The low bits of a draw repeat soon: leave them. */
static inline uint64_t next_draw(uint64_t draw)
{
    return draw * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
}

/* A number below limit, from the upper half of a draw. */
static inline uint32_t draw_below(uint64_t draw, uint32_t limit)
{
    return (uint32_t)((draw >> 32) * limit >> 32);
}

#endif
