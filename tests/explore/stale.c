/* SPDX-License-Identifier: MIT */
#include "stale.h"

#include "report.h"

#include <string.h>

const struct stale_value *stale_find(const struct stale_values *stale, uintptr_t address)
{
    for (size_t index = 0; index < stale->length; index++)
        if (stale->values[index].address == address)
            return &stale->values[index];
    return NULL;
}

void stale_keep(struct stale_values *stale, uintptr_t address, uint64_t value)
{
    if (stale_find(stale, address) != NULL)
        return;
    if (stale->length == STALE_VALUES)
        give_up("a thread has too many stale values");
    stale->values[stale->length++] = (struct stale_value){address, value};
}

static void remove_values(struct stale_values *stale, size_t first, size_t count)
{
    stale->length -= count;
    memmove(&stale->values[first], &stale->values[first + count],
            (stale->length - first) * sizeof *stale->values);
}

void stale_forget(struct stale_values *stale, uintptr_t address)
{
    const struct stale_value *const found = stale_find(stale, address);

    if (found != NULL)
        remove_values(stale, (size_t)(found - stale->values), 1);
}

void stale_acquire(struct stale_values *stale, const struct stale_value *loaded)
{
    remove_values(stale, 0, loaded != NULL ? (size_t)(loaded - stale->values) : stale->length);
}
