/* SPDX-License-Identifier: MIT */
/* The threads that the library knows: whether each is still alive, and where it has seats.
 *
 * The roster is static. It cannot be in thread-locals, which macOS frees before the library hears
 * of a thread's exit. The process mutex guards it. */
#ifndef QUADPOOL_THREAD_ROSTER_H
#define QUADPOOL_THREAD_ROSTER_H

#include "thread/seat.h"

#include <stdbool.h>

/* Further threads have no caches and own nothing. Only the records in use take any memory. */
#ifndef MOST_THREADS
#define MOST_THREADS 65536
#endif

struct thread_record {
    _Atomic uint64_t deaths; /* of the threads that have had this record */
    struct seat *seats;
    struct thread_record *next; /* that is vacant, or that has departed */
};

/* ---- Without the process mutex ---------------------------------------------------- */

/* Of the thread that has the record. It is never 0, and never reused. */
uint64_t quadpool_roster_number(const struct thread_record *record);
/* Whoever finds a thread dead has also seen all that it did. */
bool quadpool_roster_is_alive(uint64_t thread);
void quadpool_roster_note_death(struct thread_record *record);

/* ---- With it ---------------------------------------------------------------------- */

/* NULL if the roster is full. */
struct thread_record *quadpool_roster_take(void);
/* Its thread is dead, and has no seats. */
void quadpool_roster_vacate(struct thread_record *record);

/* The record after this one, or the first if that is NULL, among all that have been used. */
struct thread_record *quadpool_roster_next(struct thread_record *record);
/* In a forked child, in which the list of vacant records may be torn. */
void quadpool_roster_forget_vacancies(void);

void quadpool_roster_add_seat(uint64_t thread, struct seat *seat, struct caches *caches);
void quadpool_roster_remove_seat(struct seat *seat);

/* NOLINTBEGIN(bugprone-macro-parentheses): a declarator */
#define FOR_EACH_RECORD(record)                                                                    \
    for (struct thread_record *record = quadpool_roster_next(NULL); record != NULL;                \
         record = quadpool_roster_next(record))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
