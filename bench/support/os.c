/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "support/os.h"

#include "support/fail.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define SECOND INT64_C(1000000000)

#ifdef __APPLE__

#include <mach-o/dyld.h>

#define PRELOAD_VARIABLE "DYLD_INSERT_LIBRARIES"
#define FINE_CLOCK CLOCK_UPTIME_RAW /* CLOCK_MONOTONIC counts whole microseconds there */

static bool find_executable(char path[PATH_MAX])
{
    char given[PATH_MAX];
    uint32_t room = sizeof given;
    return _NSGetExecutablePath(given, &room) == 0 && realpath(given, path) != NULL;
}

#else

#define PRELOAD_VARIABLE "LD_PRELOAD"
#define FINE_CLOCK CLOCK_MONOTONIC

static bool find_executable(char path[PATH_MAX])
{
    return readlink("/proc/self/exe", path, PATH_MAX - 1) > 0;
}

#endif

#ifdef HAVE_LINUX_SECCOMP_H

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

bool os_forbid_membarrier(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_membarrier, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog filter = {COUNT_OF(rules), rules};

    return prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0 &&
           prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter) == 0 &&
           syscall(SYS_membarrier, 0, 0, 0) == -1;
}

#else

bool os_forbid_membarrier(void)
{
    return false;
}

#endif

int64_t os_now_ns(void)
{
    struct timespec now;
    clock_gettime(FINE_CLOCK, &now);
    return (int64_t)now.tv_sec * SECOND + now.tv_nsec;
}

void os_sleep_ns(int64_t ns)
{
    struct timespec left = {.tv_sec = (time_t)(ns / SECOND), .tv_nsec = (long)(ns % SECOND)};
    while (nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
}

void *os_map(size_t bytes)
{
    void *const pages = mmap(NULL, bytes > 0 ? bytes : 1, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return pages != MAP_FAILED ? pages : NULL;
}

double os_usable_memory(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(physical * 3 / 4, (double)(SIZE_MAX / 4 + 1));
}

const char *os_executable(void)
{
    static char path[PATH_MAX];
    if (path[0] == '\0' && !find_executable(path))
        fail("cannot find this program's own file: %s", strerror(errno));
    return path;
}

void os_preload(const char *library)
{
    const char *const others = getenv(PRELOAD_VARIABLE);
    char *const list = others != NULL && others[0] != '\0' ? formatted("%s:%s", library, others)
                                                           : formatted("%s", library);
    if (setenv(PRELOAD_VARIABLE, list, 1) != 0)
        fail("out of memory");
    free(list);
}

/* Handles are equal whichever name or link leads to the library. NULL if it is not loaded. */
static void *handle_of(const char *library)
{
    return dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
}

bool os_is_loaded(const char *library)
{
    return handle_of(library) != NULL;
}

bool os_is_served_by(const char *function, const char *library)
{
    Dl_info info;
    const void *const address = dlsym(RTLD_DEFAULT, function);
    return address != NULL && dladdr(address, &info) != 0 && os_is_loaded(library) &&
           handle_of(info.dli_fname) == handle_of(library);
}

#ifdef __GLIBC__

#include <gnu/lib-names.h>
#include <malloc.h>

size_t os_system_heap_bytes(void)
{
    /* A peer may replace mallinfo too, so it is looked up in the C library itself. */
    void *const libc = handle_of(LIBC_SO);
    void *const address = libc != NULL ? dlsym(libc, "mallinfo") : NULL;
    if (address == NULL)
        return 0;

    struct mallinfo (*inspect)(void) = NULL;
    memcpy(&inspect, &address, sizeof address);
    return (size_t)inspect().uordblks;
}

#else

size_t os_system_heap_bytes(void)
{
    return 0;
}

#endif
