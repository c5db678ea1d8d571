/* SPDX-License-Identifier: MIT */
#include "api/errors.h"

#include "inspect/name.h"
#include "pool/alloc.h"
#include "pool/block.h"

void *quadpool_fail_too_big(quadpool *pool)
{
    pool_lock(pool);
    quadpool_core_refuse(pool, E2BIG);
    pool_unlock(pool);
    return null_with_errno(E2BIG);
}

int quadpool_fail_misuse(quadpool *pool, const char *call, const void *address, int error)
{
    if (!pool_has_flag(pool, QUADPOOL_ABORT_ON_MISUSE))
        return result_of(error);
    pool_lock(pool);

    const char *const fault = quadpool_block_diagnose(pool, address, error);
    pool_unlock(pool);
    if (pool->name[0] == '\0')
        quadpool_os_abort(call, address, fault);

    const struct quoted_name name = quadpool_name_quote(pool->name);
    char text[2 * sizeof name];
    snprintf(text, sizeof text, "%s (pool %s)", fault, name.text);
    quadpool_os_abort(call, address, text);
}

const char *quadpool_strerror(int error)
{
    switch (error) {
    case 0:
        return "no error";
    case E2BIG:
        return "even the empty pool could not serve the request";
    case ECANCELED:
        return "the pool is closed";
    case ENOMEM:
        return "not enough free memory";
    case ETIMEDOUT:
        return "the timeout ran out";
    case EINVAL:
        return "not a live block of this pool, or an invalid request or configuration";
    case EPERM:
        return "another thread owns the block";
    default:
        return "not an error that a pool reports";
    }
}
