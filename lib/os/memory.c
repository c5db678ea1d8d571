/* SPDX-License-Identifier: MIT */
/* Pages. Only a failure to map changes errno. */
#include "os/prelude.h"

#include "os/os.h"

#include "os/platform.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void *map(void *address, size_t size, int flags)
{
    return mmap(address, size, PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | flags, -1, 0);
}

#if defined(AS_ON_MACOS) || !defined(__linux__)
/* Only Linux has advice that lowers the footprint at once, and promises zeroes. */
static bool drop_pages(void *memory, size_t size)
{
    return map(memory, size, MAP_FIXED) != MAP_FAILED;
}
#else
static bool drop_pages(void *memory, size_t size)
{
    return madvise(memory, size, MADV_DONTNEED) == 0;
}
#endif

size_t quadpool_os_page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

static size_t gap_to(uintptr_t address, size_t alignment)
{
    return -address & (alignment - 1);
}

void *quadpool_os_map(size_t size, size_t alignment)
{
    const size_t page = quadpool_os_page_size();
    const size_t slack = alignment > page ? alignment - page : 0;

    if (size > SIZE_MAX - slack - page)
        return NULL;
    size += gap_to(size, page);

    char *const mapping = map(NULL, size + slack, 0);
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

void *quadpool_os_allocate(size_t size, size_t alignment)
{
    void *memory = NULL;

    return posix_memalign(&memory, alignment, size) == 0 ? memory : NULL;
}

void quadpool_os_deallocate(void *memory)
{
    free(memory);
}

bool quadpool_os_discard(void *memory, size_t size)
{
    const int saved_errno = errno;
    const size_t page = quadpool_os_page_size();
    const size_t before = gap_to((uintptr_t)memory, page);
    const bool done =
        size < before + page || drop_pages((char *)memory + before, (size - before) & -page);

    errno = saved_errno;
    return done;
}

void quadpool_os_scrub(void *memory, size_t size)
{
    memset(memory, 0, size);
    __asm__ volatile("" : : "r"(memory) : "memory");
}
