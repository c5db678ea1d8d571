/* What the public header says that a pool does, worked out from a sorted list of live blocks.
 * The model calls no function of the library, and shares no code with it. */
#ifndef TESTS_MODEL_H
#define TESTS_MODEL_H

#include "books.h"

#include <quadpool.h>

enum { MODEL_BLOCKS = 512, MODEL_SET = 12 };

struct span {
    char *data;
    size_t length;
    size_t pool;
    unsigned tag; /* of its contents */
    bool owned;
    bool uncollected; /* a ticket has it */
};

struct model {
    bool buddy;
    bool cached; /* whether the pool may have caches */
    char *base;
    size_t capacity, min_block, max_block;
    size_t used;
    size_t count;
    struct span live[MODEL_BLOCKS];
    struct books books;
};

/* What a call asks of a pool: one new block, unless it says otherwise. */
struct claim {
    size_t pool;
    struct quadpool_request request;
    const char *growing; /* a live block that does not simply shrink */
    const size_t *sizes; /* of a set */
    size_t count;        /* of those, up to MODEL_SET */
};

enum verdict {
    MUST_GRANT,
    MAY_GRANT, /* only of a set: that depends on where its first blocks go */
    MUST_WAIT,
    CLOSED,
    TOO_BIG,
    INVALID
};

/* False if the header forbids this configuration, which has no parent. */
bool model_allows(const struct quadpool_config *config);

void model_init(struct model *model, const struct quadpool_config *config, void *base);

/* The length of the block for a size of at most max_block. */
size_t model_round(const struct model *model, size_t size);

/* The length of a set's block for this size; 0 if it is too long. */
size_t model_member_length(const struct model *model, const struct claim *claim, size_t size);

/* Judges as if nobody waited. */
enum verdict model_judge(const struct model *model, const struct claim *claim);

/* What a claim would add to the bytes in use, unless it is INVALID or TOO_BIG. */
size_t model_bytes_added(const struct model *model, const struct claim *claim);

/* Whether a pool may have so many more bytes, and they are free, in any pieces. */
bool model_has_room(const struct model *model, size_t pool, size_t bytes);

/* Whether a live block can reach this length where it lies. */
bool model_has_room_after(const struct model *model, const struct span *block, size_t length);

size_t model_largest_free(const struct model *model);

/* Records a block that the pool gave for this size. Fails the test if it may not be given. */
void model_add(struct model *model, struct span block, size_t size);
/* The same for memory that a block only passes through, which may have any length. */
void model_occupy(struct model *model, struct span range);
void model_remove(struct model *model, const struct span *block);

/* The live block that starts at an address, or NULL. */
const struct span *model_find(const struct model *model, const void *address);

#endif
