#ifndef TESTS_ZEPHYR_POOLS_H
#define TESTS_ZEPHYR_POOLS_H

#include <quadpool/zephyr.h>

extern struct k_mem_pool elsewhere;

int alloc_elsewhere(struct k_mem_pool *pool, struct k_mem_block *block, size_t size,
                    int32_t timeout_ms);
int free_elsewhere(struct k_mem_block *block);

#endif
