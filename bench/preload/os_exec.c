/* SPDX-License-Identifier: MIT */
/* Replaces the calls that start a program, to enter it in the census. They may be made after
 * vfork, so they do not allocate. */
#include "config.h"

#include "preload/os.h"
#include "preload/os_replace.h"
#include "preload/session.h"

#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

REPLACE(execve);
REPLACE(execv);
REPLACE(execvp);
REPLACE(execl);
REPLACE(execle);
REPLACE(execlp);
REPLACE(posix_spawn);
REPLACE(posix_spawnp);
REPLACE(system);
REPLACE(popen);
#ifndef __APPLE__
REPLACE(execvpe);
REPLACE(fexecve);
#endif
#ifdef HAVE_EXECVEAT
REPLACE(execveat);
#endif

/* Every call asks too, in case it comes from an earlier constructor. */
__attribute__((constructor)) static void find_originals(void)
{
    static bool found;
    if (found)
        return;

    LOOK_UP(execve);
    LOOK_UP(execvp);
    LOOK_UP(posix_spawn);
    LOOK_UP(posix_spawnp);
    LOOK_UP(system);
    LOOK_UP(popen);
#ifndef __APPLE__
    LOOK_UP(execvpe);
    LOOK_UP(fexecve);
#endif
#ifdef HAVE_EXECVEAT
    LOOK_UP(execveat);
#endif
    found = true;
}

static void before_exec(const char *program, char *const *environment)
{
    find_originals();
    if (session_census() != NULL)
        census_expect(session_census(), session_risk(environment), program);
}

static int after_exec(int failure)
{
    if (session_census() != NULL)
        census_arrive(session_census());
    return failure;
}

static int replaced_execve(const char *path, char *const arguments[], char *const environment[])
{
    before_exec(path, environment);
    return after_exec(ORIGINAL(execve)(path, arguments, environment));
}

static int replaced_execv(const char *path, char *const arguments[])
{
    return replaced_execve(path, arguments, os_environment());
}

static int replaced_execvp(const char *file, char *const arguments[])
{
    before_exec(file, os_environment());
    return after_exec(ORIGINAL(execvp)(file, arguments));
}

#ifndef __APPLE__
static int replaced_execvpe(const char *file, char *const arguments[], char *const environment[])
{
    before_exec(file, environment);
    return after_exec(ORIGINAL(execvpe)(file, arguments, environment));
}

static int replaced_fexecve(int file, char *const arguments[], char *const environment[])
{
    before_exec(arguments[0] != NULL ? arguments[0] : "", environment);
    return after_exec(ORIGINAL(fexecve)(file, arguments, environment));
}
#endif

#ifdef HAVE_EXECVEAT
static int replaced_execveat(int directory, const char *path, char *const arguments[],
                             char *const environment[], int flags)
{
    before_exec(path, environment);
    return after_exec(ORIGINAL(execveat)(directory, path, arguments, environment, flags));
}
#endif

/* The C library's own execl and the like would not call the functions above. The arguments end
 * with NULL, and the call may take an environment from the rest. */
#define DEFINE_LIST_EXEC(name, call)                                                               \
    static int replaced_##name(const char *program, const char *first, ...)                        \
    {                                                                                              \
        va_list rest;                                                                              \
        size_t count = 0;                                                                          \
        va_start(rest, first);                                                                     \
        for (const char *next = first; next != NULL; next = va_arg(rest, const char *))            \
            count++;                                                                               \
        va_end(rest);                                                                              \
                                                                                                   \
        char **const arguments = __builtin_alloca((count + 1) * sizeof *arguments);                \
        arguments[0] = (char *)(uintptr_t)first;                                                   \
        va_start(rest, first);                                                                     \
        for (size_t i = 1; i <= count; i++)                                                        \
            arguments[i] = va_arg(rest, char *);                                                   \
        const int failure = call;                                                                  \
        va_end(rest);                                                                              \
        return failure;                                                                            \
    }

/* NOLINTBEGIN(clang-analyzer-valist.Uninitialized): it overlooks va_start in this build */
DEFINE_LIST_EXEC(execl, replaced_execv(program, arguments))
DEFINE_LIST_EXEC(execle, replaced_execve(program, arguments, va_arg(rest, char *const *)))
DEFINE_LIST_EXEC(execlp, replaced_execvp(program, arguments))
/* NOLINTEND(clang-analyzer-valist.Uninitialized) */

#define DEFINE_SPAWN(name)                                                                         \
    static int replaced_##name(                                                                    \
        pid_t *result, const char *program, const posix_spawn_file_actions_t *actions,             \
        const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[])   \
    {                                                                                              \
        pid_t unwanted = 0;                                                                        \
        pid_t *const child = result != NULL ? result : &unwanted;                                  \
        find_originals();                                                                          \
        const int error =                                                                          \
            ORIGINAL(name)(child, program, actions, attributes, arguments, environment);           \
        if (error == 0 && session_census() != NULL)                                                \
            census_expect_child(session_census(), *child, session_risk(environment), program);     \
        return error;                                                                              \
    }

DEFINE_SPAWN(posix_spawn)
DEFINE_SPAWN(posix_spawnp)

/* The C library does not tell the ID of the shell, so only a loss that can be foreseen counts. */
static void before_shell(void)
{
    find_originals();
    const enum loss risk = session_census() != NULL ? session_risk(os_environment()) : LOSS_NONE;
    if (risk == LOSS_ENVIRONMENT || (risk == LOSS_USER && geteuid() != 0))
        census_add_loss(session_census(), risk, "sh");
}

static int replaced_system(const char *command)
{
    before_shell();
    return ORIGINAL(system)(command); /* NOLINT(cert-env33-c): it is the program's call */
}

static FILE *replaced_popen(const char *command, const char *mode)
{
    before_shell();
    return ORIGINAL(popen)(command, mode); /* NOLINT(cert-env33-c): it is the program's call */
}
