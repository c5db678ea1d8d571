/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "job/job.h"

#include "support/os.h"

#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

const char *const workload_names[WORKLOAD_COUNT] = {
    "pair",          "small-churn",   "large-churn",   "producer-consumer",
    "nearly-full",   "replay",        "refusals",      "short-threads",
    "few-caches",    "many-pools",    "live-blocks",   "no-membarrier",
    "parent-churn",  "subpool-churn", "sibling-waits", "root-query",
    "subpool-query", "crowded-query", "nowait",        "timeout",
    "forever",       "tickets"};

bool send_all(int socket, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t sent = send(socket, (const char *)data + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

bool receive_all(int socket, void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t got = read(socket, (char *)data + done, size - done);
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

void job_abandon(enum outcome outcome, const char *format, ...)
{
    static pthread_mutex_t last_word = PTHREAD_MUTEX_INITIALIZER;
    static struct result result;

    pthread_mutex_lock(&last_word);
    result.outcome = outcome;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.cause, sizeof result.cause, format, arguments);
    va_end(arguments);
    _exit(send_all(STDIN_FILENO, &result, sizeof result) ? EXIT_SUCCESS : EXIT_FAILURE);
}

void *job_map(size_t count, size_t size)
{
    void *const memory = count <= SIZE_MAX / size ? os_map(count * size) : NULL;
    if (memory == NULL)
        job_abandon(OUTCOME_TOO_LARGE, "out of memory");
    return memory;
}
