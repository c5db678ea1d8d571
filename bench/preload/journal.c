/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "preload/journal.h"

#include "preload/os.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

/* An image that allocates so much, for each one that it has found alive, looks for ended ones. So
 * their blocks add little to the peak, and the looking costs little. */
#define BYTES_PER_LOOK 65536

static struct log_header *header;

/* Of this image. The lock guards the rest, and the pointer above. */
static struct journal {
    pthread_mutex_t lock;
    bool started;
    bool stopped;
    uint32_t image;
    _Atomic uint64_t *seat; /* or NULL */
    uint64_t thread;        /* of the last event */
    size_t bytes_to_look;
    struct log_event *chunk;
    size_t chunk_used;
} journal;

/* In a child, another thread may have been anywhere in here, so nothing is trusted. */
static void restart(void)
{
    journal = (struct journal){.lock = PTHREAD_MUTEX_INITIALIZER};
}

bool journal_enter(void)
{
    if (!os_enter())
        return false;

    os_once_per_process(restart);
    pthread_mutex_lock(&journal.lock);
    return true;
}

void journal_leave(void)
{
    pthread_mutex_unlock(&journal.lock);
    os_leave();
}

/* Written out, so that a full disk is an error here and not a signal later. Returns 0, or why not.
 */
static int write_chunk(int file)
{
    static char zeros[LOG_CHUNK_BYTES];

    const ssize_t written = write(file, zeros, sizeof zeros);
    if (written == (ssize_t)sizeof zeros)
        return 0;
    /* A short write gives no cause, but the next one does. */
    return written < 0 || write(file, zeros, sizeof zeros) < 0 ? errno : ENOSPC;
}

/* Returns its offset. The program is kept from the signal of a write past ulimit -f. */
static off_t append_chunk(int file)
{
    sigset_t too_large;
    sigset_t before;
    sigset_t pending;
    sigemptyset(&too_large);
    sigaddset(&too_large, SIGXFSZ);

    pthread_sigmask(SIG_BLOCK, &too_large, &before);
    const int error = write_chunk(file);
    if (error == EFBIG && sigpending(&pending) == 0 && sigismember(&pending, SIGXFSZ))
        sigwait(&too_large, &(int){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    errno = error;
    return error == 0 ? lseek(file, 0, SEEK_CUR) - LOG_CHUNK_BYTES : -1;
}

/* If that fails, this image records no more. */
static struct log_event *map_chunk(void)
{
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);

    void *mapped = MAP_FAILED;
    const int file = session_open();
    const off_t offset = file < 0 ? -1 : append_chunk(file);
    if (offset >= 0)
        mapped = mmap(NULL, LOG_CHUNK_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, file, offset);

    journal.stopped = mapped == MAP_FAILED;
    if (file < 0 && (errno == EACCES || errno == EPERM || errno == ENOENT))
        session_note_loss(LOSS_CUT_OFF);
    else if (journal.stopped)
        atomic_compare_exchange_strong(&header->error, &(int){0}, errno);
    if (file >= 0)
        close(file);

    pthread_setcancelstate(cancel_state, &cancel_state);
    return journal.stopped ? NULL : mapped;
}

static bool make_room(void)
{
    if (!journal.stopped && (journal.chunk == NULL || journal.chunk_used == LOG_CHUNK_EVENTS)) {
        if (journal.chunk != NULL)
            munmap(journal.chunk, LOG_CHUNK_BYTES);
        journal.chunk = map_chunk();
        journal.chunk_used = 0;
    }
    return !journal.stopped;
}

static void append(enum event_kind kind, uint64_t address, size_t size)
{
    if (!make_room())
        return;

    struct log_event *const event = &journal.chunk[journal.chunk_used++];
    event->number = atomic_fetch_add(&header->event_count, 1);
    event->address = address;
    event->size = size;
    event->image = journal.image;
    atomic_store_explicit(&event->kind, kind, memory_order_release);
}

/* Another image with the ID of this process is the one that it had before an exec. */
static void log_ended_images(void)
{
    const pid_t self = getpid();
    const uint32_t used = header->seats_used;

    journal.bytes_to_look = BYTES_PER_LOOK;
    for (uint32_t i = 0; i < used; i++) {
        uint64_t sitter = header->seats[i];
        const pid_t process = (pid_t)(sitter >> 32);
        if (sitter == 0 || &header->seats[i] == journal.seat)
            continue;

        if (process != self && (kill(process, 0) == 0 || errno != ESRCH))
            journal.bytes_to_look += BYTES_PER_LOOK;
        else if (make_room() && atomic_compare_exchange_strong(&header->seats[i], &sitter, 0))
            append(EVENT_END, (uint32_t)sitter, 0);
    }
}

static void take_seat(void)
{
    const uint64_t sitter = (uint64_t)getpid() << 32 | journal.image;

    for (uint32_t i = 0; i < LOG_SEATS && journal.seat == NULL; i++) {
        atomic_compare_exchange_strong(&header->seats_used, &(uint32_t){i}, i + 1);
        if (atomic_compare_exchange_strong(&header->seats[i], &(uint64_t){0}, sitter))
            journal.seat = &header->seats[i];
    }
}

void journal_open(void)
{
    const int saved_errno = errno;
    if (header == NULL)
        header = session_join(LOG_VARIABLE);
    errno = saved_errno;
}

static void start_image(void)
{
    journal.started = true;
    journal.image = atomic_fetch_add(&header->image_count, 1);
    log_ended_images();
    take_seat();
}

void journal_add(enum event_kind kind, uintptr_t address, size_t size)
{
    journal_open();
    if (header == NULL || journal.stopped)
        return;

    const int saved_errno = errno;
    if (!journal.started)
        start_image();
    if (size >= journal.bytes_to_look)
        log_ended_images();
    else
        journal.bytes_to_look -= size;

    if (journal.thread != os_thread_number()) {
        journal.thread = os_thread_number();
        append(EVENT_THREAD, journal.thread, 0);
    }
    append(kind, address, size);
    if (kind == EVENT_ALLOC)
        session_note_served();
    errno = saved_errno;
}

/* Until its parent waits for it, a process that has exited seems alive to the others. */
__attribute__((destructor)) static void log_own_end(void)
{
    if (journal_enter()) {
        if (journal.started)
            append(EVENT_END, journal.image, 0);
        journal_leave();
    }
}
