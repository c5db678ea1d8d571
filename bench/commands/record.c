/* SPDX-License-Identifier: MIT */
/* The record command: runs a program with the recorder preloaded, and writes its trace. */
#include "config.h"

#include "commands/commands.h"

#include "commands/program.h"
#include "preload/log.h"
#include "support/output.h"
#include "trace/transcribe.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

/* Only the program is named: its arguments may hold secrets, and traces get shared. */
static void write_heading(FILE *trace, const char *program)
{
    const char *const slash = strrchr(program, '/');
    char *const name = printable(slash != NULL ? slash + 1 : program);
    fprintf(trace, "# %s %s\n# recorded from %s\n", TRACE_SIGNATURE, TRACE_VERSION, name);
    free(name);
}

static void write_trace(const struct program *program, const char *path)
{
    struct stat file;
    void *const log = fstat(program->file, &file) != 0 ? MAP_FAILED
                                                       : mmap(NULL, (size_t)file.st_size, PROT_READ,
                                                              MAP_SHARED, program->file, 0);
    if (log == MAP_FAILED)
        fail("cannot read the recorder's log: %s", strerror(errno));

    struct output output;
    output_open(&output, path);
    write_heading(output.file, program->command[0]);
    const struct transcript transcript = transcribe(log, (size_t)file.st_size, output.file);
    output_commit(&output);
    munmap(log, (size_t)file.st_size);
    complain("recorded %" PRIu64 " operations of %" PRIu32 " process%s in %s",
             transcript.operations, transcript.processes, transcript.processes == 1 ? "" : "es",
             path);
}

/* Returns whether there was a trace to write. */
static bool save(const struct program *program, const char *path)
{
    const struct log_header *const header = program->shared;
    const bool lost = program_warn_of_losses(program, "not recorded");

    if (header->error != 0) {
        complain("the recording broke off, so %s was not written: the log in TMPDIR: %s", path,
                 write_error(header->error));
        return false;
    }
    if (!header->census.served) {
        if (lost)
            complain("recorded nothing, so %s was not written", path);
        else
            complain("recorded nothing, so %s was not written: %s never called malloc", path,
                     program->command[0]);
        return false;
    }
    write_trace(program, path);
    return true;
}

int run_record(const struct options *options)
{
    struct program program =
        program_prepare(options->operands, "libquadpool-recorder.so", LOG_VARIABLE);
    return program_finish(&program, program_run(&program) && save(&program, options->output));
}
