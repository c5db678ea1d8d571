/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "commands/program.h"

#include "commands/companion.h"
#include "preload/session.h"
#include "support/fail.h"
#include "support/os.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* As a shell reports them. */
enum { STATUS_CANNOT_RUN = 126, STATUS_NOT_FOUND = 127, STATUS_SIGNAL = 128 };

extern char **environ; /* NOLINT(readability-redundant-declaration): macOS declares it nowhere */

static volatile sig_atomic_t running_process;

/* A terminal sends its own signals to the program as well. */
static void pass_on(int signal_number)
{
    if (running_process > 0 && signal_number != SIGINT && signal_number != SIGQUIT)
        kill(running_process, signal_number);
}

/* A program that is interrupted, such as a server, must still get its trace or its report. */
static void outlive_signals(void)
{
    static const int signals[] = {SIGINT, SIGQUIT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction action;
        sigaction(signals[i], NULL, &action);
        if (action.sa_handler != SIG_IGN) {
            action.sa_handler = pass_on;
            action.sa_flags = SA_RESTART;
            sigaction(signals[i], &action, NULL);
        }
    }
}

/* The path is absolute, since the program may change directory. */
static void create_file(struct program *program)
{
    const char *const named = getenv("TMPDIR");
    const char *const directory = named != NULL && named[0] != '\0' ? named : "/tmp";
    char *const absolute = realpath(directory, NULL);
    program->path = formatted("%s/quadpool-bench.XXXXXX", absolute != NULL ? absolute : directory);
    free(absolute);

    /* Written out, so that a full disk is an error here and not a signal later. */
    static const char zeros[SESSION_BYTES];
    program->file = mkstemp(program->path);
    ssize_t written = program->file < 0 ? -1 : 0;
    for (size_t left = sizeof zeros; left > 0 && written >= 0; left -= (size_t)written)
        written = write(program->file, zeros, left);

    program->shared = written < 0 ? MAP_FAILED
                                  : mmap(NULL, SESSION_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED,
                                         program->file, 0);
    if (program->shared == MAP_FAILED) {
        const int error = errno;
        if (program->file >= 0)
            unlink(program->path);
        fail("cannot make a temporary file in %s: %s", directory, write_error(error));
    }
    fcntl(program->file, F_SETFD, FD_CLOEXEC);
}

struct program program_prepare(char *const *command, const char *library, const char *variable)
{
    char *const found = find_library(library);
    if (strpbrk(found, " :") != NULL)
        fail("cannot preload %s: the loader takes no space or colon in a path", found);
    os_preload(found);
    free(found);

    struct program program = {.command = command};
    create_file(&program);
    ((struct census *)program.shared)->owner = geteuid();
    if (setenv(variable, program.path, 1) != 0) {
        unlink(program.path);
        fail("out of memory");
    }
    return program;
}

static int await_status(pid_t process)
{
    int how = 0;

    running_process = process;
    while (waitpid(process, &how, 0) < 0 && errno == EINTR)
        continue;
    running_process = 0;
    return WIFSIGNALED(how) ? STATUS_SIGNAL + WTERMSIG(how) : WEXITSTATUS(how);
}

bool program_run(struct program *program)
{
    const char *const name = program->command[0];
    pid_t process = 0;

    outlive_signals();
    const int error = posix_spawnp(&process, name, NULL, NULL, program->command, environ);
    if (error == 0) {
        census_expect_child(program->shared, process, LOSS_NOT_LOADED, name);
        program->status = await_status(process);
        census_close(program->shared);
    } else {
        complain("cannot run %s: %s", name, strerror(error));
        program->status = error == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
    }
    unlink(program->path);
    return error == 0;
}

bool program_warn_of_losses(const struct program *program, const char *fate)
{
    static const char *const causes[LOSS_COUNT] = {
        [LOSS_ENVIRONMENT] = "was started with a cleared or changed environment, as by env -i",
        [LOSS_USER] = "was started as another user",
        [LOSS_NOT_LOADED] = "did not load the library: it is static, protected or still starting",
        [LOSS_OWN_MALLOC] = "has its own malloc",
        [LOSS_CUT_OFF] = "lost the way to TMPDIR, by becoming another user or changing its root",
    };
    const struct census *const census = program->shared;
    bool warned = false;

    for (int loss = LOSS_NONE + 1; loss < LOSS_COUNT; loss++) {
        const uint32_t count = census->losses[loss].count;
        if (count > 0)
            complain("warning: %" PRIu32 " %s %s: %s%.*s %s", count,
                     count == 1 ? "process was" : "processes were", fate,
                     count == 1 ? "" : "for one, ", CENSUS_NAME_ROOM - 1,
                     census->losses[loss].first_name, causes[loss]);
        warned |= count > 0;
    }
    return warned;
}

int program_finish(struct program *program, bool done)
{
    munmap(program->shared, SESSION_BYTES);
    close(program->file);
    free(program->path);
    return done || program->status != 0 ? program->status : EXIT_FAILURE;
}
