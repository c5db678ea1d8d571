/* SPDX-License-Identifier: MIT */
#include "thread/roster.h"

#include "base/assertions.h"

#include <stddef.h>

static struct thread_record records[MOST_THREADS];
static size_t used;
static struct thread_record *vacant;

static struct thread_record *record_of(uint64_t thread)
{
    return &records[thread % MOST_THREADS];
}

static uint64_t number_after(const struct thread_record *record, uint64_t deaths)
{
    return (deaths + 1) * MOST_THREADS + (uint64_t)(record - records);
}

uint64_t quadpool_roster_number(const struct thread_record *record)
{
    return number_after(record, LOAD_RELAXED(record->deaths));
}

bool quadpool_roster_is_alive(uint64_t thread)
{
    const struct thread_record *const record = record_of(thread);

    return number_after(record, atomic_load(&record->deaths)) == thread;
}

void quadpool_roster_note_death(struct thread_record *record)
{
    atomic_fetch_add(&record->deaths, 1);
}

struct thread_record *quadpool_roster_take(void)
{
    struct thread_record *const record = vacant;

    if (record == NULL)
        return used < MOST_THREADS ? &records[used++] : NULL;
    vacant = record->next;
    return record;
}

void quadpool_roster_vacate(struct thread_record *record)
{
    ASSERT(record->seats == NULL);
    record->next = vacant;
    vacant = record;
}

struct thread_record *quadpool_roster_next(struct thread_record *record)
{
    struct thread_record *const next = record != NULL ? record + 1 : records;

    return next < records + used ? next : NULL;
}

void quadpool_roster_forget_vacancies(void)
{
    vacant = NULL;
}

void quadpool_roster_add_seat(uint64_t thread, struct seat *seat, struct caches *caches)
{
    seat->caches = caches;
    seat->link = &record_of(thread)->seats;
    seat->next = *seat->link;
    if (seat->next != NULL)
        seat->next->link = &seat->next;
    *seat->link = seat;
}

void quadpool_roster_remove_seat(struct seat *seat)
{
    *seat->link = seat->next;
    if (seat->next != NULL)
        seat->next->link = seat->link;
    seat->next = NULL;
    seat->link = NULL;
}
