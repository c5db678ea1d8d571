/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "support/output.h"

#include "support/fail.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PERMISSIONS 0777
#define NEW_FILE_PERMISSIONS 0666

static bool is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

static void forget(struct output *output)
{
    free(output->path);
    free(output->draft);
}

_Noreturn static void give_up(const struct output *output)
{
    const int error = errno;
    if (output->draft != NULL)
        unlink(output->draft);
    fail("cannot write %s: %s", output->path, write_error(error));
}

/* Those of the file that is replaced, or else what a new one would get. */
static mode_t permissions_for(const struct output *output)
{
    struct stat status;
    if (stat(output->path, &status) != 0) {
        const mode_t mask = umask(0);
        umask(mask);
        return NEW_FILE_PERMISSIONS & ~mask;
    }
    errno = EISDIR; /* unless access gives another cause */
    if (S_ISDIR(status.st_mode) || access(output->path, W_OK) != 0)
        give_up(output);
    return status.st_mode & PERMISSIONS;
}

void output_open(struct output *output, const char *path)
{
    if (is_stream(path)) {
        *output = (struct output){.path = formatted("%s", path), .file = fopen(path, "w")};
    } else {
        char *const target = realpath(path, NULL); /* a symbolic link stays one */
        *output = (struct output){.path = target != NULL ? target : formatted("%s", path)};

        const mode_t permissions = permissions_for(output);
        output->draft = formatted("%s.XXXXXX", output->path);
        const int descriptor = mkstemp(output->draft);
        if (descriptor < 0)
            give_up(output);
        fchmod(descriptor, permissions); /* some file systems have none */
        output->file = fdopen(descriptor, "w");
    }
    if (output->file == NULL)
        give_up(output);
}

void output_commit(struct output *output)
{
    if (ferror(output->file) || fclose(output->file) != 0 ||
        (output->draft != NULL && rename(output->draft, output->path) != 0))
        give_up(output);
    forget(output);
}

static bool same_file(const char *one, const char *other)
{
    struct stat a;
    struct stat b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

void output_check(const char *path, char *const *inputs)
{
    if (is_stream(path))
        return;
    for (; *inputs != NULL; inputs++) {
        if (same_file(path, *inputs))
            fail_usage("%s is both an input and the output", path);
    }

    struct output output;
    output_open(&output, path);
    fclose(output.file);
    if (output.draft != NULL)
        unlink(output.draft);
    forget(&output);
}
