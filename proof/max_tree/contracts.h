/* The contracts of lib/placement/exact/max_tree.h, which speak only of the leaves. A proof that
 * uses the tree includes this file before any of the library's. */
#ifndef QUADPOOL_PROOF_MAX_TREE_CONTRACTS_H
#define QUADPOOL_PROOF_MAX_TREE_CONTRACTS_H

/* The portable path of lanes.h. */
#undef __SSE2__
#undef __aarch64__

#include "max_tree/spec.h"
#include "probes.h"

#include "placement/exact/max_tree.h"

/* clang-format off */

#define LEAVES_BELOW(t, from, end, bound)                                                          \
    (\forall integer i; (from) <= i < (end) ==> LEAF(t, i) < (bound))
#define LEAVES_ZERO(t, from, end) (\forall integer i; (from) <= i < (end) ==> LEAF(t, i) == 0)
#define OTHER_LEAVES_STAND(t, index)                                                               \
    (\forall integer i; 0 <= i < TREE_LEAVES(t) && i != (index) ==> LEAF(t, i) == \old(LEAF(t, i)))

/* The result is the first leaf from an index on that reaches the bound, or there is none. */
#define FINDS_FIRST(t, from, bound)                                                                \
    ensures none: \result == TREE_NONE ==> LEAVES_BELOW(t, from, TREE_LEAVES(t), bound);           \
    ensures found: \result != TREE_NONE ==>                                                        \
        (from) <= \result < TREE_LEAVES(t) && LEAF(t, \result) >= (bound);                         \
    ensures first: \result != TREE_NONE ==> LEAVES_BELOW(t, from, \result, bound)

/*@ requires \valid(tree) && 1 <= count <= 0x10000000;
    requires memory != \null ==>
        \forall integer l; 0 <= l <= TREE_MAX_LEVELS ==> tree->level[l] == \null;
    requires memory != \null ==> \valid(memory + (0 .. tree_cells(count) - 1)) &&
        \forall integer i; 0 <= i < tree_cells(count) ==> memory[i] == 0;
    assigns tree->top, tree->level[0 .. TREE_MAX_LEVELS - 1];
    ensures size: \result == 4 * tree_cells(count) && \result % 64 == 0;
    ensures size: count <= tree_cells(count) <= 2 * count + 256;
    ensures sound: memory != \null ==> tree->level[0] == memory && TREE_SOUND(tree);
    ensures leaves: memory != \null ==> count <= TREE_LEAVES(tree) < count + 16 &&
        TREE_LEAVES(tree) <= tree_cells(TREE_LEAVES(tree)) == tree_cells(count);
    PROBE */
static inline uint64_t tree_lay_out(struct max_tree *tree, int32_t *memory, uint32_t count);

/*@ requires TREE_OK(tree) && index < TREE_LEAVES(tree);
    assigns \nothing;
    ensures \result == LEAF(tree, index); */
static inline uint32_t tree_get(const struct max_tree *tree, uint32_t index);

/*@ requires TREE_OK(tree);
    assigns \nothing;
    ensures bounds: LEAVES_BELOW(tree, 0, TREE_LEAVES(tree), \result + 1);
    ensures reached: \exists integer i; 0 <= i < TREE_LEAVES(tree) && LEAF(tree, i) == \result;
    PROBE */
static inline uint32_t tree_max(const struct max_tree *tree);

/*@ requires TREE_OK(tree) && 0 < bound;
    requires last < TREE_LEAVES(tree) && LEAVES_ZERO(tree, last + 1, TREE_LEAVES(tree));
    assigns \nothing;
    FINDS_FIRST(tree, 0, bound);
    PROBE */
static inline uint32_t tree_find(const struct max_tree *tree, uint32_t last, uint32_t bound);

/*@ requires TREE_OK(tree) && index < TREE_LEAVES(tree) && 0 < bound <= 0x80000000;
    assigns \nothing;
    FINDS_FIRST(tree, index + 1, bound);
    PROBE */
static inline uint32_t tree_find_after(const struct max_tree *tree, uint32_t index, uint32_t bound);

/*@ requires TREE_OK(tree) && index < TREE_LEAVES(tree);
    assigns \nothing;
    ensures none: \result == TREE_NONE ==> LEAVES_ZERO(tree, 0, index);
    ensures found: \result != TREE_NONE ==> \result < index && LEAF(tree, \result) > 0;
    ensures last: \result != TREE_NONE ==> LEAVES_ZERO(tree, \result + 1, index);
    PROBE */
static inline uint32_t tree_find_before(const struct max_tree *tree, uint32_t index);

/*@ requires TREE_OK(tree) && index < TREE_LEAVES(tree) && value <= INT32_MAX;
    assigns TREE_CELLS(tree);
    ensures sound: TREE_SOUND(tree);
    ensures leaf: LEAF(tree, index) == \max(value, \old(LEAF(tree, index)));
    ensures others: OTHER_LEAVES_STAND(tree, index);
    PROBE */
static inline void tree_raise(struct max_tree *tree, size_t index, uint32_t value);

/*@ requires TREE_OK(tree) && index < TREE_LEAVES(tree);
    requires value == 0 || value <= LEAF(tree, index);
    assigns TREE_CELLS(tree);
    ensures sound: TREE_SOUND(tree);
    ensures leaf: LEAF(tree, index) == value;
    ensures others: OTHER_LEAVES_STAND(tree, index);
    PROBE */
static inline void tree_lower(struct max_tree *tree, size_t index, uint32_t value);

/* clang-format on */
#endif
