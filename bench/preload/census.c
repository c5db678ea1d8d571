/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "preload/census.h"

#include <string.h>
#include <unistd.h>

static void copy_name(char name[CENSUS_NAME_ROOM], const char *program)
{
    const char *const slash = strrchr(program, '/');
    const char *const base = slash != NULL ? slash + 1 : program;
    const size_t length = strnlen(base, CENSUS_NAME_ROOM - 1);

    memcpy(name, base, length);
    name[length] = '\0';
}

static enum loss loss_of(uint64_t state)
{
    return (enum loss)(state % LOSS_COUNT);
}

/* A place that holds the loss of another process is left alone, so that a warning remains. */
static void enter(struct census *census, pid_t process, bool replace, enum loss loss,
                  const char *program)
{
    struct start *const start = &census->starts[process % CENSUS_STARTS];
    uint64_t state = atomic_load(&start->state);

    do {
        const bool same = state / LOSS_COUNT == (uint64_t)process;
        if (same ? !replace : loss_of(state) != LOSS_NONE)
            return;
    } while (!atomic_compare_exchange_weak(&start->state, &state,
                                           (uint64_t)process * LOSS_COUNT + loss));
    copy_name(start->name, program);
}

void census_expect(struct census *census, enum loss loss, const char *program)
{
    enter(census, getpid(), true, loss, program);
}

void census_expect_child(struct census *census, pid_t child, enum loss loss, const char *program)
{
    enter(census, child, false, loss, program);
}

void census_arrive(struct census *census)
{
    enter(census, getpid(), true, LOSS_NONE, "");
}

void census_add_loss(struct census *census, enum loss loss, const char *program)
{
    if (atomic_fetch_add(&census->losses[loss].count, 1) == 0)
        copy_name(census->losses[loss].first_name, program);
}

void census_close(struct census *census)
{
    for (size_t i = 0; i < CENSUS_STARTS; i++) {
        const enum loss loss = loss_of(atomic_exchange(&census->starts[i].state, 0));
        if (loss != LOSS_NONE)
            census_add_loss(census, loss, census->starts[i].name);
    }
}
