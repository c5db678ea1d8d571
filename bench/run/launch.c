/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "run/launch.h"

#include "support/os.h"
#include "support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

_Noreturn static void become_measurer(const struct job *job, int socket)
{
    const char *const self = os_executable();

    dup2(socket, STDIN_FILENO);
    if (job->allocator.family == FAMILY_PRELOADED)
        os_preload(job->allocator.library);
    if (job->threads == 0) /* the loader complains of a library that is not there */
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);

    execl(self, self, MEASURE_ARGUMENT, (char *)NULL);
    complain("cannot run %s: %s", self, strerror(errno));
    _exit(EXIT_FAILURE);
}

static struct result result_of_death(int status)
{
    struct result result = {.outcome = OUTCOME_FAILED};
    if (!WIFSIGNALED(status))
        snprintf(result.cause, sizeof result.cause, "exit status %d", WEXITSTATUS(status));
    else
        snprintf(result.cause, sizeof result.cause, "%s",
                 WTERMSIG(status) == SIGALRM ? "the run hung" : strsignal(WTERMSIG(status)));
    return result;
}

static struct result run_process(const struct job *job, const struct trace *trace)
{
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) != 0)
        fail("cannot make a socket pair: %s", strerror(errno));

    const pid_t child = fork();
    if (child < 0)
        fail("cannot start a process: %s", strerror(errno));
    if (child == 0) {
        close(sockets[0]);
        become_measurer(job, sockets[1]);
    }
    close(sockets[1]);

    /* A child that gives up early does not read it all, but has still said why. */
    if (send_all(sockets[0], job, sizeof *job) && trace != NULL)
        send_all(sockets[0], trace->ops, job->trace_ops * sizeof *trace->ops);

    struct result result;
    const bool answered = receive_all(sockets[0], &result, sizeof result);
    close(sockets[0]);

    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return answered && status == 0 ? result : result_of_death(status);
}

/* Tries each peer once, on no work. */
static struct result probe(const struct allocator *peer)
{
    static struct {
        struct allocator peer;
        struct result result;
    } known[MAX_ALLOCATORS];

    size_t i = 0;
    while (known[i].peer.name[0] != '\0' && strcmp(known[i].peer.name, peer->name) != 0)
        i++;
    if (known[i].peer.name[0] != '\0')
        return known[i].result;

    const struct job job = {.allocator = *peer, .config.capacity = (size_t)(64 * MIB)};
    struct result result = run_process(&job, NULL);
    if (result.outcome == OUTCOME_FAILED) {
        result.outcome = OUTCOME_ABSENT;
        snprintf(result.cause, sizeof result.cause, "cannot be loaded");
    }
    known[i].peer = *peer;
    known[i].result = result;
    return result;
}

struct result launch(const struct job *job, const struct trace *trace)
{
    if (job->allocator.library[0] != '\0') {
        const struct result found = probe(&job->allocator);
        if (found.outcome != OUTCOME_MEASURED)
            return found;
    }
    return run_process(job, trace);
}
