/* SPDX-License-Identifier: MIT */
#include "base/costs.h"

#ifdef QUADPOOL_ASSERTIONS
struct costs *quadpool_costs(void)
{
    static _Thread_local struct costs costs;

    return &costs;
}
#endif
