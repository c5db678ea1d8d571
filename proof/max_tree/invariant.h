/* What a sound tree is. Only the tree's own proof reads this file. */

/* clang-format off */

#define IN_TREE(claim) claim
#define TREE_LEMMA(call) call

/* The proof goes in layers, and each hides the definitions that only those below it need. */
#define LAYER_EQUALITY 1
#define LAYER_BITS 2
#define LAYER_SHAPE 3
#define LAYER_NODES 4
#define LAYER_UPDATES 5
#define LAYER_SEARCH 6
#define LAYER_FIND 7
#define LAYER_MASKS 8

/* With LEMMAS, the lemmas of a layer are proved. Without, its functions are. */
#ifdef LEMMAS
#define PROVING(layer) (LAYER == (layer))
#define USING(layer) 0
#else
#define PROVING(layer) 0
#define USING(layer) (LAYER == (layer))
#endif

#if LAYER == LAYER_SHAPE
#define IN_SHAPE(definition) = definition
#else
#define IN_SHAPE(definition) reads \nothing
#endif
#if LAYER == LAYER_NODES
#define IN_NODES(definition, ...) = definition
#else
#define IN_NODES(definition, ...) reads __VA_ARGS__
#endif

#define POWER_OF_16(k, of)                                                                         \
    ((k) <= 0 ? of(1) : (k) == 1 ? of(0x10) : (k) == 2 ? of(0x100) : (k) == 3 ? of(0x1000) :       \
     (k) == 4 ? of(0x10000) : (k) == 5 ? of(0x100000) : (k) == 6 ? of(0x1000000) : of(0x10000000))
#define ITSELF(power) power
#define J_OVER(power) j / power
#define IS_CELL(k, i) (0 <= (k) <= top && 0 <= (i) < level_width(n, k))
#define CELL(k, i) level_at(l0, n, k)[i]
#define LIES_AT(k, pointer) pointer == (k <= top ? l0 + level_start(n, k) : (int32_t *)\null)

/* The tree has n leaves: a multiple of 16, or 1 if the only leaf is the top. Level k has some
 * nodes, and zeros after them that fill its last group. The levels lie end to end. */
/*@
axiomatic TreeGeometry {
    logic integer level_nodes(integer n, integer k)
        IN_SHAPE(k <= 0 ? n : (level_nodes(n, k - 1) + 15) / 16);
    logic integer level_width(integer n, integer k)
        IN_SHAPE((level_nodes(n, k) + 15) / 16 * 16);
    logic integer level_start(integer n, integer k)
        IN_SHAPE(k <= 0 ? 0 : level_start(n, k - 1) + level_width(n, k - 1));
    logic integer tree_cells(integer count)
        IN_SHAPE(count <= 1 ? 16 : (count + 15) / 16 * 16 + tree_cells((count + 15) / 16));
    logic integer tree_leaves(int32_t *level0, int32_t *level1)
        IN_SHAPE(level1 == \null ? 1 : level1 - level0);

    // The node of level k that is over leaf j, and how many leaves such a node has room for.
    logic integer over(integer j, integer k) IN_SHAPE(POWER_OF_16(k, J_OVER));
    logic integer room_under(integer k) IN_SHAPE(POWER_OF_16(k, ITSELF));

    predicate levels_lie(integer n, integer top, int32_t *l0, int32_t *l1, int32_t *l2, int32_t *l3,
                         int32_t *l4, int32_t *l5, int32_t *l6, int32_t *l7, int32_t *l8)
        IN_SHAPE(LIES_AT(1, l1) && LIES_AT(2, l2) && LIES_AT(3, l3) && LIES_AT(4, l4) &&
                 LIES_AT(5, l5) && LIES_AT(6, l6) && LIES_AT(7, l7) && LIES_AT(8, l8));
}
*/

/* To name both k and m, and not k + 1, keeps the solvers from looping. */
#define LEVELS_FOLLOW(n, top)                                                                      \
    (level_nodes(n, 0) == n && level_start(n, 0) == 0 &&                                           \
     (\forall integer k; 0 <= k <= top ==> 0 <= level_start(n, k) &&                               \
         1 <= level_nodes(n, k) <= level_width(n, k) < level_nodes(n, k) + 16 &&                   \
         16 <= level_width(n, k) <= 0x10000000) &&                                                 \
     (\forall integer k, m; 0 <= k < m <= top ==>                                                  \
         level_start(n, k) + level_width(n, k) <= level_start(n, m) &&                             \
         (m <= k + 1 ==> level_width(n, k) == 16 * level_nodes(n, m))))

/*@
// Without l0, Z3 would unfold this at every level that is named.
predicate has_shape(int32_t *l0, integer n, integer top) =
    l0 != \null && 0 <= top <= 7 && LEVELS_FOLLOW(n, top) && level_nodes(n, top) == 1 &&
    level_width(n, top) == 16 && tree_cells(n) == level_start(n, top) + 16 &&
    (top > 0 ==> level_width(n, 0) == n);

predicate in_lanes(int32_t *p, int32_t *lanes, integer count) =
    \base_addr(p) == \base_addr(lanes) && 0 <= p - lanes < count;

predicate is_max{L}(int32_t *lanes, integer max) =
    (\forall int32_t *p; in_lanes(p, lanes, 16) ==> 0 <= *p <= max) &&
    (\exists int32_t *p; in_lanes(p, lanes, 16) && *p == max);

// Bit k is set if and only if lane k is above the bound.
predicate marks{L}(integer bits, int32_t *lanes, integer bound) =
    (\forall integer k; bit(bits, k) ==> 0 <= k < 16 && lanes[k] > bound) &&
    (\forall int32_t *p; in_lanes(p, lanes, 16) && *p > bound ==> bit(bits, p - lanes));

logic int32_t *level_at(int32_t *l0, integer n, integer k) = l0 + level_start(n, k);

// Cell i of level k ought to hold this value.
predicate is_due{L}(int32_t *l0, integer n, integer k, integer i, integer value) =
    0 <= value && (i >= level_nodes(n, k) ? value == 0 :
                   k > 0 ==> is_max(l0 + (level_start(n, k - 1) + 16 * i), value));

axiomatic TreeMaxima {
    predicate has_maxima{L}(int32_t *l0, integer n, integer top) IN_NODES(
        (\forall integer k, i; IS_CELL(k, i) ==> is_due(l0, n, k, i, CELL(k, i))), l0[..]);

    predicate has_other_maxima{L}(int32_t *l0, integer n, integer top, integer level, integer node)
        IN_NODES((\forall integer k, i; IS_CELL(k, i) && (k != level || i != node) ==>
                      is_due(l0, n, k, i, CELL(k, i))), l0[..]);
}

predicate tree_sound{L}(integer top, int32_t *l0, int32_t *l1, int32_t *l2, int32_t *l3,
                        int32_t *l4, int32_t *l5, int32_t *l6, int32_t *l7, int32_t *l8) =
    \let n = tree_leaves(l0, l1);
    has_shape(l0, n, top) && levels_lie(n, top, l0, l1, l2, l3, l4, l5, l6, l7, l8) &&
    has_maxima(l0, n, top);
*/
