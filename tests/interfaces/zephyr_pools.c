/* The half of the Zephyr tests that lives in another file, with the default priority. */
#include "zephyr_pools.h"

K_MEM_POOL_DEFINE(elsewhere, 16, 256, 2, 4);

int alloc_elsewhere(struct k_mem_pool *pool, struct k_mem_block *block, size_t size,
                    int32_t timeout_ms)
{
    return k_mem_pool_alloc(pool, block, size, timeout_ms);
}

int free_elsewhere(struct k_mem_block *block)
{
    return k_mem_pool_free(block);
}
