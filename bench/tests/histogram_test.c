/* SPDX-License-Identifier: MIT */
/* The wait percentiles, against those of a known series. */
#include "support/fail.h"
#include "support/histogram.h"

#include <math.h>

int main(void)
{
    static const double shares[] = {0.0001, 0.001, 0.5, 0.99, 0.999, 1};
    static struct histogram halves[2];
    const uint64_t count = 100000;

    for (uint64_t i = 1; i <= count; i++)
        histogram_add(&halves[i > count / 2], i * i);
    histogram_merge(&halves[0], &halves[1]);
    if (halves[0].most != count * count)
        fail("the worst value was lost");

    for (size_t i = 0; i < COUNT_OF(shares); i++) {
        const double wanted = pow(shares[i] * (double)count, 2);
        const double found = histogram_quantile(&halves[0], shares[i]);
        if (fabs(found / wanted - 1) > 1.0 / 32)
            fail("quantile %g is %g, not %g", shares[i], found, wanted);
    }
    return 0;
}
