/* Lemmas, all of them proved. Those that need induction are ghost functions: the contract is the
 * statement, and the loop is the induction. */

/* clang-format off */

#if USING(LAYER_NODES) || USING(LAYER_SEARCH) || PROVING(LAYER_SHAPE)
/*@
lemma over_itself: \forall integer j; over(j, 0) == j;
lemma over_steps: \forall integer j, k, m; 0 <= j && 0 <= k < m <= 7 ==>
    m > k + 1 || over(j, m) == over(j, k) / 16;
*/
#endif

/* What tree_find() makes of the highest bit of 2 * last + 1. */
#if USING(LAYER_FIND) || PROVING(LAYER_SHAPE)
/*@
lemma levels_of_powers: \forall integer h; 0 <= h < 64 ==> (h > 28 ? (1 << h) >= 0x20000000 :
    (1 << h) <= room_under((h + 3) / 4) && (h > 0 ==> 2 * room_under((h + 3) / 4 - 1) <= (1 << h)));
lemma under_first_node: \forall integer j, k; 0 <= j && 0 <= k <= 7 ==>
    (over(j, k) == 0 <==> j < room_under(k));
lemma room_grows: \forall integer k, m; k <= m ==> room_under(k) <= room_under(m);
*/
#endif

#define FOR_A_CELL \forall int32_t *l0, integer n, top, k, i
#define STORES stores{A, B}(l0, n, top, k, i)
#define GROUP(k, i) (level_at(l0, n, k) + 16 * (i))

/* Steps towards the next lemmas. */
#if PROVING(LAYER_NODES)
/*@
lemma store_spares_cells{A, B}: FOR_A_CELL, m, j; STORES && IS_CELL(m, j) && (m != k || j != i) ==>
    \at(CELL(m, j), B) == \at(CELL(m, j), A);
lemma store_spares_groups{A, B}: FOR_A_CELL, m, j, value;
    STORES && IS_CELL(m, j) && (m != k + 1 || j != i / 16) && is_due{A}(l0, n, m, j, value) ==>
    is_due{B}(l0, n, m, j, value);
*/
#endif

#if USING(LAYER_UPDATES) || PROVING(LAYER_NODES)
/*@
lemma store_leaves_parent{A, B}: FOR_A_CELL; STORES && k < top ==>
    \at(has_other_maxima(l0, n, top, k + 1, i / 16), B);
lemma parent_was_right{A, B}: FOR_A_CELL; STORES && k < top ==>
    \at(CELL(k + 1, i / 16), B) == \at(CELL(k + 1, i / 16), A) &&
    is_max{A}(GROUP(k, i / 16), \at(CELL(k + 1, i / 16), A));
lemma store_at_top{A, B}: FOR_A_CELL; STORES && k == top ==> \at(has_maxima(l0, n, top), B);

lemma leave_one_out{L}: FOR_A_CELL; has_maxima(l0, n, top) ==> has_other_maxima(l0, n, top, k, i);
lemma one_is_left{L}: FOR_A_CELL; has_other_maxima(l0, n, top, k, i) && IS_CELL(k, i) ==>
    (has_maxima(l0, n, top) <==> is_due(l0, n, k, i, CELL(k, i)));
*/
#endif

/*@ predicate all_zero{L}(int32_t *cells, integer count) =
        \forall int32_t *p; in_lanes(p, cells, count) ==> *p == 0; */

#if PROVING(LAYER_NODES)
/*@
lemma zero_group{L}: \forall int32_t *lanes;
    all_zero(lanes, 16) ==> *lanes == 0 && is_max(lanes, 0);
lemma has_an_index{L}: \forall int32_t *p, *cells, integer count;
    in_lanes(p, cells, count) ==> *p == cells[p - cells];
*/
#endif

#if USING(LAYER_SHAPE) || PROVING(LAYER_NODES)
/*@
lemma zero_by_index{L}: \forall int32_t *cells, integer count;
    (\forall integer i; 0 <= i < count ==> cells[i] == 0) ==> all_zero(cells, count);
lemma zeros_are_maxima{L}: \forall int32_t *l0, integer n, top;
    has_shape(l0, n, top) && all_zero(l0, tree_cells(n)) ==> has_maxima(l0, n, top);
*/
#endif

/* The bits stand for those of these cells that reach the bound. */
#define SHOWS(from, end, bound)                                                                    \
    ensures \forall integer k; bit(bits, k) ==> (from) + k < (end) && row[(from) + k] >= (bound);  \
    ensures \forall integer i; (from) <= i < (end) && row[i] >= (bound) ==> bit(bits, i - (from))

/*@ ghost
/@ requires \exists integer all; marks(all, row + 16 * (index / 16), bound - 1) &&
       bits == all >> index % 16 >> 1;
   assigns \nothing;
   SHOWS(index + 1, index / 16 * 16 + 16, bound);
   PROBE @/
void read_later(const int32_t *row, uint32_t index, uint32_t bits, uint32_t bound)
{
}

/@ requires \exists integer all; marks(all, row + 16 * (index / 16), 0) &&
       bits == (all & (uint32_t)((uint32_t)(1 << index % 16) - 1));
   assigns \nothing;
   SHOWS(index - index % 16, index, 1); @/
void read_earlier(const int32_t *row, uint32_t index, uint32_t bits)
{
}

/@ requires TREE_OK(tree);
   assigns \nothing;
   ensures LEVELS_FOUND; @/
void find_levels(const struct max_tree *tree)
{
}

/@ requires TREE_OK(tree);
   assigns \nothing;
   ensures LEVELS_FOUND;
   ensures COVERED_UP_TO(tree->top); @/
void open_tree(const struct max_tree *tree)
{
    find_levels(tree);
    /@ assert \forall integer j; 0 <= j < N ==> NODE(0, j) == LEAF(tree, j) >= 0; @/
    /@ loop invariant level <= tree->top && COVERED_UP_TO(level);
       loop assigns level;
       loop variant tree->top - level; @/
    for (uint32_t level = 0; level < tree->top; level++) {
        /@ assert \forall integer j; 0 <= j < N ==> over(j, level + 1) == over(j, level) / 16; @/
        /@ assert \forall integer j; 0 <= j < N ==> 0 <= over(j, level + 1) < NODES(level + 1) &&
               NODE(level, over(j, level)) <= NODE(level + 1, over(j, level + 1)); @/
    }
}

/@ requires TREE_OK(tree) && LEVELS_FOUND && 0 < level <= tree->top && node < NODES(level);
   assigns \nothing;
   ensures \result < NODES(level - 1) && NODE(level - 1, \result) == NODE(level, node); @/
size_t greatest_child(const struct max_tree *tree, uint32_t level, size_t node)
{
    size_t child = 16 * node;

    /@ loop invariant 16 * node <= child < 16 * node + 16;
       loop invariant \forall int32_t *p;
           in_lanes(p, &NODE(level - 1, 16 * node), child - 16 * node) ==> *p != NODE(level, node);
       loop invariant child > 16 * node ==> NODE(level, node) > 0;
       loop assigns child;
       loop variant 16 * node + 16 - child; @/
    while (tree->level[level - 1][child] != tree->level[level][node])
        child++;
    return child;
}

/@ requires TREE_OK(tree);
   assigns \nothing;
   ensures LEVELS_FOUND;
   ensures \forall integer j; 0 <= j < N ==> 0 <= LEAF(tree, j) <= NODE(tree->top, 0);
   ensures \exists integer j; 0 <= j < N && LEAF(tree, j) == NODE(tree->top, 0); @/
void top_is_a_leaf(const struct max_tree *tree)
{
    size_t node = 0;

    find_levels(tree);
    /@ loop invariant level <= tree->top && node < NODES(level);
       loop invariant NODE(level, node) == NODE(tree->top, 0);
       loop assigns level, node;
       loop variant level; @/
    for (uint32_t level = tree->top; level > 0; level--)
        node = greatest_child(tree, level, node);
    open_tree(tree);
    /@ assert \forall integer j; 0 <= j < N ==> over(j, tree->top) == 0 <= LEAF(tree, j); @/
}
*/
