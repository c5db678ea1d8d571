/* SPDX-License-Identifier: MIT */
#include "api/request.h"

bool quadpool_request_is_well_formed(const struct quadpool_request *request)
{
    return request != NULL && (request->alignment == 0 || is_power_of_two(request->alignment)) &&
           (request->reserved[0] | request->reserved[1] | request->reserved[2]) == 0;
}

/* Finds the offsets at which an address is so aligned. False if the pool has none. */
static bool align_need(const quadpool *pool, size_t alignment, struct need *need)
{
    const size_t stride = alignment >> pool->shift;

    if (stride <= 1)
        return true;

    const size_t phase = (pool->minus_memory >> pool->shift) * pool->odd_inverse & (stride - 1);
    /* Any stride that spans the pool leaves the same single offset. */
    const uint32_t span = UINT32_C(1) << highest_one(2 * (uint64_t)pool->space.units - 1);
    need->stride = stride < span ? (uint32_t)stride : span;
    need->phase = (uint32_t)phase;
    return phase < pool->space.units && pool->space.placement->possible(pool->space.state, need);
}

bool quadpool_request_translate(const quadpool *pool, const struct quadpool_request *request,
                                uint32_t units, uint32_t total, struct request *result)
{
    if (request->keep_free > pool->capacity)
        return false;
    *result = (struct request){.need = need_of(units),
                               .keep_free = units_of(pool, request->keep_free),
                               .priority = request->priority,
                               .timeout_ns = request->timeout_ns};
    /* Only the first of the blocks can need padding, and that stays free. */
    return align_need(pool, request->alignment, &result->need) &&
           max32(result->keep_free, result->need.phase) <= pool->space.units - total;
}
