/* SPDX-License-Identifier: MIT */
/* The record command: runs a program with the recorder preloaded, and writes its trace. */
#include "config.h"

#include "commands/commands.h"

#include "commands/companion.h"
#include "preload/log.h"
#include "support/os.h"
#include "support/output.h"
#include "trace/transcribe.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* As a shell reports them. */
enum { STATUS_CANNOT_RUN = 126, STATUS_NOT_FOUND = 127, STATUS_SIGNAL = 128 };

extern char **environ; /* NOLINT(readability-redundant-declaration): macOS declares it nowhere */

static volatile sig_atomic_t recorded_process;

/* A terminal sends its own signals to the program as well. */
static void pass_on(int signal_number)
{
    if (recorded_process > 0 && signal_number != SIGINT && signal_number != SIGQUIT)
        kill(recorded_process, signal_number);
}

/* The trace of a program that is interrupted, such as a server, must still be written. */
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

/* Returns its absolute path, since the program may change directory. */
static char *create_log(int *descriptor)
{
    const char *const named = getenv("TMPDIR");
    const char *const directory = named != NULL && named[0] != '\0' ? named : "/tmp";
    char *const absolute = realpath(directory, NULL);
    char *const path =
        formatted("%s/quadpool-record.XXXXXX", absolute != NULL ? absolute : directory);
    free(absolute);

    *descriptor = mkstemp(path);
    if (*descriptor < 0 || ftruncate(*descriptor, LOG_CHUNK_BYTES) != 0)
        fail("cannot make a temporary file in %s: %s", directory, strerror(errno));
    fcntl(*descriptor, F_SETFD, FD_CLOEXEC);
    return path;
}

/* Returns 0 and the program's status, or why it did not start. */
static int run_program(char *const *command, int *status)
{
    pid_t process = 0;

    outlive_signals();
    const int error = posix_spawnp(&process, command[0], NULL, NULL, command, environ);
    if (error != 0)
        return error;

    int how = 0;
    recorded_process = process;
    while (waitpid(process, &how, 0) < 0 && errno == EINTR)
        continue;
    recorded_process = 0;
    *status = WIFSIGNALED(how) ? STATUS_SIGNAL + WTERMSIG(how) : WEXITSTATUS(how);
    return 0;
}

/* Only the program is named: its arguments may hold secrets, and traces get shared. */
static void write_heading(FILE *trace, const char *program)
{
    const char *const slash = strrchr(program, '/');
    char *const name = printable(slash != NULL ? slash + 1 : program);
    fprintf(trace, "# %s %s\n# recorded from %s\n", TRACE_SIGNATURE, TRACE_VERSION, name);
    free(name);
}

/* Returns whether there was a whole trace to write. */
static bool save(const struct options *options, const void *log, size_t size)
{
    const struct log_header *const header = log;
    const char *const program = options->operands[0];

    if (header->error != 0) {
        complain("the recording broke off, so %s was not written: the log in TMPDIR: %s",
                 options->output, strerror(header->error));
        return false;
    }
    if (header->event_count == 0) {
        complain("recorded nothing, so %s was not written: %s %s", options->output, program,
                 header->image_count > 0
                     ? "never called malloc"
                     : "did not load the recorder; it may be static or protected");
        return false;
    }

    struct output output;
    output_open(&output, options->output);
    write_heading(output.file, program);
    const struct transcript transcript = transcribe(log, size, output.file);
    output_commit(&output);
    complain("recorded %" PRIu64 " operations of %" PRIu32 " process%s in %s",
             transcript.operations, transcript.processes, transcript.processes == 1 ? "" : "es",
             options->output);
    return true;
}

static bool save_log(const struct options *options, int descriptor)
{
    struct stat file;
    void *const log = fstat(descriptor, &file) != 0
                          ? MAP_FAILED
                          : mmap(NULL, (size_t)file.st_size, PROT_READ, MAP_SHARED, descriptor, 0);
    if (log == MAP_FAILED)
        fail("cannot read the recorder's log: %s", strerror(errno));

    const bool saved = save(options, log, (size_t)file.st_size);
    munmap(log, (size_t)file.st_size);
    return saved;
}

int run_record(const struct options *options)
{
    char *const recorder = find_recorder();
    if (strpbrk(recorder, " :") != NULL)
        fail("cannot preload %s: the loader takes no space or colon in a path", recorder);
    os_preload(recorder);
    free(recorder);

    int descriptor = -1;
    int status = 0;
    char *const log_path = create_log(&descriptor);
    const int error =
        setenv(LOG_VARIABLE, log_path, 1) != 0 ? errno : run_program(options->operands, &status);
    unlink(log_path);
    free(log_path);

    if (error != 0) {
        complain("cannot run %s: %s", options->operands[0], strerror(error));
        return error == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
    }
    return save_log(options, descriptor) || status != 0 ? status : EXIT_FAILURE;
}
