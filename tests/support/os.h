/* What the tests ask of the system. Every platform #if of the tests is in os.c. */
#ifndef TESTS_OS_H
#define TESTS_OS_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int64_t now_ns(void);

/* Lets other threads run for a moment, between two looks at a condition. */
void doze(void);
void await_count(const atomic_uint *count, unsigned least);

pthread_t start_thread(void *(*run)(void *), void *arg);
void *join_thread(pthread_t thread);

size_t page_size(void);

/* Zeroed memory at a multiple of alignment, with the given PROT_ flags. Never unmapped. */
char *map_memory(size_t size, size_t alignment, int protection);

/* Bytes of a page-aligned range that are in RAM. */
size_t resident_bytes(void *memory, size_t size);

/* Bytes of address space that the process has mapped, and those of them that are in RAM. */
size_t mapped_bytes(void);
size_t process_resident_bytes(void);

/* How many pages the process has touched for the first time. */
long page_faults(void);

/* From now on, in every thread of this process: */
void deny_membarrier(int error);         /* membarrier fails with error */
void deny_mappings(uint32_t from_bytes); /* mmap fails with ENOMEM, for this length and more */
void die_on_memory_request(void);        /* mremap, brk, and mmap of a new range kill the process */

/* Runs in whichever thread is about to give pages back. If it returns false, that call fails. */
void watch_discards(bool (*hook)(void));

/* Each of these is NULL if a test can have what it needs here, else the reason why not. */
const char *needs_64_bits(void);
const char *needs_page_accounting(void);    /* resident_bytes, mapped_bytes, page_faults */
const char *needs_syscall_filter(void);     /* deny_membarrier */
const char *needs_mapping_filter(void);     /* deny_mappings and die_on_memory_request */
const char *needs_discard_hook(void);       /* watch_discards */
const char *needs_threads_after_fork(void); /* in the child of a threaded parent */
const char *needs_no_sanitizer(void);

#endif
