/* What the public header says that a pool does, worked out from a sorted list of live blocks.
 * The model calls no function of the library, and shares no code with it. */
#ifndef TESTS_MODEL_H
#define TESTS_MODEL_H

#include <quadpool.h>

enum { MODEL_BLOCKS = 512, MODEL_SET = 12 };

struct span {
    char *data;
    size_t length;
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
};

enum verdict {
    MUST_GRANT,
    MAY_GRANT, /* only of a set: that depends on where its first blocks go */
    MUST_WAIT,
    TOO_BIG,
    INVALID
};

/* False if the header forbids this configuration. */
bool model_allows(const struct quadpool_config *config);

void model_init(struct model *model, const struct quadpool_config *config, void *base);

/* The length of the block for a size of at most max_block. */
size_t model_round(const struct model *model, size_t size);

/* These three judge as if nobody waited. The second is for a block that does not simply shrink. */
enum verdict model_judge(const struct model *model, const struct quadpool_request *request);
enum verdict model_judge_growth(const struct model *model, const struct span *block,
                                const struct quadpool_request *request);
/* Of up to MODEL_SET sizes. Unless it is INVALID or TOO_BIG, gives the lengths of its blocks. */
enum verdict model_judge_set(const struct model *model, const struct quadpool_request *request,
                             size_t count, const size_t *sizes, size_t *lengths);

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
