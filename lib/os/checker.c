/* SPDX-License-Identifier: MIT */
#include "os/prelude.h"

#include "os/checker.h"

#include <stdint.h>
#include <stdlib.h>

#ifdef HAVE_VALGRIND_MEMCHECK_H
#include <valgrind/memcheck.h>
#define MEMCHECK(request, ...) VALGRIND_##request(__VA_ARGS__)

/* Valgrind's other tools, callgrind among them, leave this request unanswered. */
static bool under_memcheck(void)
{
    const char byte = 0;
    char validity = 0;

    return VALGRIND_GET_VBITS(&byte, &validity, 1) == 1;
}
#else
#define MEMCHECK(request, ...) ((void)FIRST_OF(__VA_ARGS__, 0))
#define FIRST_OF(first, ...) (first)

static bool under_memcheck(void)
{
    return false;
}
#endif

/* A sanitizer's entry points exist only in a program that was linked with it. */
typedef void region_call(const volatile void *start, size_t size);
#ifdef __APPLE__
#include <dlfcn.h>
#define SANITIZER(name) ((region_call *)(uintptr_t)dlsym(RTLD_DEFAULT, #name))
#define UNDER_TSAN (dlsym(RTLD_DEFAULT, "__tsan_acquire") != NULL)
#else
__attribute__((weak)) region_call __asan_poison_memory_region, __asan_unpoison_memory_region,
    __lsan_register_root_region, __lsan_unregister_root_region;
__attribute__((weak)) void __tsan_acquire(void *address);
#define SANITIZER(name) (name)
#define UNDER_TSAN (__tsan_acquire != NULL)
#endif
#define POISON SANITIZER(__asan_poison_memory_region)
#define UNPOISON SANITIZER(__asan_unpoison_memory_region)

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#define BUILT_WITH_ASAN true
#else
#define BUILT_WITH_ASAN false
#endif
#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#define BUILT_WITH_TSAN true
#else
#define BUILT_WITH_TSAN false
#endif

enum { ASAN_GRANULE = 8, COVER_AHEAD = 1 << 20 };

static void call_if_present(region_call *call, const char *start, size_t size)
{
    if (call != NULL)
        call(start, size);
}

static void forbid(const char *start, size_t size)
{
    call_if_present(POISON, start, size);
    MEMCHECK(MAKE_MEM_NOACCESS, start, size);
}

static void permit(const char *start, size_t size)
{
    call_if_present(UNPOISON, start, size);
    MEMCHECK(MAKE_MEM_UNDEFINED, start, size);
}

bool quadpool_checker_allows_caches(bool asked_for, size_t min_block)
{
    /* It cannot see that taking a cache back orders two threads, unless it sees our atomics. */
    if (UNDER_TSAN)
        return BUILT_WITH_TSAN;
    /* Two threads must not poison one granule at once. */
    if (POISON != NULL)
        return BUILT_WITH_ASAN && asked_for && min_block % ASAN_GRANULE == 0;
    return !under_memcheck();
}

char *quadpool_checker_provide(struct checker *checker, size_t capacity, size_t alignment)
{
    if (!under_memcheck())
        return NULL;
    checker->on_heap = malloc(capacity + alignment);
    if (checker->on_heap == NULL)
        return NULL;
    /* Never at the start, so that on_heap does not point to the pool's first block. */
    return (char *)checker->on_heap + (alignment - (uintptr_t)checker->on_heap % alignment);
}

void quadpool_checker_attach(struct checker *checker, char *memory, size_t capacity, bool cached)
{
    checker->memcheck = under_memcheck();
    checker->watching = POISON != NULL || checker->memcheck;
    checker->minus_memory = -(uintptr_t)memory;
    checker->capacity = capacity;
    MEMCHECK(CREATE_MEMPOOL, checker, 0, 0);
    if (checker->memcheck && checker->on_heap == NULL)
        checker->on_heap = malloc(1);
    /* What only a block points to has not leaked. */
    call_if_present(SANITIZER(__lsan_register_root_region), memory, capacity);
    if (checker->watching && cached)
        quadpool_checker_cover(checker, memory, capacity);
}

void quadpool_checker_detach(struct checker *checker, char *memory)
{
    call_if_present(SANITIZER(__lsan_unregister_root_region), memory, checker->capacity);
    call_if_present(UNPOISON, memory, checker->covered);
    MEMCHECK(DESTROY_MEMPOOL, checker);
    MEMCHECK(MAKE_MEM_DEFINED, memory, checker->covered);
    free(checker->on_heap);
}

void quadpool_checker_cover(struct checker *checker, char *memory, size_t end)
{
    /* Poison costs an eighth of what it covers, so where it can it only keeps ahead of use. */
    end = !checker->memcheck && checker->capacity - end > COVER_AHEAD ? end + COVER_AHEAD
                                                                      : checker->capacity;
    if (end > checker->covered) {
        forbid(memory + checker->covered, end - checker->covered);
        checker->covered = end;
    }
}

/* Memcheck sorts a whole mempool to resize one block of it, so blocks pass for malloc's. But it
 * finds those by address, and the first block may share its address with one that really is
 * malloc's. That block alone is in the mempool. */
static bool in_mempool(const struct checker *checker, const char *block)
{
    return (uintptr_t)block + checker->minus_memory == 0;
}

void quadpool_checker_allocated(const struct checker *checker, char *block, size_t size)
{
    permit(block, size);
    if (checker->nested)
        return;
    if (in_mempool(checker, block))
        MEMCHECK(MEMPOOL_ALLOC, checker, block, size);
    else
        MEMCHECK(MALLOCLIKE_BLOCK, block, size, 0, false);
}

void quadpool_checker_resized(const struct checker *checker, char *block, size_t size,
                              size_t new_size)
{
    if (new_size > size)
        permit(block + size, new_size - size);
    else
        forbid(block + new_size, size - new_size);
    if (checker->nested)
        return;
    if (in_mempool(checker, block))
        MEMCHECK(MEMPOOL_CHANGE, checker, block, block, new_size);
    else
        MEMCHECK(RESIZEINPLACE_BLOCK, block, size, new_size, 0);
}

/* Memcheck cannot move the start of a block, and forgets the contents of one that is freed. */
void quadpool_checker_rebounded(const struct checker *checker, char *block, size_t size,
                                char *new_block, size_t new_size)
{
    quadpool_checker_freed(checker, block, size);
    quadpool_checker_allocated(checker, new_block, new_size);
    MEMCHECK(MAKE_MEM_DEFINED, size < new_size ? block : new_block,
             size < new_size ? size : new_size);
}

void quadpool_checker_freed(const struct checker *checker, char *block, size_t size)
{
    forbid(block, size);
    if (checker->nested)
        return;
    if (in_mempool(checker, block))
        MEMCHECK(MEMPOOL_FREE, checker, block);
    else
        MEMCHECK(FREELIKE_BLOCK, block, 0);
}
