/* SPDX-License-Identifier: MIT */
/* Sixteen non-negative 32-bit values at once, with SSE2 or NEON where the target has them. The
 * portable versions define the results, and a build with assertions compares every one. */
#ifndef QUADPOOL_BASE_LANES_H
#define QUADPOOL_BASE_LANES_H

#include "base/assertions.h"
#include "base/compiler.h"

#include <stdint.h>

/* A cache line, to which they are aligned. */
enum { LANES = 16 };

/* A bit for each value that is above the bound. */
static inline uint32_t portable_lanes_above(const int32_t *lanes, int32_t bound)
{
    uint32_t above = 0;

    /*@ loop invariant IN_TREE(COMPARING_LANES); */
    for (unsigned i = 0; i < LANES; i++)
        above |= (uint32_t)(lanes[i] > bound) << i;
    return above;
}

static inline int32_t portable_lanes_max(const int32_t *lanes)
{
    int32_t max = 0;

    /*@ loop invariant IN_TREE(FOLDING_LANES); */
    for (unsigned i = 0; i < LANES; i++)
        max = lanes[i] > max ? lanes[i] : max;
    return max;
}

#if defined(__SSE2__)
#include <emmintrin.h>

static ALWAYS_INLINE uint32_t native_lanes_above(const int32_t *lanes, int32_t bound)
{
    const __m128i *const four = (const void *)lanes;
    const __m128i bounds = _mm_set1_epi32(bound);
    const __m128i low =
        _mm_packs_epi32(_mm_cmpgt_epi32(four[0], bounds), _mm_cmpgt_epi32(four[1], bounds));
    const __m128i high =
        _mm_packs_epi32(_mm_cmpgt_epi32(four[2], bounds), _mm_cmpgt_epi32(four[3], bounds));

    return (uint32_t)_mm_movemask_epi8(_mm_packs_epi16(low, high));
}

static ALWAYS_INLINE __m128i sse2_max32(__m128i a, __m128i b)
{
    return _mm_xor_si128(a, _mm_and_si128(_mm_cmpgt_epi32(b, a), _mm_xor_si128(a, b)));
}

static ALWAYS_INLINE __m128i sse2_max16(__m128i a, __m128i b)
{
    return _mm_max_epi16(a, b);
}

static ALWAYS_INLINE int32_t sse2_fold(const int32_t *lanes, __m128i (*max_of)(__m128i, __m128i))
{
    const __m128i *const four = (const void *)lanes;
    __m128i max = max_of(max_of(four[0], four[1]), max_of(four[2], four[3]));

    max = max_of(max, _mm_shuffle_epi32(max, _MM_SHUFFLE(1, 0, 3, 2)));
    return _mm_cvtsi128_si32(max_of(max, _mm_shuffle_epi32(max, _MM_SHUFFLE(2, 3, 0, 1))));
}

/* SSE2 has an instruction for the maximum only of 16-bit values. */
static ALWAYS_INLINE int32_t native_lanes_max(const int32_t *lanes, int32_t bound)
{
    return bound <= INT16_MAX ? sse2_fold(lanes, sse2_max16) : sse2_fold(lanes, sse2_max32);
}

#elif defined(__aarch64__)
#include <arm_neon.h>

static ALWAYS_INLINE uint16x8_t neon_eight_above(const int32_t *lanes, int32x4_t bounds)
{
    return vcombine_u16(vmovn_u32(vcgtq_s32(vld1q_s32(lanes), bounds)),
                        vmovn_u32(vcgtq_s32(vld1q_s32(lanes + 4), bounds)));
}

static ALWAYS_INLINE uint32_t native_lanes_above(const int32_t *lanes, int32_t bound)
{
    static const uint16_t bits[LANES / 2] = {1, 2, 4, 8, 16, 32, 64, 128};
    const int32x4_t bounds = vdupq_n_s32(bound);
    const uint16x8_t low = vandq_u16(neon_eight_above(lanes, bounds), vld1q_u16(bits));
    const uint16x8_t high = vandq_u16(neon_eight_above(lanes + 8, bounds), vld1q_u16(bits));

    return vaddvq_u16(vorrq_u16(low, vshlq_n_u16(high, 8)));
}

static ALWAYS_INLINE int32_t native_lanes_max(const int32_t *lanes, int32_t bound)
{
    (void)bound;
    return vmaxvq_s32(vmaxq_s32(vmaxq_s32(vld1q_s32(lanes), vld1q_s32(lanes + 4)),
                                vmaxq_s32(vld1q_s32(lanes + 8), vld1q_s32(lanes + 12))));
}

#else
#define native_lanes_above portable_lanes_above
#define native_lanes_max(lanes, bound) ((void)(bound), portable_lanes_max(lanes))
#endif

static ALWAYS_INLINE uint32_t lanes_above(const int32_t *lanes, int32_t bound)
{
    const uint32_t above = native_lanes_above(lanes, bound);

    ASSERT(above == portable_lanes_above(lanes, bound));
    return above;
}

/* No value is above the bound. */
static ALWAYS_INLINE int32_t lanes_max(const int32_t *lanes, int32_t bound)
{
    const int32_t max = native_lanes_max(lanes, bound);

    ASSERT(max == portable_lanes_max(lanes));
    return max;
}

#endif
