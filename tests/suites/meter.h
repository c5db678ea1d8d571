/* What the calling thread's calls have cost. Only the library with assertions counts. */
#ifndef TESTS_METER_H
#define TESTS_METER_H

#include "config.h"

#include "base/costs.h"

/* The tests have another use for the name. */
#undef COUNT

#include "harness.h"

#include <inttypes.h>

static inline void reset_meter(void)
{
    *quadpool_costs() = (struct costs){0};
}

static inline struct costs meter(void)
{
    return *quadpool_costs();
}

static inline uint64_t by_placement(uint64_t exact, uint64_t buddy)
{
    return variant_is(BUDDY) ? buddy : exact;
}

#define ASSERT_AT_MOST(cost, bound) assert_at_most(cost, bound, #cost, __FILE__, __LINE__)

static inline void assert_at_most(uint64_t cost, uint64_t bound, const char *name, const char *file,
                                  int line)
{
    if (cost > bound)
        fail_at(file, line, "%s is %" PRIu64 ", over %" PRIu64, name, cost, bound);
}

#endif
