/* SPDX-License-Identifier: MIT */
/* The file through which recorded processes report to quadpool-bench.
 *
 * It is a row of chunks. The first holds the header. A process appends a chunk of zeros, maps it
 * and fills it with events, so they reach the file however the process ends, and no descriptor
 * stays open for the program to close. Events are numbered across all processes. */
#ifndef BENCH_PRELOAD_LOG_H
#define BENCH_PRELOAD_LOG_H

#include "preload/session.h"

#define LOG_VARIABLE "QUADPOOL_RECORDER_LOG"
#define LOG_CHUNK_BYTES SESSION_BYTES
#define LOG_SEATS 2048

struct log_header {
    struct census census;
    alignas(8) _Atomic uint64_t event_count;
    _Atomic uint32_t image_count; /* each fork and exec starts an image, with its own heap */
    _Atomic int error;            /* why a process had to stop recording */

    /* The images that hold blocks and are not known to have ended. One that is killed cannot log
     * its end, so the others do. A seat holds a process ID above an image, or 0. */
    _Atomic uint32_t seats_used; /* the most that have been */
    alignas(8) _Atomic uint64_t seats[LOG_SEATS];
};

_Static_assert(sizeof(struct log_header) <= LOG_CHUNK_BYTES, "the header has one chunk");

/* A resize is two events of one image: EVENT_MOVE with the old address, then EVENT_ALLOC. The last
 * two have a number for an address: the thread of the image's next events, and an image that has
 * ended. */
enum event_kind { EVENT_NONE, EVENT_ALLOC, EVENT_MOVE, EVENT_FREE, EVENT_THREAD, EVENT_END };

struct log_event {
    uint64_t number;
    uint64_t address;
    uint64_t size;
    uint32_t image;
    _Atomic uint32_t kind; /* stored last: a process may be killed halfway through an event */
};

#define LOG_CHUNK_EVENTS (LOG_CHUNK_BYTES / sizeof(struct log_event))

#endif
