/* SPDX-License-Identifier: MIT */
#include "trace/turns.h"

#include "support/fail.h"

#include <stdlib.h>

#define LASTING_THREADS 32

void turns_add(struct turns *turns, uint32_t thread)
{
    struct turn *const last = turns->count > 0 ? &turns->each[turns->count - 1] : NULL;
    if (last != NULL && last->thread == thread) {
        last->end++;
        return;
    }

    const struct turn turn = {last != NULL ? last->end + 1 : 1, thread};
    turns->each = grow(turns->each, turns->count, sizeof turn);
    turns->each[turns->count++] = turn;
    if (thread == turns->thread_count)
        turns->thread_count++;
}

void turns_reuse_threads(struct turns *turns)
{
    size_t *const last_turns = allocate(turns->thread_count, sizeof *last_turns);
    uint32_t *const numbers = allocate(turns->thread_count, sizeof *numbers);
    uint32_t *const vacated = allocate(turns->thread_count, sizeof *vacated); /* oldest first */
    uint32_t vacated_count = 0;
    uint32_t reused = 0;
    uint32_t seen = 0;

    for (size_t i = 0; i < turns->count; i++)
        last_turns[turns->each[i].thread] = i;

    turns->thread_count = 0;
    for (size_t i = 0; i < turns->count; i++) {
        const uint32_t thread = turns->each[i].thread;
        if (thread == seen)
            numbers[seen++] = thread >= LASTING_THREADS && reused < vacated_count
                                  ? vacated[reused++]
                                  : turns->thread_count++;
        turns->each[i].thread = numbers[thread];
        if (last_turns[thread] == i)
            vacated[vacated_count++] = numbers[thread];
    }
    free(vacated);
    free(numbers);
    free(last_turns);
}
