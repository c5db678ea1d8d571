/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "preload/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_uintptr_t holder; /* not thread-local storage, whose first use may allocate */

/* The lock guards the rest. */
static char path[PATH_MAX];
static bool stopped;
static struct log_header *header;
static uint32_t image;
static struct log_event *chunk;
static size_t chunk_used;

bool journal_enter(void)
{
    const uintptr_t self = (uintptr_t)pthread_self();
    if (atomic_load_explicit(&holder, memory_order_relaxed) == self)
        return false;

    pthread_mutex_lock(&lock);
    atomic_store_explicit(&holder, self, memory_order_relaxed);
    return true;
}

void journal_leave(void)
{
    atomic_store_explicit(&holder, 0, memory_order_relaxed);
    pthread_mutex_unlock(&lock);
}

/* Written out, so that a full disk is an error here and not a signal later. Returns its offset. */
static off_t append_chunk(int file)
{
    static char zeros[LOG_CHUNK_BYTES];

    errno = ENOSPC;
    if (write(file, zeros, sizeof zeros) != (ssize_t)sizeof zeros)
        return -1;
    return lseek(file, 0, SEEK_CUR) - LOG_CHUNK_BYTES;
}

/* Maps a new chunk, or else the first. If that fails, recording stops. */
static void *map_chunk(bool fresh)
{
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);

    void *mapped = MAP_FAILED;
    const int file = open(path, O_RDWR | O_APPEND | O_CLOEXEC);
    const off_t offset = file < 0 ? -1 : fresh ? append_chunk(file) : 0;
    if (offset >= 0)
        mapped = mmap(NULL, LOG_CHUNK_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, file, offset);

    stopped = mapped == MAP_FAILED;
    if (stopped && header != NULL)
        atomic_store(&header->error, errno);
    if (file >= 0)
        close(file);

    pthread_setcancelstate(cancel_state, &cancel_state);
    return stopped ? NULL : mapped;
}

static void drop_chunk(void)
{
    if (chunk != NULL)
        munmap(chunk, LOG_CHUNK_BYTES);
    chunk = NULL;
    chunk_used = 0;
}

/* Another thread may have been anywhere in here, so nothing that it guarded is trusted. */
static void restart_in_child(void)
{
    pthread_mutex_init(&lock, NULL);
    atomic_store(&holder, 0);
    chunk = NULL;
    chunk_used = 0;
    image = atomic_fetch_add(&header->image_count, 1);
}

/* Called at the first event, which may come before any constructor. */
static void start(void)
{
    const char *const named = getenv(LOG_VARIABLE);
    if (named == NULL || strlen(named) >= sizeof path)
        return;

    memcpy(path, named, strlen(named) + 1);
    header = map_chunk(false);
    if (header != NULL) {
        image = atomic_fetch_add(&header->image_count, 1);
        pthread_atfork(NULL, NULL, restart_in_child);
    }
}

/* The program may clear its environment, or fork, before it first allocates. */
__attribute__((constructor)) static void start_early(void)
{
    const int saved_errno = errno;
    if (journal_enter()) {
        if (header == NULL && !stopped)
            start();
        journal_leave();
    }
    errno = saved_errno;
}

static bool make_room(void)
{
    if (header == NULL && !stopped)
        start();
    if (header == NULL || stopped)
        return false;

    if (chunk == NULL || chunk_used == LOG_CHUNK_EVENTS) {
        drop_chunk();
        chunk = map_chunk(true);
    }
    return chunk != NULL;
}

void journal_add(enum event_kind kind, uintptr_t address, size_t size)
{
    const int saved_errno = errno;
    if (make_room()) {
        struct log_event *const event = &chunk[chunk_used++];
        event->number = atomic_fetch_add(&header->event_count, 1);
        event->address = address;
        event->size = size;
        event->image = image;
        atomic_store_explicit(&event->kind, kind, memory_order_release);
    }
    errno = saved_errno;
}
