/* The model's tree of pools, and what the public header says that their limits allow. */
#ifndef TESTS_BOOKS_H
#define TESTS_BOOKS_H

#include <stdbool.h>
#include <stddef.h>

/* A pool is known by its number, which is higher than its parent's. */
enum { ROOT_POOL = 0, MODEL_POOLS = 20, NO_POOL = MODEL_POOLS };

struct tenant {
    bool exists;
    bool closed; /* itself, whatever its ancestors are */
    size_t parent;
    size_t capacity; /* as configured */
    size_t limit, guaranteed;
    size_t own;     /* bytes in its own blocks */
    size_t counted; /* those, and each child as at least its guarantee */
};

struct books {
    struct tenant pools[MODEL_POOLS];
};

void books_add(struct books *books, size_t pool, struct tenant tenant);
/* With its descendants, none of which has a block. */
void books_remove(struct books *books, size_t top);

void books_charge(struct books *books, size_t pool, size_t bytes);
void books_refund(struct books *books, size_t pool, size_t bytes);

/* Whether a pool is top, or descends from it. */
bool books_is_within(const struct books *books, size_t pool, size_t top);
size_t books_ancestors(const struct books *books, size_t pool);
bool books_is_closed(const struct books *books, size_t pool);

/* The least limit of a pool and its ancestors. */
size_t books_ceiling(const struct books *books, size_t pool);
/* What is guaranteed to a pool or its descendants. */
size_t books_floor(const struct books *books, size_t pool);

/* Whether every limit lets a pool have so many more bytes, and the most for which that is so. */
bool books_allow(const struct books *books, size_t pool, size_t bytes);
size_t books_room(const struct books *books, size_t pool);

/* The nearest pool whose limit forbids so many more bytes, else the root. */
size_t books_holder(const struct books *books, size_t pool, size_t bytes);
/* The nearest pool within whose guarantee they would lie, else the root. */
size_t books_guarantor(const struct books *books, size_t pool, size_t bytes);

#endif
