/* SPDX-License-Identifier: MIT */
/* Shows a pool's blocks to AddressSanitizer, LeakSanitizer and Valgrind's memcheck, if the
 * program runs under one. */
#ifndef QUADPOOL_OS_CHECKER_H
#define QUADPOOL_OS_CHECKER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* It holds no pointer to the pool's memory, which would hide a leak of the first block. */
struct checker {
    bool watching; /* whether blocks are to be announced, with the last five calls below */
    bool memcheck; /* if so, live blocks are to be announced as freed before detaching */
    bool nested;   /* in another pool's block; memcheck cannot track blocks within blocks */
    void *on_heap; /* memcheck looks for leaks only if the heap holds a block */
    uintptr_t minus_memory;
    size_t capacity;
    size_t covered; /* the checker knows nothing yet of the memory past this */
};

/* Whether thread caches would neither blind nor mislead the program's checker. */
bool quadpool_checker_allows_caches(bool asked_for, size_t min_block);

/* Memory for a pool under memcheck, which detaching frees; else NULL. Memcheck would take a
 * mapping for a root, and leaked blocks that point to each other for reachable. */
char *quadpool_checker_provide(struct checker *checker, size_t capacity, size_t alignment);

/* The checker starts zeroed, but for nested. Without caches, it leaves the memory alone until the
 * first block: another pool may be using that, if this one is never used. */
void quadpool_checker_attach(struct checker *checker, char *memory, size_t capacity, bool cached);
void quadpool_checker_detach(struct checker *checker, char *memory);

/* The caller holds the pool's mutex, or was allowed caches. */
void quadpool_checker_cover(struct checker *checker, char *memory, size_t end);
void quadpool_checker_allocated(const struct checker *checker, char *block, size_t size);
void quadpool_checker_resized(const struct checker *checker, char *block, size_t size,
                              size_t new_size);
/* One of the two ranges lies within the other. The bytes of that one count as initialised. */
void quadpool_checker_rebounded(const struct checker *checker, char *block, size_t size,
                                char *new_block, size_t new_size);
void quadpool_checker_freed(const struct checker *checker, char *block, size_t size);

#endif
