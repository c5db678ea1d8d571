/* SPDX-License-Identifier: MIT */
/* What a caller asks for, in units. */
#ifndef QUADPOOL_WAIT_REQUEST_H
#define QUADPOOL_WAIT_REQUEST_H

#include "placement/space.h"

struct request {
    struct need need;
    uint32_t keep_free;
    int priority;
    int64_t timeout_ns;
};

/* Whether keep_free allows it now. The caller holds the pool's mutex. */
static inline bool request_leaves_enough(const struct request *request, const struct space *space)
{
    return request->keep_free == 0 || space->free >= request->need.units + request->keep_free;
}

#endif
