/* The contracts of the placement's operations in lib/buddy.c, and of their helpers. */

/* clang-format off */

#define LAID_OUT(b) (CONFIG(b) && LEVELS(b) && SIZES(b))
#define READY(b) (LAID_OUT(b) && SOUND(b))
#define FITS_A_ROOT(b, length) (1 <= (length) <= (b)->geometry.root_units)
#define NONE_FREE_DOWN_TO(b, level) NONE_FREE(b, 0, (b)->first[(level) + 1])

/* Lengths and levels. */

/*@ requires units >= 1;
    assigns \nothing;
    ensures \result == order(units); */
static inline uint32_t order_of(uint32_t units);

/*@ requires CONFIG(buddy) && SIZES(buddy) && FITS_A_ROOT(buddy, units);
    assigns \nothing;
    ensures \result == LEVEL_FOR(buddy, units) && \result <= buddy->depth; */
static inline uint32_t level_for(const struct buddy *buddy, uint32_t units);

/*@ requires CONFIG(buddy) && LEVELS(buddy);
    requires level <= buddy->depth && node < buddy->first[level + 1];
    assigns \nothing;
    ensures \result <= level && IN_LEVEL(buddy, node, \result); */
static inline uint32_t level_of(const struct buddy *buddy, uint32_t node, uint32_t level);

#define POSSIBLE(b, need)                                                                          \
    ((need)->phase == 0 && (need)->stride <= (b)->geometry.root_units &&                           \
     (need)->units <= (b)->geometry.root_units)
#define CLAIM_LEVEL(b, need) LEVEL_FOR(b, \max((need)->stride, (need)->units))

/*@ requires CONFIG(buddy) && SIZES(buddy);
    requires \valid_read(need) && need->units >= 1 && POSSIBLE(buddy, need);
    assigns \nothing;
    ensures \result == CLAIM_LEVEL(buddy, need);
    ensures \result <= LEVEL_FOR(buddy, need->units) <= buddy->depth; */
static inline uint32_t claim_level(const struct buddy *buddy, const struct need *need);

/*@ requires CONFIG(buddy) && LEVELS(buddy) && FREE_LIST(buddy) && deepest <= buddy->depth;
    assigns \nothing;
    ensures \result == NO_BLOCK <==> NONE_FREE_DOWN_TO(buddy, deepest);
    ensures \result != NO_BLOCK ==> \result < buddy->first[deepest + 1]; */
static inline uint32_t next_to_claim(const struct buddy *buddy, uint32_t deepest);

/* Setting up. */

#define ROOTS_OF(g) ((g).units / (g).root_units)
#define NODES_OF(g) ((4 * (g).units - ROOTS_OF(g)) / 3)
#define WORDS_OF(g) ((base_for(ROOTS_OF(g), NODES_OF(g)) + NODES_OF(g)) / 64 + 1)
#define IS_GEOMETRY(g)                                                                             \
    (1 <= (g).units <= MAX_UNITS && (g).root_units == scaled(1, order((g).root_units)) &&          \
     (g).units == scaled(ROOTS_OF(g), order((g).root_units)))

/*@ logic integer padding(integer roots) = 3 - (roots - 1) % 4;
    logic integer base_for(integer roots, integer nodes) =
        base_power(padding(roots) + nodes) + padding(roots); */

/*@ requires roots >= 1 && 3 * nodes <= 4 * MAX_UNITS;
    assigns \nothing;
    ensures \result == base_for(roots, nodes) && (\result + roots) % 4 == 0;
    ensures \result + nodes + 64 <= UINT32_MAX &&
        list_sizes(\result, (\result + nodes) / 64 + 1); */
static uint32_t list_base_for(uint32_t roots, uint32_t nodes);

/*@ requires \valid(buddy) && IS_GEOMETRY(geometry);
    assigns *buddy;
    ensures config: SIZED(buddy) && LEVELS(buddy) && SIZES(buddy);
    ensures buddy->geometry.units == geometry.units;
    ensures buddy->geometry.root_units == geometry.root_units;
    ensures buddy->list.untouched == buddy->roots;
    ensures NODES(buddy) == NODES_OF(geometry) && buddy->list.word_count == WORDS_OF(geometry); */
static void lay_out(struct buddy *buddy, struct geometry geometry);

/*@ requires IS_GEOMETRY(geometry);
    assigns \nothing;
    ensures \result == sizeof(struct buddy) + 8 * WORDS_OF(geometry) + NODES_OF(geometry);
    ensures 0 < WORDS_OF(geometry) <= UINT32_MAX && 0 < NODES_OF(geometry) <= UINT32_MAX; */
static uint64_t buddy_size(struct geometry geometry);

/* The bytes that buddy_size() counts, as the types that they will have. */
#define NEW_WORDS ((uint64_t *)(SELF + 1))
#define NEW_CELLS ((int8_t *)(NEW_WORDS + WORDS_OF(geometry)))

/*@ requires IS_GEOMETRY(geometry) && \valid(SELF);
    requires \valid(NEW_WORDS + (0 .. WORDS_OF(geometry) - 1));
    requires \valid(NEW_CELLS + (0 .. NODES_OF(geometry) - 1));
    requires all_zero(NEW_WORDS, WORDS_OF(geometry), NEW_CELLS, NODES_OF(geometry));
    assigns *SELF;
    ensures config: LAID_OUT(SELF);
    ensures SELF->geometry.units == geometry.units;
    ensures SELF->geometry.root_units == geometry.root_units;
    ensures SELF->list.words == NEW_WORDS && SELF->list.word_count == WORDS_OF(geometry);
    ensures SELF->cells == NEW_CELLS;
    ensures SOUND(SELF);
    ensures empty: is_empty(TREE(SELF));
    PROBE */
static void buddy_init(void *self, struct geometry geometry);

/* Questions. */

/*@ requires units >= 1;
    assigns \nothing;
    ensures \result == (order(units) <= BUDDY_MAX_DEPTH ? scaled(1, order(units)) : UINT32_MAX);
    ensures \result >= units && order(\result) == order(units); */
static uint32_t buddy_round(uint32_t units);

/*@ requires \valid_read(SELF) && \valid_read(need);
    assigns \nothing;
    ensures \result <==> POSSIBLE(SELF, need); */
static bool buddy_possible(const void *self, const struct need *need);

/*@ requires READY(SELF) && \valid_read(need) && need->units >= 1 && POSSIBLE(SELF, need);
    assigns \nothing;
    ensures truthful: \result == NO_BLOCK <==> NONE_FREE_DOWN_TO(SELF, CLAIM_LEVEL(SELF, need)); */
static uint32_t buddy_locate(const void *self, const struct need *need);

/*@ requires READY(SELF);
    assigns \nothing;
    ensures \result == 0 ==> NONE_FREE_DOWN_TO(SELF, SELF->depth);
    ensures \result != 0 ==> \exists integer l; 0 <= l <= SELF->depth &&
        \result == scaled(1, SELF->depth - l) &&
        NONE_FREE(SELF, 0, SELF->first[l]) && !NONE_FREE_DOWN_TO(SELF, l); */
static uint32_t buddy_largest_free(const void *self);

/*@ requires READY(buddy) && offset < buddy->geometry.units;
    assigns \nothing;
    ensures \result.level <= buddy->depth && is_block(\result.state);
    ensures \result.state == STATE(buddy, NODE_AT(buddy, offset, \result.level));
    ensures partition: ONLY_BLOCK_OVER(buddy, offset, \result.level); */
static inline struct buddy_block block_over(const struct buddy *buddy, uint32_t offset);

/*@ requires READY(SELF) && offset < SELF->geometry.units;
    assigns \nothing;
    ensures \forall integer k; 0 <= k <= SELF->depth && is_block(STATE_OVER(SELF, offset, k)) ==>
        \result == (STATE_OVER(SELF, offset, k) == NODE_ALLOCATED && offset % scaled(1, k) == 0 ?
                    scaled(1, k) : 0); */
static uint32_t buddy_length(const void *self, uint32_t offset);

/*@ requires READY(SELF) && offset < SELF->geometry.units;
    assigns \nothing;
    ensures \result.level <= SELF->depth && \result.units == scaled(1, SELF->depth - \result.level);
    ensures partition: ONLY_BLOCK_OVER(SELF, offset, \result.level);
    ensures \let s = STATE(SELF, NODE_AT(SELF, offset, \result.level));
        is_block(s) && (\result.allocated <==> s == NODE_ALLOCATED || s == NODE_ALLOCATING); */
static struct extent buddy_block_at(const void *self, uint32_t offset);

/*@ requires READY(SELF) && offset < SELF->geometry.units;
    assigns \nothing;
    ensures \forall integer k; 0 <= k <= SELF->depth && is_block(STATE_OVER(SELF, offset, k)) ==>
        \result == (STATE_OVER(SELF, offset, k) == NODE_FREE ?
                    scaled(1, k) - offset % scaled(1, k) : 0); */
static uint32_t buddy_free_from(const void *self, uint32_t offset);

/* Changes. */

#define FLIGHT_FIELDS flight->node, flight->level, flight->target
#define MAY_FLY (flight == \null || (\valid(flight) && \separated(flight, SELF)))
#define FLIES_AS(s)                                                                                \
    (IN_LEVEL(SELF, flight->node, flight->level) && STATE(SELF, flight->node) == (s))
#define FLIES_DOWN (FLIES_AS(NODE_ALLOCATING) && flight->level <= flight->target <= SELF->depth)
#define FLIES_UP FLIES_AS(NODE_FREEING)
#define BLOCK(offset, units) NODE_AT(SELF, offset, LEVEL_FOR(SELF, units))
#define IS_LIVE(offset, length)                                                                    \
    (FITS_A_ROOT(SELF, length) && (offset) < SELF->geometry.units &&                               \
     STATE(SELF, BLOCK(offset, length)) == NODE_ALLOCATED)

/*@ requires \valid(flight);
    assigns FLIGHT_FIELDS;
    ensures flight->node == node && flight->level == level && flight->target == target; */
static inline void hold(struct flight *flight, uint32_t node, uint32_t level, uint32_t target);

/*@ requires READY(SELF) && \valid(flight) && \separated(flight, SELF) && (FLIES_DOWN || FLIES_UP);
    assigns CELLS(SELF), WORDS(&SELF->list), FLIGHT_FIELDS;
    ensures READY(SELF) && flight->target == \old(flight->target);
    ensures splits: \old(FLIES_DOWN && flight->level < flight->target) ==>
        FLIES_DOWN && flight->level == \old(flight->level) + 1 &&
        flight->node == children(SELF->roots, \old(flight->node)) + 3 &&
        HOLD_MOVES(SELF, \old(flight->node), flight->node);
    ensures grants: \old(FLIES_DOWN && flight->level == flight->target) ==>
        flight->node == NO_BLOCK && STATE(SELF, \old(flight->node)) == NODE_ALLOCATED &&
        HOLD_MOVES(SELF, \old(flight->node), \old(flight->node));
    ensures merges_or_settles: \old(FLIES_UP) ==>
        (flight->node == NO_BLOCK || (FLIES_UP && flight->level < \old(flight->level))) &&
        HOLD_MOVES(SELF, \old(flight->node), flight->node);
    PROBE */
static void buddy_step(void *self, struct flight *flight);

/*@ requires READY(SELF) && MAY_FLY;
    requires \valid_read(need) && need->units >= 1 && POSSIBLE(SELF, need);
    assigns STORE(SELF), FLIGHT_FIELDS;
    ensures READY(SELF);
    ensures truthful: \result == NO_BLOCK <==>
        \old(NONE_FREE_DOWN_TO(SELF, CLAIM_LEVEL(SELF, need)));
    ensures refuses: \result == NO_BLOCK ==> HOLD_MOVES(SELF, NO_BLOCK, NO_BLOCK);
    ensures still_full: \result == NO_BLOCK ==>
        NONE_FREE(SELF, 0, \old(SELF->first[CLAIM_LEVEL(SELF, need) + 1]));
    ensures stays_down: \result == NO_BLOCK && flight != \null ==>
        flight->node == \old(flight->node);
    ensures multiple: \result != NO_BLOCK ==> is_multiple(\result, \old(order(need->units)));
    ensures aligned: \result != NO_BLOCK ==>
        \result < SELF->geometry.units && ALIGNED(SELF, \result, \old(CLAIM_LEVEL(SELF, need)));
    ensures level_asked: \result != NO_BLOCK && flight == \null ==>
        IS_LIVE(\result, need->units) && HOLD_MOVES(SELF, NO_BLOCK, BLOCK(\result, need->units));
    ensures flies: \result != NO_BLOCK && flight != \null ==>
        FLIES_DOWN && flight->target == \old(LEVEL_FOR(SELF, need->units)) &&
        STARTS(SELF, \result, flight->node, flight->level) &&
        HOLD_MOVES(SELF, NO_BLOCK, flight->node);
    ensures heads_there: \result != NO_BLOCK && flight != \null ==>
        flight->node == NODE_AT(SELF, \result, flight->level) &&
        ALIGNED(SELF, \result, flight->level);
    PROBE */
static uint32_t buddy_take(void *self, const struct need *need, struct flight *flight);

#define IS_FREE_AT(offset, l, length)                                                              \
    (0 < (l) <= LEVEL_FOR(SELF, length) && STATE(SELF, NODE_AT(SELF, offset, l)) == NODE_FREE)

/*@ requires READY(SELF) && FITS_A_ROOT(SELF, block.units) && block.offset < SELF->geometry.units;
    requires \exists integer l; IS_FREE_AT(block.offset, l, block.units);
    assigns STORE(SELF);
    ensures READY(SELF);
    ensures level_asked: \forall integer l; \old(IS_FREE_AT(block.offset, l, block.units)) ==>
        \let node = \old(descendant(SELF->roots, NODE_AT(SELF, block.offset, l),
                                    LEVEL_FOR(SELF, block.units) - l));
        STATE(SELF, node) == NODE_ALLOCATED && HOLD_MOVES(SELF, NO_BLOCK, node); */
static void buddy_take_at(void *self, struct span block);

#define GROWN_NODE                                                                                 \
    ancestor(SELF->roots, BLOCK(from.offset, from.units), order(to.units) - order(from.units))

/*@ requires READY(SELF) && IS_LIVE(from.offset, from.units);
    requires from.units <= to.units && FITS_A_ROOT(SELF, to.units);
    requires is_alone(SELF->cells, SELF->roots, BLOCK(from.offset, from.units),
                      order(to.units) - order(from.units));
    assigns CELLS(SELF), WORDS(&SELF->list);
    ensures READY(SELF);
    ensures grows: STATE(SELF, \old(GROWN_NODE)) == NODE_ALLOCATED;
    ensures integrity: HOLD_MOVES(SELF, \old(BLOCK(from.offset, from.units)), \old(GROWN_NODE));
    PROBE */
static void buddy_reshape(void *self, struct span from, struct span to);

/*@ requires READY(SELF) && FITS_A_ROOT(SELF, units);
    requires \valid(offsets + (0 .. count - 1)) && \separated(offsets + (0 .. count - 1), SELF);
    assigns STORE(SELF), offsets[0 .. count - 1];
    ensures READY(SELF) && \result <= count;
    ensures truthful: \result < count ==> NONE_FREE_DOWN_TO(SELF, LEVEL_FOR(SELF, units));
    ensures integrity: ONLY_GRANTS; */
static uint32_t buddy_take_many(void *self, uint32_t units, uint32_t count, uint32_t *offsets);

/*@ requires READY(SELF) && MAY_FLY && IS_LIVE(offset, units);
    assigns CELLS(SELF), WORDS(&SELF->list), FLIGHT_FIELDS;
    ensures READY(SELF);
    ensures frees: flight == \null ==> HOLD_MOVES(SELF, \old(BLOCK(offset, units)), NO_BLOCK);
    ensures flies: flight != \null ==> FLIES_UP && flight->node == \old(BLOCK(offset, units)) &&
        HOLD_MOVES(SELF, flight->node, flight->node);
    PROBE */
static void buddy_release(void *self, uint32_t offset, uint32_t units, struct flight *flight);

/*@ requires READY(SELF) && MAY_FLY && IS_LIVE(offset, units) && new_units >= 1;
    assigns CELLS(SELF), WORDS(&SELF->list), FLIGHT_FIELDS;
    ensures READY(SELF) && (\result <==> new_units <= units);
    ensures stays: new_units >= units ==> HOLD_MOVES(SELF, NO_BLOCK, NO_BLOCK);
    ensures level_asked: new_units < units && flight == \null ==>
        \let node = descendant(SELF->roots, BLOCK(offset, units), order(units) - order(new_units));
        IN_LEVEL(SELF, node, LEVEL_FOR(SELF, new_units)) && STATE(SELF, node) == NODE_ALLOCATED &&
        HOLD_MOVES(SELF, BLOCK(offset, units), node);
    ensures flies: new_units < units && flight != \null ==>
        FLIES_DOWN && flight->node == \old(BLOCK(offset, units)) &&
        flight->target == \old(LEVEL_FOR(SELF, new_units)) &&
        HOLD_MOVES(SELF, flight->node, flight->node); */
static bool buddy_resize(void *self, uint32_t offset, uint32_t units, uint32_t new_units,
                         struct flight *flight);

/* Helpers of placement.h, which the proved file includes but does not call. */

/*@ requires \valid_read(need);
    assigns \nothing; */
static inline uint32_t need_padding(const struct need *need, uint32_t offset);

/*@ requires \valid_read(need);
    assigns \nothing; */
static inline bool span_serves(struct span room, const struct need *need);
