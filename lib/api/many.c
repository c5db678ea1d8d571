/* SPDX-License-Identifier: MIT */
/* quadpool_alloc_many. */
#include "api/errors.h"
#include "api/request.h"
#include "pool/cordon.h"
#include "pool/family.h"
#include "request/set.h"

/* False if not even the empty pool could serve it. */
static bool translate_set(const quadpool *pool, const struct quadpool_request *request,
                          const struct set *set, struct request *result, uint32_t *total)
{
    uint32_t longest = 0;

    for (size_t index = 0; index < set->count; index++) {
        const uint32_t units = quadpool_set_units(pool, set, index);

        if (units == 0 || units > pool->space.units - *total)
            return false;
        *total += units;
        longest = max32(longest, units);
    }
    return quadpool_request_translate(pool, request, longest, *total, result);
}

static int fail_set(size_t count, void **blocks, int error)
{
    for (size_t index = 0; index < count; index++)
        blocks[index] = NULL;
    return result_of(error);
}

int quadpool_alloc_many(quadpool *pool, const struct quadpool_request *request, size_t count,
                        const size_t *sizes, void **blocks)
{
    if (blocks == NULL && count > 0)
        return result_of(EINVAL);
    if (!quadpool_request_is_well_formed(request))
        return fail_set(count, blocks, EINVAL);
    if (count == 0)
        return 0;

    const struct set set = {count, sizes, request->size,
                            request->alignment != 0 ? request->alignment : 1, blocks};
    struct request in_units;
    uint32_t total = 0;
    if (!translate_set(pool, request, &set, &in_units, &total)) {
        quadpool_fail_too_big(pool);
        return fail_set(count, blocks, E2BIG);
    }

    const uint64_t thread = pool_caller(pool);
    pool_lock(pool);
    pool_mind_copies(pool, total);
    pool_await_no_cordon(pool);

    const int error = quadpool_core_alloc_set(pool, &set, in_units, total, thread);
    pool_unlock(pool);
    return result_of(error);
}
