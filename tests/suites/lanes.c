/* SPDX-License-Identifier: MIT */
/* The SSE2 and NEON paths of lanes.h give the results of the portable one, which is proved. */
#include "harness.h"

#include "base/lanes.h"
#include "support/choices.h"

enum { ROUNDS = 20000 };

/* The ends of the range, and where 8 or 16 bits, signed or not, no longer hold a value. */
static const int32_t edges[] = {0,      1,      0x7f,    0x80,    0xff,       0x100,    0x7fff,
                                0x8000, 0xffff, 0x10000, 0x18000, 0x7fff0000, INT32_MAX};

static void compare_at(const int32_t *lanes, int32_t bound)
{
    const int32_t max = portable_lanes_max(lanes);

    REQUIRE(native_lanes_above(lanes, bound) == portable_lanes_above(lanes, bound));
    if (max <= bound)
        REQUIRE(native_lanes_max(lanes, bound) == max);
}

static void compare(const int32_t *lanes)
{
    for (size_t i = 0; i < COUNT(edges); i++)
        compare_at(lanes, edges[i]);
    for (size_t i = 0; i < LANES; i++) {
        compare_at(lanes, lanes[i]);
        if (lanes[i] > 0)
            compare_at(lanes, lanes[i] - 1);
    }
}

TEST(the_paths_agree_on_each_edge_in_each_lane, ONCE)
{
    _Alignas(CACHE_LINE) int32_t lanes[LANES];
    for (size_t rest = 0; rest < COUNT(edges); rest++)
        for (size_t odd = 0; odd < COUNT(edges); odd++)
            for (size_t place = 0; place < LANES; place++) {
                for (size_t i = 0; i < LANES; i++)
                    lanes[i] = edges[i == place ? odd : rest];
                compare(lanes);
            }
}

TEST(the_paths_agree_on_random_values_of_every_width, ONCE)
{
    _Alignas(CACHE_LINE) int32_t lanes[LANES];
    struct choices choices = {.seed = 1};
    for (unsigned round = 0; round < ROUNDS; round++) {
        const size_t limit = (size_t)2 << round % 31;
        for (size_t i = 0; i < LANES; i++)
            lanes[i] = (int32_t)choose(&choices, limit);
        compare(lanes);
    }
}
