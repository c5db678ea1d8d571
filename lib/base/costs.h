/* SPDX-License-Identifier: MIT */
/* What the calling thread has made the library do, so that tests can count a cost where they
 * cannot time it. Only a build with assertions counts. */
#ifndef QUADPOOL_BASE_COSTS_H
#define QUADPOOL_BASE_COSTS_H

#include "base/assertions.h"

#include <stdint.h>

struct costs {
    uint64_t locks;        /* of any pool's mutex */
    uint64_t barriers;     /* process-wide ones */
    uint64_t naps;         /* in place of a barrier */
    uint64_t steps;        /* blocks, holes, words and caches visited under a mutex */
    uint64_t longest_hold; /* the most steps between one lock and its unlock */
    uint64_t steps_at_lock;
};

struct costs *quadpool_costs(void);

#define COUNT(cost) (ASSERTIONS ? (void)quadpool_costs()->cost++ : (void)0)

#endif
