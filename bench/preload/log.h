/* SPDX-License-Identifier: MIT */
/* The file through which recorded processes report to quadpool-bench.
 *
 * It is a row of chunks. The first holds the header. A process appends a chunk of zeros, maps it
 * and fills it with events, so they reach the file however the process ends, and no descriptor
 * stays open for the program to close. Events are numbered across all processes. */
#ifndef BENCH_PRELOAD_LOG_H
#define BENCH_PRELOAD_LOG_H

#include <stdalign.h>
#include <stdatomic.h>
#include <stdint.h>

#define LOG_VARIABLE "QUADPOOL_RECORDER_LOG"
#define LOG_CHUNK_BYTES 65536 /* a multiple of any page size */

struct log_header {
    alignas(8) _Atomic uint64_t event_count;
    _Atomic uint32_t image_count; /* each fork and exec starts an image, with its own heap */
    _Atomic int error;            /* why a process had to stop recording */
};

/* A resize is two events of one image: EVENT_MOVE with the old address, then EVENT_ALLOC. */
enum event_kind { EVENT_NONE, EVENT_ALLOC, EVENT_MOVE, EVENT_FREE };

struct log_event {
    uint64_t number;
    uint64_t address;
    uint64_t size;
    uint32_t image;
    _Atomic uint32_t kind; /* stored last: a process may be killed halfway through an event */
};

#define LOG_CHUNK_EVENTS (LOG_CHUNK_BYTES / sizeof(struct log_event))

#endif
