/* The set of states that the search has seen, each known by a 64-bit fingerprint. */
#ifndef EXPLORE_VISITED_H
#define EXPLORE_VISITED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

uint64_t next_random(uint64_t *seed);

/* Of a snapshot. Never zero. */
uint64_t fingerprint_of(const char *snapshot, size_t length);

void visited_clear(void);
/* False if it was there already. */
bool visited_add(uint64_t fingerprint);

#endif
