/* Many threads on a pool that is too small for them. Each fills a block, swaps it for one that
 * another thread filled, and checks and frees that one. Needs only the library. */
#include <quadpool.h>

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 16, ROUNDS = 4000, SLOTS = 64, MAX_BLOCK = 4096, CAPACITY = 8 * MAX_BLOCK };

static quadpool *pool;
static _Atomic(unsigned char *) slots[SLOTS];

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "stress: failed: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static uint32_t next_random(uint32_t *state)
{
    *state = *state * 1664525U + 1013904223U;
    return *state >> 8;
}

static void check_and_free(unsigned char *block)
{
    if (!block)
        return;
    const size_t length = quadpool_usable_size(pool, block);

    require(length > 0, "a block stays live until it is freed");
    require(memcmp(block, block + 1, length - 1) == 0, "no two blocks overlap");
    require(quadpool_free(pool, block) == 0, "any thread can free a block");
}

static void *churn(void *seed)
{
    for (int round = 0; round < ROUNDS; round++) {
        const uint32_t limit = (uint32_t)MAX_BLOCK >> next_random(seed) % 6;
        const size_t size = 1 + next_random(seed) % limit;
        const int64_t timeout = round % 8 == 0 ? QUADPOOL_USEC(100) : QUADPOOL_NOWAIT;
        unsigned char *const block = quadpool_alloc(pool, size, timeout);

        if (block) {
            require(quadpool_usable_size(pool, block) >= size, "a block is long enough");
            memset(block, (int)(next_random(seed) % 256), quadpool_usable_size(pool, block));
        } else {
            require(errno == (timeout == QUADPOOL_NOWAIT ? ENOMEM : ETIMEDOUT),
                    "a refusal suits its timeout");
        }
        check_and_free(atomic_exchange(&slots[next_random(seed) % SLOTS], block));
    }
    return NULL;
}

static void run(const char *name, enum quadpool_placement placement, unsigned flags)
{
    pthread_t threads[THREADS];
    uint32_t seeds[THREADS];
    struct quadpool_stats stats;

    pool = quadpool_create(&(struct quadpool_config){
        .capacity = CAPACITY,
        .placement = placement,
        .flags = flags,
        .max_block = MAX_BLOCK,
        .caches = flags & QUADPOOL_NO_CACHE ? 0 : THREADS,
    });
    require(pool != NULL, "the pool can be made");
    for (unsigned i = 0; i < THREADS; i++) {
        seeds[i] = i;
        require(pthread_create(&threads[i], NULL, churn, &seeds[i]) == 0, "a thread starts");
    }
    for (unsigned i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (unsigned i = 0; i < SLOTS; i++)
        check_and_free(atomic_exchange(&slots[i], NULL));

    quadpool_get_stats(pool, &stats);
    require(stats.blocks == 0, "every block came back");
    require(quadpool_check(pool) == NULL, "the pool's invariants hold");
    for (unsigned i = 0; i < CAPACITY / MAX_BLOCK; i++)
        require(quadpool_alloc(pool, MAX_BLOCK, QUADPOOL_NOWAIT) != NULL, "no capacity is lost");
    printf("%s: %d requests, %ju refused, %ju waited\n", name, THREADS * ROUNDS,
           (uintmax_t)stats.refusals, (uintmax_t)stats.waits);
    quadpool_destroy(pool);
}

int main(void)
{
    run("exact", QUADPOOL_EXACT, 0);
    run("exact, fair", QUADPOOL_EXACT, QUADPOOL_FAIR);
    run("buddy", QUADPOOL_BUDDY, 0);
    run("buddy, stepwise", QUADPOOL_BUDDY, QUADPOOL_STEPWISE | QUADPOOL_NO_CACHE);
    return EXIT_SUCCESS;
}
