/* SPDX-License-Identifier: MIT */
/* The allocators that can be measured, and their names. */
#ifndef BENCH_ALLOCATOR_H
#define BENCH_ALLOCATOR_H

#include <quadpool.h>

#define MAX_ALLOCATORS 32
#define LIBRARY_ROOM 4096

enum family {
    FAMILY_POOL,
    FAMILY_SYSTEM,    /* the malloc of the C library */
    FAMILY_PRELOADED, /* a library that replaces malloc */
    FAMILY_MEMKIND,   /* memkind's fixed kind */
    FAMILY_BUDGET     /* malloc behind a byte count, a mutex and a broadcast */
};

/* Holds no pointer, since it travels to the measuring process. */
struct allocator {
    char name[96];
    enum family family;
    char library[LIBRARY_ROOM]; /* of a peer: a path, or a name for the loader to look up */
    enum quadpool_placement placement;
    unsigned flags;
    bool no_membarrier;
};

struct allocators {
    struct allocator each[MAX_ALLOCATORS];
    size_t count;
};

/* Takes a name such as "tcmalloc", "exact" or "buddy+fair+no-cache". */
bool allocator_parse(const char *name, struct allocator *allocator);

/* Takes NAME=PATH, a peer with that library. Returns NULL, or what is wrong with it. */
const char *allocator_parse_peer(const char *text, struct allocator *peer);

/* Gives a pool one more flag, by a name such as "no-cache". */
bool allocator_add_flag(struct allocator *pool, const char *flag);

/* Gives a pool the flags of another as well. */
void allocator_merge_flags(struct allocator *pool, const struct allocator *other);

bool allocator_is_default_pool(const struct allocator *allocator);

/* The flags as C source, such as "QUADPOOL_FAIR | QUADPOOL_SCRUB". The caller frees it. */
char *flags_source(unsigned flags);

#endif
