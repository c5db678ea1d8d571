/* The invariant of lib/placement/exact/max_tree.h, as its callers see it. */
#ifndef QUADPOOL_PROOF_MAX_TREE_SPEC_H
#define QUADPOOL_PROOF_MAX_TREE_SPEC_H

#include "max_tree/bit_contracts.h"

/* clang-format off */

/* Only the tree's own proof sees the definitions, and the annotations in the tree's code. Hiding
 * adds no assumption. */
#ifdef INSIDE_TREE
#include "max_tree/invariant.h"
#else
#define IN_TREE(claim) \true
#define TREE_LEMMA(call) (void)0

/*@
axiomatic TreeSizes {
    logic integer tree_leaves(int32_t *level0, int32_t *level1) reads \nothing;
    logic integer tree_cells(integer count) reads \nothing;
}
axiomatic TreeInvariant {
    predicate tree_sound{L}(integer top, int32_t *l0, int32_t *l1, int32_t *l2, int32_t *l3,
                            int32_t *l4, int32_t *l5, int32_t *l6, int32_t *l7, int32_t *l8)
        reads l0[..];
}
*/
#endif

/* How many leaves there are, padding included, and how many cells in all levels. */
#define TREE_LEAVES(t) tree_leaves((t)->level[0], (t)->level[1])
#define TREE_CELLS(t) (t)->level[0][0 .. tree_cells(TREE_LEAVES(t)) - 1]
#define LEAF(t, i) (t)->level[0][i]

/* It takes the fields, so that only a store to an int32_t can disturb it. */
#define TREE_SOUND(t)                                                                              \
    tree_sound((t)->top, (t)->level[0], (t)->level[1], (t)->level[2], (t)->level[3],               \
               (t)->level[4], (t)->level[5], (t)->level[6], (t)->level[7], (t)->level[8])
#define TREE_OK(t) (\valid_read(t) && \valid(&TREE_CELLS(t)) && TREE_SOUND(t))

/* clang-format on */
#endif
