/* SPDX-License-Identifier: MIT */
/* Pages. Only a failure to map changes errno. */
#include "config.h"

#include "os/os.h"

#include "os/platform.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __APPLE__
#define DISCARD_ADVICE MADV_FREE
#else
#define DISCARD_ADVICE MADV_DONTNEED
#endif

static size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

static size_t gap_to(uintptr_t address, size_t alignment)
{
    return -address & (alignment - 1);
}

void *quadpool_os_map(size_t size, size_t alignment)
{
    const size_t page = page_size();
    const size_t slack = alignment > page ? alignment - page : 0;

    if (size > SIZE_MAX - slack - page)
        return NULL;
    size += gap_to(size, page);

    char *const mapping = mmap(NULL, size + slack, PROT_READ | PROT_WRITE,
                               MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return NULL;

    const size_t before = gap_to((uintptr_t)mapping, alignment);
    if (before > 0)
        munmap(mapping, before);
    if (before < slack)
        munmap(mapping + before + size, slack - before);
    return mapping + before;
}

void quadpool_os_unmap(void *memory, size_t size)
{
    munmap(memory, size);
}

void quadpool_os_discard(void *memory, size_t size)
{
    const int saved_errno = errno;
    const size_t page = page_size();
    const size_t before = gap_to((uintptr_t)memory, page);

    if (size >= before + page)
        madvise((char *)memory + before, (size - before) / page * page, DISCARD_ADVICE);
    errno = saved_errno;
}

void quadpool_os_scrub(void *memory, size_t size)
{
    memset(memory, 0, size);
    __asm__ volatile("" : : "r"(memory) : "memory");
}
