/* SPDX-License-Identifier: MIT */
/* Appends one process's events to the log, without allocating. */
#ifndef BENCH_PRELOAD_JOURNAL_H
#define BENCH_PRELOAD_JOURNAL_H

#include "preload/log.h"

#include <stdbool.h>
#include <stddef.h>

/* The recorded program must see no names but those that are replaced. */
#pragma GCC visibility push(hidden)

/* Takes the lock that keeps events in the order of the calls. False if the thread has it
 * already: a call that the allocator or the recorder makes itself is not the program's. */
bool journal_enter(void);
void journal_leave(void);

/* For these the caller has entered. They leave errno alone. */
void journal_open(void);
void journal_add(enum event_kind kind, uintptr_t address, size_t size);

#pragma GCC visibility pop

#endif
