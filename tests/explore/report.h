/* Violations, and the telling of the schedule that leads to one. */
#ifndef EXPLORE_REPORT_H
#define EXPLORE_REPORT_H

#include "scenario.h"

/* Runs a function. Returns NULL, or the violation that ended it: a crash or a hang is one too. */
const char *catch_violation(void (*function)(void));
_Noreturn void violation(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Shows that the library is not stuck. */
void report_progress(void);

/* For faults of the explorer, or of its use. Exits with status 2. */
_Noreturn void give_up(const char *reason);

extern bool narrating;
/* Prints a line in the column of a thread, or of NOBODY. */
void narrate(unsigned thread, const char *format, ...) __attribute__((format(printf, 2, 3)));
void narrate_call(unsigned thread, const struct op *op);
/* "success" for 0. */
const char *error_name(int error);

#endif
