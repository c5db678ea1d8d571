/* A source of decisions: a seeded generator, or the bytes that a fuzzer supplies. */
#ifndef TESTS_CHOICES_H
#define TESTS_CHOICES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct choices {
    uint64_t seed;
    const uint8_t *bytes; /* used instead of the seed; reads as zeros once left is 0 */
    size_t left;
};

/* A number below bound, which is not 0. */
size_t choose(struct choices *choices, size_t bound);

bool one_in(struct choices *choices, size_t odds);

/* 1 to largest, with each power of two about as likely as the next. */
size_t choose_size(struct choices *choices, size_t largest);

#endif
