/* SPDX-License-Identifier: MIT */
/* The calls that wait without a thread. */
#include "api/cached.h"
#include "api/errors.h"
#include "api/request.h"
#include "request/ticket.h"

void *quadpool_submit(quadpool *pool, const struct quadpool_request *request,
                      struct quadpool_ticket *ticket)
{
    struct request in_units;
    uint32_t offset = NO_BLOCK;

    if (ticket == NULL)
        return null_with_errno(EINVAL);
    quadpool_ticket_reset(ticket);
    if (!quadpool_request_is_well_formed(request))
        return null_with_errno(EINVAL);
    if (!request_for_block(pool, request, &in_units))
        return quadpool_fail_too_big(pool);

    void *const block = in_units.keep_free == 0 ? quadpool_alloc_cached(pool, in_units.need) : NULL;
    if (block != NULL)
        return block;

    const uint64_t thread = pool_caller(pool);
    pool_lock(pool);

    const int error = quadpool_core_submit(pool, &in_units, thread, ticket, &offset);
    pool_unlock(pool);
    return error == 0 ? address_of(pool, offset) : null_with_errno(error);
}

void *quadpool_collect(quadpool *pool, struct quadpool_ticket *ticket)
{
    uint32_t offset = NO_BLOCK;

    if (ticket == NULL)
        return null_with_errno(EINVAL);

    const uint64_t thread = pool_caller(pool);
    pool_lock(pool);

    const int error = quadpool_core_collect(pool, ticket, thread, &offset);
    pool_unlock(pool);
    return error == 0 ? address_of(pool, offset) : null_with_errno(error);
}

void quadpool_withdraw(quadpool *pool, struct quadpool_ticket *ticket)
{
    if (ticket == NULL)
        return;

    const uint64_t thread = pool_caller(pool);
    pool_lock(pool);
    quadpool_core_withdraw(pool, ticket, thread);
    pool_unlock(pool);
}
