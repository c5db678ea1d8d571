/* SPDX-License-Identifier: MIT */
/* The calls that change a block's owner. */
#include "pool/owners.h"

#include "api/errors.h"
#include "pool/block.h"

static int change_owner(quadpool *pool, const void *address, bool adopt, const char *call)
{
    const uint64_t thread = pool_caller(pool);
    struct span block;

    if (address == NULL)
        return 0;
    pool_lock(pool);

    const int error = block_vet(&pool, address, thread, &block);
    if (error == 0)
        set_owner(pool, block.offset, adopt ? thread : NO_THREAD);
    pool_unlock(pool);
    return error == 0 ? 0 : quadpool_fail_misuse(pool, call, address, error);
}

int quadpool_disown(quadpool *pool, void *block)
{
    return change_owner(pool, block, false, __func__);
}

int quadpool_adopt(quadpool *pool, void *block)
{
    return change_owner(pool, block, true, __func__);
}
