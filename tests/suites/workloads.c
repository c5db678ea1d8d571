#include "workloads.h"

#include "cache/policy.h"

void open_default_pool(size_t capacity)
{
    struct quadpool_config config = config_of(capacity, 0);
    /* Under a memory checker a pool has caches only if it asks. */
    config.caches = default_cache_count(capacity);
    open_config(config);
}

static void replace(struct churn *churn, size_t index)
{
    const size_t size =
        churn->smallest + choose(&churn->choices, churn->largest - churn->smallest + 1);
    REQUIRE(quadpool_free(pool, churn->blocks[index]) == 0);
    churn->blocks[index] = quadpool_alloc(pool, size, QUADPOOL_NOWAIT);
    churn->refusals += !churn->blocks[index];
}

void start_churn(struct churn *churn)
{
    churn->blocks = calloc(churn->count, sizeof *churn->blocks);
    REQUIRE(churn->blocks);
    for (size_t i = 0; i < churn->count; i++)
        replace(churn, i);
}

void run_churn(struct churn *churn, size_t replacements)
{
    for (size_t i = 0; i < replacements; i++)
        replace(churn, choose(&churn->choices, churn->count));
}

void end_churn(struct churn *churn)
{
    give_many(churn->blocks, churn->count);
    churn->blocks = NULL;
}

char **take_many(size_t count, size_t size)
{
    char **const blocks = calloc(count, sizeof *blocks);
    REQUIRE(blocks);
    for (size_t i = 0; i < count; i++)
        blocks[i] = take(size);
    return blocks;
}

void give_many(char **blocks, size_t count)
{
    for (size_t i = 0; i < count; i++)
        REQUIRE(quadpool_free(pool, blocks[i]) == 0);
    free(blocks);
}

void shuffle(char **blocks, size_t count)
{
    struct choices choices = {.seed = count};
    for (size_t left = count; left > 1; left--) {
        const size_t index = choose(&choices, left);
        char *const block = blocks[index];
        blocks[index] = blocks[left - 1];
        blocks[left - 1] = block;
    }
}
