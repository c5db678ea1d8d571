/* Seeded patterns of calls on the pool under test. None touches the memory of a block. */
#ifndef TESTS_WORKLOADS_H
#define TESTS_WORKLOADS_H

#include "harness.h"

#include "support/choices.h"

/* Opens a pool with as many caches as the library gives it by default. */
void open_default_pool(size_t capacity);

/* Blocks of random sizes, of which one after another is replaced. */
struct churn {
    size_t smallest, largest;
    size_t count;
    struct choices choices;
    char **blocks; /* NULL where a request was refused */
    size_t refusals;
};

void start_churn(struct churn *churn);
void run_churn(struct churn *churn, size_t replacements);
void end_churn(struct churn *churn);

/* Takes blocks of one size, and returns an array of them, which give_many frees too. */
char **take_many(size_t count, size_t size);
void give_many(char **blocks, size_t count);

void shuffle(char **blocks, size_t count);

#endif
