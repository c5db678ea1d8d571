/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "preload/session.h"

#include "preload/os.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define LIBRARY_PREFIX "/libquadpool-"

static const char *path_variable;
static char path[PATH_MAX];
static _Atomic(struct census *) census;

/* Not getenv, which a program such as bash replaces. */
static const char *value_in(char *const *environment, const char *variable)
{
    const size_t length = strlen(variable);
    for (; environment != NULL && *environment != NULL; environment++) {
        if (strncmp(*environment, variable, length) == 0 && (*environment)[length] == '=')
            return *environment + length + 1;
    }
    return "";
}

int session_open(void)
{
    return open(path, O_RDWR | O_APPEND | O_CLOEXEC);
}

void *session_join(const char *variable)
{
    if (path_variable != NULL)
        return census;

    /* The first calls may come before there is an environment, so a later one looks again. */
    const char *const named = value_in(os_environment(), variable);
    if (named[0] == '\0' || strlen(named) >= sizeof path)
        return NULL;
    path_variable = variable;
    memcpy(path, named, strlen(named) + 1);

    const int file = session_open();
    if (file < 0)
        return NULL;
    void *const mapped = mmap(NULL, SESSION_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    if (mapped != MAP_FAILED) {
        census_arrive(mapped);
        census = mapped;
    }
    return census;
}

struct census *session_census(void)
{
    return census;
}

enum loss session_risk(char *const *environment)
{
    if (strcmp(value_in(environment, path_variable), path) != 0 ||
        strstr(value_in(environment, os_preload_variable), LIBRARY_PREFIX) == NULL)
        return LOSS_ENVIRONMENT;
    return geteuid() != session_census()->owner ? LOSS_USER : LOSS_NOT_LOADED;
}

void session_note_served(void)
{
    struct census *const joined = census;
    if (joined != NULL && !atomic_load_explicit(&joined->served, memory_order_relaxed))
        atomic_store(&joined->served, true);
}

void session_note_loss(enum loss loss)
{
    if (census != NULL)
        census_add_loss(census, loss, os_program_name());
}
