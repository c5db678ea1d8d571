/* SPDX-License-Identifier: MIT */
/* Runs a program with one of the bench's libraries preloaded, for record and run. */
#ifndef BENCH_COMMANDS_PROGRAM_H
#define BENCH_COMMANDS_PROGRAM_H

#include "preload/census.h"

struct program {
    char *const *command;
    char *path; /* of the file that it shares with the bench */
    int file;
    void *shared; /* the start of that file, which is a census */
    int status;   /* as a shell would report it */
};

/* Makes the file, and names it in the variable. Fails the run if it cannot. */
struct program program_prepare(char *const *command, const char *library, const char *variable);

/* Waits for its end, and passes signals on meanwhile. False, with a message, if it did not start.
 */
bool program_run(struct program *program);

/* Warns of the processes that the library missed, which were "not recorded" or the like. Returns
 * whether there were any. */
bool program_warn_of_losses(const struct program *program, const char *fate);

/* Returns the exit status for the bench: the program's, but not 0 unless the bench did its part. */
int program_finish(struct program *program, bool done);

#endif
