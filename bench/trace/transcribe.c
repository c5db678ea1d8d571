/* SPDX-License-Identifier: MIT */
#include "trace/transcribe.h"

#include "preload/log.h"
#include "support/fail.h"
#include "trace/idmap.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>

#define NO_ID UINT64_MAX

/* The heap of one process, between a fork or exec and the next exec or the end. */
struct image {
    struct idmap addresses;
    uint64_t *ids;       /* by slot; NO_ID if the slot is vacant */
    uint64_t moving;     /* the ID of the block that is being resized, or NO_ID */
    uint64_t last_event; /* its number */
};

struct scribe {
    FILE *trace;
    uint64_t next_id;
    struct transcript transcript;
};

/* NO_ID for a block that the image inherited, or that was made unseen. */
static uint64_t forget(struct image *image, uint64_t address)
{
    const uint32_t slot = idmap_find(&image->addresses, address);
    if (slot == NO_SLOT)
        return NO_ID;

    const uint64_t id = image->ids[slot];
    image->ids[slot] = NO_ID;
    idmap_remove(&image->addresses, slot);
    return id;
}

static void write_free(struct scribe *scribe, uint64_t id)
{
    if (id != NO_ID) {
        fprintf(scribe->trace, "f %" PRIu64 "\n", id);
        scribe->transcript.operations++;
    }
}

static void write_alloc(struct scribe *scribe, struct image *image, const struct log_event *event)
{
    write_free(scribe, forget(image, event->address)); /* if it was freed unseen */

    const bool resized = image->moving != NO_ID;
    const uint64_t id = resized ? image->moving : scribe->next_id++;
    image->moving = NO_ID;

    const uint32_t slot_count = image->addresses.slot_count;
    const uint32_t slot = idmap_add(&image->addresses, event->address);
    if (slot == slot_count)
        image->ids = grow(image->ids, slot, sizeof *image->ids);
    image->ids[slot] = id;

    fprintf(scribe->trace, "%c %" PRIu64 " %" PRIu64 "\n", resized ? 'r' : 'a', id, event->size);
    scribe->transcript.operations++;
}

/* The blocks of a process die with it, unless the trace ends there too. */
static void end_image(struct scribe *scribe, struct image *image, bool trace_goes_on)
{
    for (uint32_t slot = 0; trace_goes_on && slot < image->addresses.slot_count; slot++)
        write_free(scribe, image->ids[slot]);

    scribe->transcript.processes += image->addresses.slot_count > 0;
    idmap_free(&image->addresses);
    free(image->ids);
}

struct transcript transcribe(const void *log, size_t size, FILE *trace)
{
    const struct log_header *const header = log;
    const struct log_event *const events = (const struct log_event *)log + LOG_CHUNK_EVENTS;
    const size_t room = (size / LOG_CHUNK_BYTES - 1) * LOG_CHUNK_EVENTS;
    const uint64_t claimed = header->event_count;
    const size_t count = claimed < room ? (size_t)claimed : room;
    const uint32_t image_count = header->image_count;

    /* Each process fills chunks of its own, so the events must first be put back in order. */
    size_t *const places = allocate(count, sizeof *places); /* by number: index + 1, or 0 */
    struct image *const images = allocate(image_count, sizeof *images);
    size_t end = 0;
    for (size_t i = 0; i < room; i++) {
        const struct log_event *const event = &events[i];
        if (event->kind != EVENT_NONE && event->number < count && event->image < image_count)
            places[event->number] = i + 1;
    }
    /* A process that is killed logs no end, so an image ends at its last event. */
    for (size_t number = 0; number < count; number++) {
        if (places[number] != 0) {
            images[events[places[number] - 1].image] =
                (struct image){.moving = NO_ID, .last_event = number};
            end = number + 1;
        }
    }

    struct scribe scribe = {.trace = trace};
    for (size_t number = 0; number < end; number++) {
        if (places[number] == 0)
            continue;

        const struct log_event *const event = &events[places[number] - 1];
        struct image *const image = &images[event->image];
        if (event->kind == EVENT_ALLOC)
            write_alloc(&scribe, image, event);
        else if (event->kind == EVENT_MOVE)
            image->moving = forget(image, event->address);
        else
            write_free(&scribe, forget(image, event->address));

        if (number == image->last_event)
            end_image(&scribe, image, number + 1 < end);
    }
    free(images);
    free(places);
    return scribe.transcript;
}
