/* SPDX-License-Identifier: MIT */
/* Counts the processes of a program that a preloaded library does not reach.
 *
 * The census lies in memory that they all share with quadpool-bench. A process that starts another
 * program enters it as lost, and the library strikes that out once it is loaded there. */
#ifndef BENCH_PRELOAD_CENSUS_H
#define BENCH_PRELOAD_CENSUS_H

#include <stdalign.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#pragma GCC visibility push(hidden)

enum loss {
    LOSS_NONE,
    LOSS_ENVIRONMENT,
    LOSS_USER,
    LOSS_NOT_LOADED,
    LOSS_OWN_MALLOC,
    LOSS_CUT_OFF,
    LOSS_COUNT
};

enum { CENSUS_NAME_ROOM = 56, CENSUS_STARTS = 512 };

struct census {
    uid_t owner;
    atomic_bool served; /* some process has asked the library for a block */
    struct {
        _Atomic uint32_t count;
        char first_name[CENSUS_NAME_ROOM];
    } losses[LOSS_COUNT];
    struct start {
        alignas(8) _Atomic uint64_t state; /* a process ID, and why it would be lost */
        char name[CENSUS_NAME_ROOM];
    } starts[CENSUS_STARTS];
};

/* Before an exec. */
void census_expect(struct census *census, enum loss loss, const char *program);

/* After a spawn, when the child may have arrived already. */
void census_expect_child(struct census *census, pid_t child, enum loss loss, const char *program);

/* The library is in this process: it has just been loaded, or an exec has failed. */
void census_arrive(struct census *census);

void census_add_loss(struct census *census, enum loss loss, const char *program);

/* Adds those that were expected, and have not arrived, to the losses. */
void census_close(struct census *census);

#pragma GCC visibility pop

#endif
