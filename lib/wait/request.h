/* SPDX-License-Identifier: MIT */
/* What a caller asks for, in units. */
#ifndef QUADPOOL_WAIT_REQUEST_H
#define QUADPOOL_WAIT_REQUEST_H

#include "placement/space.h"

/* A request for more than one new block: a set of them, or room for a block to grow. It knows how
 * to serve itself. All these run with the pool's mutex held, in any thread. */
struct compound {
    const struct compound_rules {
        bool (*fits)(struct compound *compound);
        /* Returns whether it fitted. If not, nothing has changed. */
        bool (*take)(struct compound *compound);
        void (*give_back)(struct compound *compound);
        /* The lowest of the blocks that it has taken, and that are not live yet, from an offset on.
         * Else one at NO_BLOCK. */
        struct span (*next_block)(const struct compound *compound, uint32_t from);
        /* Its thread has been cancelled, and it holds nothing. */
        void (*forsake)(struct compound *compound);
    } * rules;
    uint32_t total; /* that it adds to what is allocated */
    uint32_t piece; /* it cannot fit unless some free block is this long */
};

struct request {
    struct need need; /* of a compound, only the alignment */
    uint32_t keep_free;
    int priority;
    int64_t timeout_ns;
    struct compound *compound; /* NULL for one new block */
};

static inline uint32_t request_total(const struct request *request)
{
    return request->compound != NULL ? request->compound->total : request->need.units;
}

static inline uint32_t request_piece(const struct request *request)
{
    return request->compound != NULL ? request->compound->piece : request->need.units;
}

/* Whether keep_free allows it now. The caller holds the pool's mutex. */
static inline bool request_leaves_enough(const struct request *request, const struct space *space)
{
    return request->keep_free == 0 || space->free >= request_total(request) + request->keep_free;
}

#endif
