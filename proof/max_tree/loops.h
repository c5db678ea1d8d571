/* The text of the annotations in lanes.h and max_tree.h. It names their variables. */

/* clang-format off */

#define N TREE_LEAVES(tree)
#define NODES(k) level_nodes(N, k)
#define LEVEL(k) level_at(tree->level[0], N, k)
#define NODE(k, i) LEVEL(k)[i]

/* The predicate keeps the solvers from trying each pointer that TREE_SOUND names. */
/*@ predicate points_to{L}(int32_t **pointers, integer k, int32_t *target) =
        pointers[k] == target; */
#define LEVELS_FOUND                                                                               \
    (tree->level[0] == LEVEL(0) && tree->level[tree->top + 1] == \null &&                          \
     \forall integer k; 0 <= k <= tree->top ==> points_to(&tree->level[0], k, LEVEL(k)))
/* No leaf exceeds a node over it. */
#define COVERED_UP_TO(last)                                                                        \
    (\forall integer j, k; 0 <= j < N && 0 <= k <= (last) ==>                                      \
        0 <= over(j, k) < NODES(k) && 0 <= LEAF(tree, j) <= NODE(k, over(j, k)))

#define COMPARING_LANES                                                                            \
    i <= LANES;                                                                                    \
    loop invariant \forall integer k; bit(above, k) ==> 0 <= k < i && lanes[k] > bound;            \
    loop invariant \forall int32_t *p;                                                             \
        in_lanes(p, lanes, i) && *p > bound ==> bit(above, p - lanes);                             \
    loop assigns i, above;                                                                         \
    loop variant LANES - i

#define FOLDING_LANES                                                                              \
    i <= LANES && (i == 0 ==> max == 0);                                                           \
    loop invariant \forall int32_t *p; in_lanes(p, lanes, i) ==> *p <= max;                        \
    loop invariant i > 0 ==> \exists int32_t *p; in_lanes(p, lanes, i) && *p == max;               \
    loop assigns i, max;                                                                           \
    loop variant LANES - i

/*@ logic integer leaves_for(integer count) = count == 1 ? 1 : (count + 15) / 16 * 16; */
#define ASKED \at(count, Pre)
#define GIVEN leaves_for(ASKED)
#define LAYING_OUT                                                                                 \
    tree->top <= 7 && 1 <= count <= room_under(7 - tree->top);                                     \
    loop invariant count == (tree->top == 0 ? ASKED : level_nodes(GIVEN, tree->top));              \
    loop invariant used == level_start(GIVEN, tree->top);                                          \
    loop invariant used % 16 == 0 && level_width(GIVEN, tree->top) == (count + 15) / 16 * 16;      \
    loop invariant used + tree_cells(count) == tree_cells(ASKED) == tree_cells(GIVEN);             \
    loop invariant used + 2 * count <= 2 * ASKED + 32 * tree->top;                                 \
    loop invariant tree->top > 0 ==> ASKED > 1 && level_start(GIVEN, 1) == GIVEN <= used;          \
    loop invariant LEVELS_FOLLOW(GIVEN, tree->top);                                                \
    loop invariant memory != \null ==> \forall integer k; 0 <= k <= TREE_MAX_LEVELS ==>            \
        tree->level[k] == (k < tree->top ? memory + level_start(GIVEN, k) : (int32_t *)\null);     \
    loop assigns count, used, tree->top, tree->level[0 .. TREE_MAX_LEVELS - 1];                    \
    loop variant count

#define LAID_OUT                                                                                   \
    count == 1 && memory != \null ==>                                                              \
        tree->level[0] == memory && N == GIVEN && has_shape(memory, GIVEN, tree->top)

#define FIRST_OVER(j) over(j, \at(level, Pre))
#define DESCENDING                                                                                 \
    level <= tree->top && node < NODES(level) && NODE(level, node) >= bound;                       \
    loop invariant \forall integer j; 0 <= j < N && FIRST_OVER(j) < \at(node, Pre) ==>             \
        over(j, level) < node;                                                                     \
    loop invariant \forall integer j; 0 <= j < N && FIRST_OVER(j) >= \at(node, Pre) &&             \
        over(j, level) < node ==> LEAF(tree, j) < bound;                                           \
    loop assigns level, node;                                                                      \
    loop variant level

#define COVERS_LAST                                                                                \
    over(last, tree->top) == 0 && level <= tree->top &&                                            \
    \forall integer j; 0 <= j <= last ==> over(j, level) == 0 && LEAF(tree, j) <= NODE(level, 0)

#define START \at(index, Pre)
#define CLIMBING(passed)                                                                           \
    level <= tree->top && index == over(START, level);                                             \
    loop invariant \forall integer j; passed;                                                      \
    loop assigns level, index;                                                                     \
    loop variant tree->top - level
#define CLIMBING_AFTER CLIMBING(START < j < N && over(j, level) <= index ==> LEAF(tree, j) < bound)
#define CLIMBING_BEFORE CLIMBING(0 <= j < START && over(j, level) >= index ==> LEAF(tree, j) == 0)

#define DESCENDING_BEFORE                                                                          \
    level <= tree->top && index < over(START, level) && NODE(level, index) > 0;                    \
    loop invariant \forall integer j; 0 <= j < START && over(j, level) > index ==>                 \
        LEAF(tree, j) == 0;                                                                        \
    loop assigns level, index;                                                                     \
    loop variant level

/*@ predicate stores{A, B}(int32_t *l0, integer n, integer top, integer k, integer i) =
        has_shape(l0, n, top) && IS_CELL(k, i) && \at(has_other_maxima(l0, n, top, k, i), A) &&
        is_due{A}(l0, n, k, i, \at(CELL(k, i), B)) &&
        \forall int32_t *p; p != level_at(l0, n, k) + i ==> \at(*p, B) == \at(*p, A); */

#define HEIGHT (level - &tree->level[0])
#define UPDATING(due)                                                                              \
    0 <= HEIGHT <= tree->top && level == &tree->level[HEIGHT] && index < NODES(HEIGHT);            \
    loop invariant level[0] == LEVEL(HEIGHT) &&                                                    \
        (HEIGHT < tree->top ==> level[1] == LEVEL(HEIGHT + 1));                                    \
    loop invariant has_other_maxima(tree->level[0], N, tree->top, HEIGHT, index);                  \
    loop invariant is_due(tree->level[0], N, HEIGHT, index, due);                                  \
    loop invariant HEIGHT == 0 ? index == START : LEAF(tree, START) == value;                      \
    loop invariant \forall integer j; 0 <= j < N && (HEIGHT == 0 || j != START) ==>                \
        LEAF(tree, j) == \at(LEAF(tree, j), Pre);                                                  \
    loop assigns level, index, TREE_CELLS(tree)
#define STORED stores{LoopCurrent, Here}(tree->level[0], N, tree->top, HEIGHT, index)
#define RAISING                                                                                    \
    UPDATING(\max(value, NODE(HEIGHT, index)));                                                    \
    loop invariant HEIGHT > 0 ==> value > \at(LEAF(tree, index), Pre);                             \
    loop variant tree->top - HEIGHT
#define LOWERING                                                                                   \
    UPDATING(max), max;                                                                            \
    loop invariant (HEIGHT == 0 ==> max == value) && 0 <= max <= old == NODE(HEIGHT, index);       \
    loop variant tree->top - HEIGHT

#define CHECKING_LEVELS                                                                            \
    level <= tree->top && count <= NODES(level);                                                   \
    loop assigns level, count;                                                                     \
    loop variant tree->top - level
#define CHECKING_NODES                                                                             \
    parent <= count;                                                                               \
    loop assigns parent;                                                                           \
    loop variant count - parent
