/* The part of a program that was compiled with the header of 1.0.0. */
#include "zephyr_steps.h"

#include "../released/1.0.0/include/quadpool/zephyr.h"

K_MEM_POOL_DEFINE(released_pool, 16, 16, 4, 4);

int released_alloc(struct k_mem_pool *pool, struct k_mem_block *block)
{
    return k_mem_pool_alloc(pool, block, 16, K_NO_WAIT);
}

int released_free(struct k_mem_block *block)
{
    return k_mem_pool_free(block);
}
