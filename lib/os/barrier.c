/* SPDX-License-Identifier: MIT */
/* The process-wide barrier. */
#include "os/prelude.h"

#include "os/os.h"

#include "base/costs.h"
#include "os/platform.h"

#include <errno.h>
#include <unistd.h>

#if defined(__linux__) && !defined(AS_ON_MACOS)
#define USE_MEMBARRIER
#include <sys/syscall.h>
#endif

/* Commands of membarrier(2); musl has no header for them. */
enum { BARRIER_RUN = 1 << 3, BARRIER_REGISTER = 1 << 4 };

#ifdef USE_MEMBARRIER
static bool barrier_command(int command)
{
    const int saved_errno = errno;
    const bool done = syscall(SYS_membarrier, command, 0, 0) == 0;

    errno = saved_errno;
    return done;
}
#else
static bool barrier_command(int command)
{
    (void)command;
    return false;
}
#endif

bool quadpool_os_has_barrier(void)
{
    return barrier_command(BARRIER_REGISTER);
}

bool quadpool_os_barrier(void)
{
    COUNT(barriers);
    return barrier_command(BARRIER_RUN);
}

/* A store stays in a processor's buffer for microseconds, and any interrupt drains it. So this
 * waits for two ticks of the slowest kernel. */
void quadpool_os_outwait_stores(int64_t time)
{
    const int64_t left = time + SECOND / 50 - quadpool_os_now();

    if (left > 0) {
        COUNT(naps);
        quadpool_os_nap(left);
    }
}
