/* The contracts of lanes.h, and of the functions of max_tree.h that the placement does not call. */

/* clang-format off */

#define MARKS_LANES                                                                                \
    requires \valid_read(lanes + (0 .. LANES - 1));                                                \
    assigns \nothing;                                                                              \
    ensures marks(\result, lanes, bound)

#define FOLDS_LANES                                                                                \
    requires \valid_read(lanes + (0 .. LANES - 1));                                                \
    requires \forall int32_t *p; in_lanes(p, lanes, LANES) ==> 0 <= *p;                            \
    assigns \nothing;                                                                              \
    ensures is_max(lanes, \result)

/*@ MARKS_LANES; */
static inline uint32_t portable_lanes_above(const int32_t *lanes, int32_t bound);

/*@ MARKS_LANES;
    PROBE */
static inline uint32_t lanes_above(const int32_t *lanes, int32_t bound);

/*@ FOLDS_LANES; */
static inline int32_t portable_lanes_max(const int32_t *lanes);

/* The portable path has no use for the bound, but SSE2 relies on it. */
/*@ requires bounded: \forall int32_t *p; in_lanes(p, lanes, LANES) ==> *p <= bound;
    FOLDS_LANES; */
static inline int32_t lanes_max(const int32_t *lanes, int32_t bound);

/*@ requires TREE_OK(tree) && LEVELS_FOUND && level < tree->top && parent < NODES(level + 1);
    assigns \nothing;
    ensures \result == &NODE(level, 16 * parent) && \valid_read(\result + (0 .. LANES - 1)) &&
        is_max(\result, NODE(level + 1, parent));
    ensures \forall integer i; 16 * parent <= i < 16 * parent + 16 && NODE(level, i) > 0 ==>
        i < NODES(level); */
static inline const int32_t *tree_group(const struct max_tree *tree, size_t level, size_t parent);

/*@ requires TREE_OK(tree) && LEVELS_FOUND && COVERED_UP_TO(tree->top);
    requires level <= tree->top && node < NODES(level) && 0 < bound <= NODE(level, node);
    assigns \nothing;
    ensures found: \result < N && LEAF(tree, \result) >= bound;
    ensures under: \forall integer j; 0 <= j < N && over(j, level) < node ==> j < \result;
    ensures first: \forall integer j; 0 <= j < \result && over(j, level) >= node ==>
        LEAF(tree, j) < bound;
    PROBE */
static inline uint32_t tree_descend(const struct max_tree *tree, size_t level, size_t node,
                                    uint32_t bound);

/*@ requires TREE_OK(tree) && count <= N;
    assigns \nothing;
    ensures \result;
    PROBE */
static inline bool tree_agrees(const struct max_tree *tree, uint32_t count);
