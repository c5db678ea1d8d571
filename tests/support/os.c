#include "config.h"

#include "os.h"

#include "require.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#define UNDER_SANITIZER
static const bool under_tsan = true;
#else
static const bool under_tsan = false;
#endif

#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#define UNDER_SANITIZER
static const bool under_asan = true;
#else
static const bool under_asan = false;
#endif

/* The library's, so that a wait can be compared with it. */
#ifdef __APPLE__
#define WAIT_CLOCK CLOCK_UPTIME_RAW
#else
#define WAIT_CLOCK CLOCK_MONOTONIC
#endif

int64_t now_ns(void)
{
    struct timespec now;
    REQUIRE(clock_gettime(WAIT_CLOCK, &now) == 0);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

void doze(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
}

void await_count(const atomic_uint *count, unsigned least)
{
    while (*count < least)
        doze();
}

pthread_t start_thread(void *(*run)(void *), void *arg)
{
    /* Small enough for hundreds of threads in a 32-bit address space. */
    pthread_attr_t attributes;
    REQUIRE(pthread_attr_init(&attributes) == 0);
    REQUIRE(pthread_attr_setstacksize(&attributes, 2 * MIB) == 0);
    pthread_t thread;
    REQUIRE(pthread_create(&thread, &attributes, run, arg) == 0);
    pthread_attr_destroy(&attributes);
    return thread;
}

void *join_thread(pthread_t thread)
{
    void *result;
    REQUIRE(pthread_join(thread, &result) == 0);
    return result;
}

size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

char *map_memory(size_t size, size_t alignment, int protection)
{
    char *const memory =
        mmap(NULL, size + alignment, protection, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
    REQUIRE(memory != MAP_FAILED);
    return memory + (-(uintptr_t)memory & (alignment - 1));
}

size_t resident_bytes(void *memory, size_t size)
{
    const size_t pages = (size + page_size() - 1) / page_size();
    void *const states = malloc(pages); /* of char on macOS, of unsigned char on Linux */
    REQUIRE(states && mincore(memory, size, states) == 0);
    size_t resident = 0;
    for (size_t i = 0; i < pages; i++)
        resident += ((const uint8_t *)states)[i] & 1U;
    free(states);
    return resident * page_size();
}

static size_t statm_field(unsigned field)
{
    char line[128];
    FILE *const file = fopen("/proc/self/statm", "r");
    REQUIRE(file && fgets(line, sizeof line, file));
    fclose(file);

    char *rest = line;
    for (; field > 0; field--)
        strtoul(rest, &rest, 10);
    return strtoul(rest, NULL, 10) * page_size();
}

size_t mapped_bytes(void)
{
    return statm_field(0);
}

size_t process_resident_bytes(void)
{
    return statm_field(1);
}

long page_faults(void)
{
    struct rusage usage;
    REQUIRE(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_minflt + usage.ru_majflt;
}

const char *needs_64_bits(void)
{
    return SIZE_MAX > UINT32_MAX ? NULL : "needs a 64-bit address space";
}

const char *needs_no_sanitizer(void)
{
    return under_asan || under_tsan ? "the sanitizer's runtime would be in the way" : NULL;
}

const char *needs_page_accounting(void)
{
    return access("/proc/self/statm", R_OK) ? "needs Linux's page accounting"
                                            : needs_no_sanitizer();
}

const char *needs_threads_after_fork(void)
{
    return under_tsan ? "ThreadSanitizer cannot start a thread after fork" : NULL;
}

const char *needs_mapping_filter(void)
{
    const char *const obstacle = needs_syscall_filter();
    return obstacle ? obstacle : needs_no_sanitizer();
}

static bool (*_Atomic discard_hook)(void);

void watch_discards(bool (*hook)(void))
{
    discard_hook = hook;
}

#if defined(__linux__) && !defined(MACOS_MODEL) && !defined(UNDER_SANITIZER)

#include <sys/syscall.h>

/* Takes the place of libc's, for the library too. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved */
int madvise(void *memory, size_t size, int advice)
{
    bool (*const hook)(void) = discard_hook;

    if (hook && !hook()) {
        errno = EINVAL;
        return -1;
    }
    return (int)syscall(SYS_madvise, memory, size, advice);
}

const char *needs_discard_hook(void)
{
    return NULL;
}

#else

const char *needs_discard_hook(void)
{
    return "needs a library that gives pages back with madvise, and no sanitizer";
}

#endif

#if defined(HAVE_LINUX_SECCOMP_H) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#ifdef SYS_mmap2
#define MMAP_CALL SYS_mmap2
#else
#define MMAP_CALL SYS_mmap
#endif

/* Answers a system call with action, if its second argument is at least threshold. An mmap that
 * only replaces pages is let through. */
static void filter_call(uint32_t call, uint32_t threshold, uint32_t action)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 5),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[3])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, call == MMAP_CALL ? MAP_FIXED : 0, 3, 0),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[1])),
        BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, threshold, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, action),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog program = {COUNT(steps), steps};
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0);
    REQUIRE(syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_TSYNC, &program) ==
            0);
}

const char *needs_syscall_filter(void)
{
    const uint32_t action = SECCOMP_RET_KILL_PROCESS;
    return syscall(SYS_seccomp, SECCOMP_GET_ACTION_AVAIL, 0, &action) ? "the kernel has no seccomp"
                                                                      : NULL;
}

void deny_membarrier(int error)
{
    filter_call(SYS_membarrier, 0, SECCOMP_RET_ERRNO | (uint32_t)error);
    REQUIRE(syscall(SYS_membarrier, 0, 0, 0) == -1 && errno == error);
}

void deny_mappings(uint32_t from_bytes)
{
    filter_call(MMAP_CALL, from_bytes, SECCOMP_RET_ERRNO | ENOMEM);
}

void die_on_memory_request(void)
{
    filter_call(MMAP_CALL, 0, SECCOMP_RET_KILL_PROCESS);
    filter_call(SYS_mremap, 0, SECCOMP_RET_KILL_PROCESS);
    filter_call(SYS_brk, 0, SECCOMP_RET_KILL_PROCESS);
}

#else

const char *needs_syscall_filter(void)
{
    return "needs Linux's seccomp";
}

void deny_membarrier(int error)
{
    FAIL("cannot make membarrier fail with %d: %s", error, needs_syscall_filter());
}

void deny_mappings(uint32_t from_bytes)
{
    FAIL("cannot deny mappings of %u bytes: %s", (unsigned)from_bytes, needs_syscall_filter());
}

void die_on_memory_request(void)
{
    FAIL("cannot watch requests for memory: %s", needs_syscall_filter());
}

#endif
