/* SPDX-License-Identifier: MIT */
/* The values that a thread in a call may still load, though others have overwritten them. It keeps
 * the oldest of each object, until it has loaded a newer one or has synchronised. */
#ifndef EXPLORE_STALE_H
#define EXPLORE_STALE_H

#include <stddef.h>
#include <stdint.h>

enum { STALE_VALUES = 64 };

struct stale_value {
    uintptr_t address;
    uint64_t value;
};

struct stale_values {
    size_t length;
    struct stale_value values[STALE_VALUES]; /* in the order in which they were overwritten */
};

/* Does nothing if the object has an older one. */
void stale_keep(struct stale_values *stale, uintptr_t address, uint64_t value);

/* NULL if the object has none. */
const struct stale_value *stale_find(const struct stale_values *stale, uintptr_t address);

void stale_forget(struct stale_values *stale, uintptr_t address);

/* After an acquiring load of this stale value, or with NULL of a present one. Forgets whatever was
 * overwritten while that was still in place, or earlier. */
void stale_acquire(struct stale_values *stale, const struct stale_value *loaded);

#endif
