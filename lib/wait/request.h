/* SPDX-License-Identifier: MIT */
/* What a caller asks for, in units. */
#ifndef QUADPOOL_WAIT_REQUEST_H
#define QUADPOOL_WAIT_REQUEST_H

#include "account/room.h"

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
    struct need need; /* of a compound, the alignment and the longest block */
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

/* The room that it asks of every limit. */
static inline uint64_t request_demand(const struct request *request)
{
    return (uint64_t)request_total(request) + request->keep_free;
}

/* Whether it could not be served even if its pool and all ancestors held nothing. A block that
 * grows counts with its new length. */
static inline bool request_is_over(const struct request *request, uint64_t ceiling)
{
    return (uint64_t)max32(request->need.units, request_total(request)) + request->keep_free >
           ceiling;
}

/* Whether keep_free and the limits allow it now. The caller holds the pool's mutex. */
static inline bool request_is_allowed(const struct request *request, const struct account *account)
{
    return request_demand(request) <= account_room(account);
}

#endif
