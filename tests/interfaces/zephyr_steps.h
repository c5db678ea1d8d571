/* Makes each call out of <quadpool/zephyr.h> a step, before and after which a test can hold the
 * thread. Include this first, then the current header or a released one. */
#ifndef TESTS_ZEPHYR_STEPS_H
#define TESTS_ZEPHYR_STEPS_H

#include <pthread.h>
#include <quadpool.h>

struct k_mem_block;
struct k_mem_pool;

quadpool *stepped_create(const struct quadpool_config *config);
void *stepped_alloc_with(quadpool *pool, const struct quadpool_request *request);
int stepped_walk(quadpool *pool, int (*visit)(const struct quadpool_block *block, void *arg),
                 void *arg);
int stepped_lock(pthread_mutex_t *mutex);
int stepped_trylock(pthread_mutex_t *mutex);
int stepped_unlock(pthread_mutex_t *mutex);

/* In parentheses, a name still means the real function. */
#define quadpool_create(config) stepped_create(config)
#define quadpool_alloc_with(pool, request) stepped_alloc_with(pool, request)
#define quadpool_walk(pool, visit, arg) stepped_walk(pool, visit, arg)
#define pthread_mutex_lock(mutex) stepped_lock(mutex)
#define pthread_mutex_trylock(mutex) stepped_trylock(mutex)
#define pthread_mutex_unlock(mutex) stepped_unlock(mutex)

/* These were compiled with the header of 1.0.0. */
extern struct k_mem_pool released_pool;
int released_alloc(struct k_mem_pool *pool, struct k_mem_block *block);
int released_free(struct k_mem_block *block);

#endif
