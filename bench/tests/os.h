/* SPDX-License-Identifier: MIT */
/* Calls that not every system has, for subject.c. Elsewhere the nearest thing stands in. */
#ifndef BENCH_TESTS_OS_H
#define BENCH_TESTS_OS_H

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __APPLE__

#include <malloc/malloc.h>

extern char **environ;

#define os_usable_size malloc_size
#define os_memalign(alignment, size) valloc(size)
#define os_reallocarray(block, count, size) reallocf(block, (size_t)(count) * (size))
#define os_fork_without_handlers() (-1)
#define os_exec_by_name(call, path, words) execv(path, words)

#else

#include <malloc.h>
#include <signal.h>
#include <sys/syscall.h>

#define os_usable_size malloc_usable_size
#define os_memalign memalign
#define os_reallocarray reallocarray

/* As _Fork, which is recent. */
static inline pid_t os_fork_without_handlers(void)
{
    return (pid_t)syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
}

static inline void os_exec_by_name(const char *call, const char *path, char *const *words)
{
    if (strcmp(call, "fexecve") == 0)
        fexecve(open(path, O_RDONLY), words, environ);
#ifdef HAVE_EXECVEAT
    else if (strcmp(call, "execveat") == 0)
        execveat(AT_FDCWD, path, words, environ, 0);
#endif
    else
        execvpe(path, words, environ);
}

#endif

#ifdef __GLIBC__
#define os_pvalloc pvalloc
#else
#define os_pvalloc(size) valloc((size) + 1)
#endif

#endif
