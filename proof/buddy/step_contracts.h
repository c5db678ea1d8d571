/* The contracts of lib/buddy.h, and of the eight steps and their loops in lib/buddy.c. */

/* clang-format off */

/* One clause to an invariant, so that a failed goal bears its name. */
#define KEEPS_INVARIANTS(b)                                                                        \
    ensures six_states: six_states(TREE(b));                                                       \
    ensures roots: roots_exist(TREE(b));                                                           \
    ensures shape: shape(TREE(b));                                                                 \
    ensures leaves: leaves_whole(TREE(b));                                                         \
    ensures no_four_free: no_four_free(TREE(b));                                                   \
    ensures free_list: FREE_LIST(b)

#define IS(b, node, s) ((node) < NODES(b) && STATE(b, node) == (s))

/*@ requires CONFIG(buddy) && node < NODES(buddy);
    assigns \nothing;
    ensures \result == STATE(buddy, node); */
static inline int buddy_state(const struct buddy *buddy, uint32_t node);

/*@ requires CONFIG(buddy) && node < NODES(buddy) && NODE_NOEXIST <= state <= NODE_FREEING;
    assigns CELLS(buddy);
    ensures STATE(buddy, node) == state;
    ensures \forall integer n; 0 <= n < NODES(buddy) && n != node ==>
        STATE(buddy, n) == \old(STATE(buddy, n)); */
static inline void buddy_set_state(const struct buddy *buddy, uint32_t node, int state);

/*@ requires CONFIG(buddy) && node < INNER(buddy);
    assigns \nothing;
    ensures \result == children(buddy->roots, node); */
static inline uint32_t buddy_children(const struct buddy *buddy, uint32_t node);

/*@ requires CONFIG(buddy) && buddy->roots <= node < NODES(buddy);
    assigns \nothing;
    ensures \result == (node - buddy->roots) / 4 && \result < INNER(buddy);
    ensures children(buddy->roots, \result) <= node < children(buddy->roots, \result) + 4; */
static inline uint32_t buddy_parent(const struct buddy *buddy, uint32_t node);

/*@ requires CONFIG(buddy) && level <= buddy->depth;
    assigns \nothing;
    ensures \result == 2 * (buddy->depth - level); */
static inline uint32_t buddy_shift(const struct buddy *buddy, uint32_t level);

/*@ requires CONFIG(buddy) && level <= buddy->depth;
    assigns \nothing;
    ensures \result == scaled(1, buddy->depth - level) && \result > 0; */
static inline uint32_t buddy_units(const struct buddy *buddy, uint32_t level);

/*@ requires CONFIG(buddy) && LEVELS(buddy) && IN_LEVEL(buddy, node, level);
    assigns \nothing;
    ensures STARTS(buddy, \result, node, level);
    ensures ALIGNED(buddy, \result, level);
    ensures \forall integer k; 0 <= k <= buddy->depth - level ==> is_multiple(\result, k);
    ensures NODE_AT(buddy, \result, level) == node; */
static inline uint32_t buddy_offset(const struct buddy *buddy, uint32_t node, uint32_t level);

/*@ requires CONFIG(buddy) && LEVELS(buddy);
    requires offset < buddy->geometry.units && level <= buddy->depth;
    assigns \nothing;
    ensures \result == NODE_AT(buddy, offset, level);
    ensures IN_LEVEL(buddy, \result, level) && \result < NODES(buddy); */
static inline uint32_t buddy_node_at(const struct buddy *buddy, uint32_t offset, uint32_t level);

/*@ requires CONFIG(buddy) && buddy->roots <= four && four + 3 < NODES(buddy);
    assigns CELLS(buddy);
    ensures STATE(buddy, four) == first_three && STATE(buddy, four + 1) == first_three;
    ensures STATE(buddy, four + 2) == first_three && STATE(buddy, four + 3) == last;
    ensures \forall integer n; 0 <= n < NODES(buddy) && (n < four || n > four + 3) ==>
        STATE(buddy, n) == \old(STATE(buddy, n)); */
static inline void set_partners(const struct buddy *buddy, uint32_t four, int8_t first_three,
                                int8_t last);

/*@ requires CONFIG(buddy) && SOUND(buddy) && buddy->list.untouched <= limit <= NODES(buddy);
    assigns STORE(buddy);
    KEEPS_INVARIANTS(buddy);
    ensures integrity: HOLD_MOVES(buddy, NO_BLOCK, \result);
    ensures frees_only_below{Pre, Here}(TREE(buddy), 0);
    ensures truthful: \result == NO_BLOCK ==> none_free{Pre}(buddy->cells, buddy->roots, 0, limit);
    ensures greatest: \result != NO_BLOCK ==>
        none_free{Pre}(buddy->cells, buddy->roots, \result + 1, limit);
    ensures \result != NO_BLOCK ==> \result < limit && \old(STATE(buddy, \result)) == NODE_FREE;
    ensures \result != NO_BLOCK ==> STATE(buddy, \result) == NODE_ALLOCATING;
    ensures buddy->list.untouched <= \result; */
static inline uint32_t claim(struct buddy *buddy, uint32_t limit);

/*@ requires CONFIG(buddy) && SOUND(buddy);
    requires node < INNER(buddy) && STATE(buddy, node) == NODE_ALLOCATING;
    assigns CELLS(buddy), WORDS(&buddy->list);
    KEEPS_INVARIANTS(buddy);
    ensures integrity: HOLD_MOVES(buddy, node, \result);
    ensures frees_only_below{Pre, Here}(TREE(buddy), \result);
    ensures \result == buddy->roots + 4 * node + 3;
    ensures STATE(buddy, node) == NODE_DIVIDED && STATE(buddy, \result) == NODE_ALLOCATING;
    PROBE */
static inline uint32_t split(const struct buddy *buddy, uint32_t node);

#define RELABELS(b, node, before, after)                                                           \
    requires CONFIG(b) && SOUND(b) && IS(b, node, before);                                         \
    assigns CELLS(b);                                                                              \
    KEEPS_INVARIANTS(b);                                                                           \
    ensures integrity: HOLD_MOVES(b, node, node);                                                  \
    ensures frees_only_below{Pre, Here}(TREE(b), 0);                                               \
    ensures STATE(b, node) == after

/*@ RELABELS(buddy, node, NODE_ALLOCATING, NODE_ALLOCATED); */
static inline void grant(const struct buddy *buddy, uint32_t node);

/*@ RELABELS(buddy, node, NODE_ALLOCATED, NODE_ALLOCATING); */
static inline void retake(const struct buddy *buddy, uint32_t node);

/*@ RELABELS(buddy, node, NODE_FREEING, NODE_ALLOCATED); */
static inline void keep(const struct buddy *buddy, uint32_t node);

/*@ RELABELS(buddy, node, NODE_ALLOCATED, NODE_FREEING);
    ensures UNCHANGED_ABOVE(buddy, node); */
static inline void release(const struct buddy *buddy, uint32_t node);

/*@ requires CONFIG(buddy) && IS(buddy, node, NODE_FREEING);
    assigns \nothing;
    ensures \result <==> mergeable(buddy->cells, buddy->roots, node); */
static inline bool can_merge(const struct buddy *buddy, uint32_t node);

/*@ requires CONFIG(buddy) && SOUND(buddy) && IS(buddy, node, NODE_FREEING);
    requires mergeable(buddy->cells, buddy->roots, node);
    assigns CELLS(buddy), WORDS(&buddy->list);
    KEEPS_INVARIANTS(buddy);
    ensures integrity: HOLD_MOVES(buddy, node, \result);
    ensures buddy->roots + 4 * \result <= node < buddy->roots + 4 * \result + 4;
    ensures UNCHANGED_ABOVE(buddy, \result);
    ensures STATE(buddy, \result) == NODE_FREEING;
    PROBE */
static inline uint32_t merge(const struct buddy *buddy, uint32_t node);

/*@ requires CONFIG(buddy) && SOUND(buddy) && IS(buddy, node, NODE_FREEING);
    requires !mergeable(buddy->cells, buddy->roots, node);
    assigns CELLS(buddy), WORDS(&buddy->list);
    KEEPS_INVARIANTS(buddy);
    ensures integrity: HOLD_MOVES(buddy, node, NO_BLOCK);
    ensures STATE(buddy, node) == NODE_FREE; */
static inline void settle(const struct buddy *buddy, uint32_t node);

/*@ requires CONFIG(buddy) && LEVELS(buddy) && SOUND(buddy) && level <= target <= buddy->depth;
    requires IN_LEVEL(buddy, node, level) && STATE(buddy, node) == NODE_ALLOCATING;
    assigns CELLS(buddy), WORDS(&buddy->list);
    ensures SOUND(buddy);
    ensures integrity: HOLD_MOVES(buddy, node, \result);
    ensures frees_only_below{Pre, Here}(TREE(buddy), \result);
    ensures level_asked: IN_LEVEL(buddy, \result, target) &&
        STATE(buddy, \result) == NODE_ALLOCATED;
    ensures node <= \result == descendant(buddy->roots, node, target - level); */
static inline uint32_t finish_allocating(const struct buddy *buddy, uint32_t node, uint32_t level,
                                         uint32_t target);

/*@ requires CONFIG(buddy) && SOUND(buddy) && IS(buddy, node, NODE_FREEING);
    assigns CELLS(buddy), WORDS(&buddy->list);
    ensures SOUND(buddy);
    ensures integrity: HOLD_MOVES(buddy, node, NO_BLOCK); */
static inline void finish_freeing(const struct buddy *buddy, uint32_t node);

/*@ requires CONFIG(buddy) && SOUND(buddy) && IS(buddy, node, NODE_ALLOCATED);
    assigns CELLS(buddy), WORDS(&buddy->list);
    ensures SOUND(buddy) && IS(buddy, \result, NODE_ALLOCATED);
    ensures integrity: HOLD_MOVES(buddy, node, \result);
    ensures grows: \old(is_alone(buddy->cells, buddy->roots, node, levels)) ==>
        \result == ancestor(buddy->roots, node, levels); */
static inline uint32_t grow(const struct buddy *buddy, uint32_t node, uint32_t levels);
