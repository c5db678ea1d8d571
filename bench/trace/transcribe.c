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
    uint64_t last_event; /* the number of its last call, or of the first news of its end if later */
    bool ends;

    struct idmap threads; /* as the recorder numbers them */
    uint32_t *names;      /* by slot: what the trace calls each */
    uint32_t thread;      /* the name of the one that is calling */
};

struct scribe {
    FILE *trace;
    uint64_t next_id;
    uint32_t thread; /* as the last t line has named it; names start at 1 */
    uint32_t name_count;
    uint32_t *spare_names; /* of threads whose process has ended */
    size_t spare_count;
    size_t spare_room;
    struct transcript transcript;
};

/* NO_ID for a block that the image inherited, or that was made unseen. */
static uint64_t forget(struct image *image, uint64_t address)
{
    const uint32_t slot = idmap_find(&image->addresses, address);
    if (slot >= image->addresses.slot_count)
        return NO_ID;

    const uint64_t id = image->ids[slot];
    image->ids[slot] = NO_ID;
    idmap_remove(&image->addresses, slot);
    return id;
}

static void switch_thread(struct scribe *scribe, struct image *image, uint64_t thread)
{
    uint32_t slot = idmap_find(&image->threads, thread);
    if (slot >= image->threads.slot_count) {
        slot = idmap_add(&image->threads, thread);
        image->names = grow(image->names, slot, sizeof *image->names);
        image->names[slot] = scribe->spare_count > 0 ? scribe->spare_names[--scribe->spare_count]
                                                     : ++scribe->name_count;
    }
    image->thread = image->names[slot];
}

static void release_name(struct scribe *scribe, uint32_t name)
{
    if (scribe->spare_count == scribe->spare_room)
        scribe->spare_names = grow(scribe->spare_names, scribe->spare_room++, sizeof name);
    scribe->spare_names[scribe->spare_count++] = name;
}

static void begin_operation(struct scribe *scribe, const struct image *image)
{
    if (scribe->thread != image->thread)
        fprintf(scribe->trace, "t %" PRIu32 "\n", image->thread);
    scribe->thread = image->thread;
    scribe->transcript.operations++;
}

static void write_free(struct scribe *scribe, const struct image *image, uint64_t id)
{
    if (id != NO_ID) {
        begin_operation(scribe, image);
        fprintf(scribe->trace, "f %" PRIu64 "\n", id);
    }
}

static void write_alloc(struct scribe *scribe, struct image *image, const struct log_event *event)
{
    write_free(scribe, image, forget(image, event->address)); /* if it was freed unseen */

    const bool resized = image->moving != NO_ID;
    const uint64_t id = resized ? image->moving : scribe->next_id++;
    image->moving = NO_ID;

    const uint32_t slot_count = image->addresses.slot_count;
    const uint32_t slot = idmap_add(&image->addresses, event->address);
    if (slot == slot_count)
        image->ids = grow(image->ids, slot, sizeof *image->ids);
    image->ids[slot] = id;

    begin_operation(scribe, image);
    fprintf(scribe->trace, "%c %" PRIu64 " %" PRIu64 "\n", resized ? 'r' : 'a', id, event->size);
}

static void drop_image(struct scribe *scribe, struct image *image)
{
    scribe->transcript.processes += image->addresses.slot_count > 0;
    idmap_free(&image->addresses);
    idmap_free(&image->threads);
    free(image->ids);
    free(image->names);
    *image = (struct image){0};
}

/* The blocks of a process die with it. */
static void end_image(struct scribe *scribe, struct image *image)
{
    for (uint32_t slot = 0; slot < image->addresses.slot_count; slot++)
        write_free(scribe, image, image->ids[slot]);
    for (uint32_t slot = image->threads.slot_count; slot-- > 0;)
        release_name(scribe, image->names[slot]);
    drop_image(scribe, image);
}

/* Each process fills chunks of its own, so the events must first be put back in order. */
struct history {
    const struct log_event **events; /* by number; NULL where one was never finished */
    size_t count;                    /* up to the last call */
    struct image *images;
    uint32_t image_count;
};

static bool is_sound(const struct history *history, const struct log_event *event)
{
    return event->kind != EVENT_NONE && event->number < history->count &&
           event->image < history->image_count &&
           (event->kind != EVENT_END || event->address < history->image_count);
}

static struct image *subject_of(const struct history *history, const struct log_event *event)
{
    return &history->images[event->kind == EVENT_END ? event->address : event->image];
}

static struct history read_history(const void *log, size_t size)
{
    const struct log_header *const header = log;
    const struct log_event *const events = (const struct log_event *)log + LOG_CHUNK_EVENTS;
    const size_t room = (size / LOG_CHUNK_BYTES - 1) * LOG_CHUNK_EVENTS;
    const uint64_t claimed = header->event_count;

    struct history history = {.count = claimed < room ? (size_t)claimed : room,
                              .image_count = header->image_count};
    history.events = allocate(history.count, sizeof(const struct log_event *));
    history.images = allocate(history.image_count, sizeof *history.images);
    for (size_t i = 0; i < room; i++) {
        if (is_sound(&history, &events[i]))
            history.events[events[i].number] = &events[i];
    }

    size_t end = 0;
    for (size_t number = 0; number < history.count; number++) {
        const struct log_event *const event = history.events[number];
        if (event == NULL)
            continue;

        struct image *const image = subject_of(&history, event);
        const bool is_end = event->kind == EVENT_END;
        if (!(is_end && image->ends))
            *image = (struct image){
                .moving = NO_ID, .last_event = number, .ends = image->ends || is_end};
        if (!is_end)
            end = number + 1;
    }
    history.count = end;
    return history;
}

struct transcript transcribe(const void *log, size_t size, FILE *trace)
{
    const struct history history = read_history(log, size);
    struct scribe scribe = {.trace = trace};

    for (size_t number = 0; number < history.count; number++) {
        const struct log_event *const event = history.events[number];
        if (event == NULL)
            continue;

        struct image *const image = subject_of(&history, event);
        if (event->kind == EVENT_ALLOC)
            write_alloc(&scribe, image, event);
        else if (event->kind == EVENT_MOVE)
            image->moving = forget(image, event->address);
        else if (event->kind == EVENT_FREE)
            write_free(&scribe, image, forget(image, event->address));
        else if (event->kind == EVENT_THREAD)
            switch_thread(&scribe, image, event->address);

        if (image->ends && number == image->last_event && number + 1 < history.count)
            end_image(&scribe, image);
    }
    for (uint32_t i = 0; i < history.image_count; i++)
        drop_image(&scribe, &history.images[i]);
    free(scribe.spare_names);
    free(history.images);
    free(history.events);
    return scribe.transcript;
}
