/* The contracts of lib/placement/exact/exact.c. */

/* clang-format off */

#define SELF ((struct exact *)self)

/* ---- Setting up ------------------------------------------------------------------- */

/* Where each array starts, in bytes. */
#define WORDS_OF(g) ((g).units / 64 + 1)
#define GROUPS_OF(g) (WORDS_OF(g) / 64 + 1)
#define BIT_WORDS_OF(g) ((g).tagged ? GROUPS_OF(g) : WORDS_OF(g) + 2)
#define LISTED_OF(g) ((g).tagged ? \min(GROUPS_OF(g), MOST_DIRTY_GROUPS) : 0)
#define TREE_AT ((sizeof(struct exact) + 63) / 64 * 64)
#define FREE_AT(g) (TREE_AT + 4 * tree_cells(WORDS_OF(g)))
#define BITS_AT(g) (FREE_AT(g) + 8 * (WORDS_OF(g) + 2))
#define SKIP_AT(g) (BITS_AT(g) + 8 * BIT_WORDS_OF(g))
#define LIST_AT(g) (SKIP_AT(g) + 4 * (WORDS_OF(g) + 2))
#define SIZE_OF(g) (LIST_AT(g) + 4 * LISTED_OF(g))

#define ARRAY(type, e, at) ((type *)((char *)(e) + (at)))
#define IS_ZEROED(array, first, last)                                                              \
    (\valid(array + ((first) .. (last))) && \forall integer i; (first) <= i <= (last) ==> array[i] == 0)
/*@
predicate zero_words{L}(uint64_t *words, integer first, integer last) = IS_ZEROED(words, first, last);
predicate zero_skips{L}(uint32_t *skips, integer first, integer last) = IS_ZEROED(skips, first, last);
*/
#define HAS_NEW_TREE(e, g)                                                                         \
    (IS_ZEROED(ARRAY(int32_t, e, TREE_AT), 0, tree_cells(WORDS_OF(g)) - 1) &&                      \
     \forall integer l; 0 <= l <= TREE_MAX_LEVELS ==> (e)->longest.level[l] == \null)
#define LAYOUT(e)                                                                                  \
    (e)->free, (e)->skip, (e)->starts, (e)->dirty, (e)->dirty_groups, (e)->longest.top,            \
    (e)->longest.level[0 .. TREE_MAX_LEVELS - 1]

/*@ requires \valid(exact) && 1 <= geometry.units <= MAX_UNITS;
    requires memory != \null ==> memory == (char *)exact && HAS_NEW_TREE(exact, geometry);
    assigns LAYOUT(exact);
    ensures size: \result == SIZE_OF(geometry) && WORDS_OF(geometry) <= tree_cells(WORDS_OF(geometry));
    ensures tree: memory != \null ==> exact->longest.level[0] == ARRAY(int32_t, exact, TREE_AT) &&
        TREE_SOUND(&exact->longest) && WORDS_OF(geometry) <= LEAF_COUNT(exact) &&
        LEAF_COUNT(exact) <= tree_cells(LEAF_COUNT(exact)) == tree_cells(WORDS_OF(geometry));
    ensures free: memory != \null ==> exact->free == ARRAY(uint64_t, exact, FREE_AT(geometry)) + 1;
    ensures skip: memory != \null ==> exact->skip == ARRAY(uint32_t, exact, SKIP_AT(geometry)) + 1;
    ensures starts: memory != \null ==> (geometry.tagged ? exact->starts == \null :
        exact->starts == ARRAY(uint64_t, exact, BITS_AT(geometry)) + 1);
    ensures dirty: memory != \null && geometry.tagged ==>
        exact->dirty == ARRAY(uint64_t, exact, BITS_AT(geometry)) &&
        exact->dirty_groups == ARRAY(uint32_t, exact, LIST_AT(geometry)); */
static uint64_t lay_out_exact(struct exact *exact, char *memory, struct geometry geometry);

/*@ requires 1 <= geometry.units <= MAX_UNITS;
    assigns \nothing;
    ensures \result == SIZE_OF(geometry); */
static uint64_t exact_size(struct geometry geometry);

/* It takes the bytes that exact_size() counts as the types that they will have. */
/*@ requires 1 <= geometry.units <= MAX_UNITS;
    requires \valid(SELF) && SELF->tail == 0 && SELF->dirty_count == 0;
    requires HAS_NEW_TREE(SELF, geometry);
    requires zero_words(ARRAY(uint64_t, self, FREE_AT(geometry)) + 1, -1, WORDS_OF(geometry));
    requires geometry.tagged ?
        zero_words(ARRAY(uint64_t, self, BITS_AT(geometry)), 0, GROUPS_OF(geometry) - 1) :
        zero_words(ARRAY(uint64_t, self, BITS_AT(geometry)) + 1, -1, WORDS_OF(geometry));
    requires zero_skips(ARRAY(uint32_t, self, SKIP_AT(geometry)) + 1, -1, WORDS_OF(geometry));
    requires \valid(ARRAY(uint32_t, self, LIST_AT(geometry)) + (0 .. LISTED_OF(geometry) - 1));
    assigns SELF->units, LAYOUT(SELF);
    assigns model_holes, model_gaps, model_blocks, model_units, model_words;
    assigns model_dirty[..], model_order[..], model_ranks[..];
    ensures arrays: HAS_ARRAYS(SELF);
    ensures has_tree: HAS_TREE(SELF);
    KEEPS_INVARIANT(SELF);
    ensures config: model_units == geometry.units && (IS_TAGGED(SELF) <==> geometry.tagged);
    ensures empty: SELF->tail == 0;
    ensures dirty_arrays: geometry.tagged ==> HAS_DIRTY_ARRAYS(SELF);
    ensures clean: geometry.tagged ==> is_order && lists_groups(SELF->dirty_groups, SELF->dirty_count) &&
        dirty_ranks(SELF->dirty, 0, SELF->dirty_count, -1) && dirty_bits_agree(SELF->dirty);
    PROBE */
static void exact_init(void *self, struct geometry geometry);

/* ---- Needs and spans -------------------------------------------------------------- */

#define IS_NEED(need)                                                                              \
    (\valid_read(need) && 1 <= (need)->units <= MAX_UNITS && 1 <= (need)->stride <= MAX_UNITS)

/*@ requires IS_NEED(need);
    assigns \nothing;
    ensures \result == PADDING(need, offset); */
static inline uint32_t need_padding(const struct need *need, uint32_t offset);

#define END_OF(span) ((span).offset + (span).units)

/*@ requires END_OF(span) <= UINT32_MAX;
    assigns \nothing;
    ensures \result == END_OF(span); */
static inline uint32_t span_end(struct span span);

/*@ requires IS_NEED(need);
    assigns \nothing;
    ensures \result != 0 <==> SERVES(need, room.offset, END_OF(room)); */
static inline bool span_serves(struct span room, const struct need *need);

/*@ requires IS_NEED(need) && room.start <= room.end <= MAX_UNITS;
    assigns \nothing;
    ensures \result != 0 <==> SERVES(need, room.start, room.end);
    ensures aligned: PADDING(need, room.start + PADDING(need, room.start)) == 0; */
static bool serves(struct range room, const struct need *need);

/*@ assigns \nothing;
    ensures \result == units; */
static uint32_t exact_round(uint32_t units);

/*@ requires \valid_read(SELF) && SELF->units <= MAX_UNITS && IS_NEED(need);
    assigns \nothing;
    ensures \result != 0 <==> SERVES(need, 0, SELF->units); */
static bool exact_possible(const void *self, const struct need *need);

/* ---- Start bits ------------------------------------------------------------------- */

#define IS_ALLOCATED(e, start, end)                                                                \
    ((start) < (end) <= model_units && !IS_FREE(e, start) && !IS_FREE(e, (end) - 1) &&            \
     NONE_FREE(e, start, end))
/* With start bits, it must be a whole block. */
#define IS_HELD(e, start, end)                                                                     \
    (IS_ALLOCATED(e, start, end) && (IS_TAGGED(e) || IS_BLOCK(start, end)))
#define MARKS_BLOCK(e, start, end, held)                                                           \
    (IS_TAGGED(e) ? BLOCK_BECOMES(0, 0, 0) : BLOCK_BECOMES(start, end, held))

/*@ requires MAPPED(exact);
    requires TAIL_OK(exact);
    requires STARTS_OK(exact);
    requires IS_ALLOCATED(exact, offset, offset + units);
    requires to_allocated ? NO_BLOCK_IN(offset, offset + units) :
        IS_TAGGED(exact) || IS_BLOCK(offset, offset + units);
    assigns START_WORDS(exact), SKIPS(exact), model_blocks;
    KEEPS_AGREEING(exact);
    ensures tail: TAIL_OK(exact) && exact->tail == \old(exact->tail);
    ensures starts: STARTS_OK(exact);
    ensures block: MARKS_BLOCK(exact, offset, offset + units, to_allocated); */
static inline void flip_block(struct exact *exact, uint32_t offset, uint32_t units,
                              bool to_allocated);

/*@ requires INVARIANT(SELF) && !IS_TAGGED(SELF) && offset < model_units;
    assigns \nothing;
    ensures \result == (block_start(offset) == offset ? block_end(offset) - offset : 0); */
static uint32_t exact_length(const void *self, uint32_t offset);

/* ---- Searching -------------------------------------------------------------------- */

#define NONE_BEFORE(end, units) (\forall integer s; s < (end) ==> hole_length(s) < (units))
#define NO_HOLE_OF(units) (\forall integer s; hole_length(s) < (units))

/*@ requires \valid_read(exact);
    assigns \nothing;
    ensures \result.start == exact->tail && \result.end == exact->units; */
static struct range tail_of(const struct exact *exact);

/*@ requires SOUND(exact) && units > 0;
    assigns \nothing;
    ensures found: \result != TREE_NONE ==> is_readable(\result) && reaches(\result, units);
    ensures first: all_shorter(0, \result == TREE_NONE ? model_words : \result, units); */
static inline uint32_t first_word_for(const struct exact *exact, uint32_t units);

/*@ requires SOUND(exact) && word < model_words && 0 < units <= MAX_UNITS;
    assigns \nothing;
    ensures found: \result != TREE_NONE ==> word < \result && is_readable(\result);
    ensures first: all_shorter(word + 1, \result == TREE_NONE ? model_words : \result, units); */
static inline uint32_t next_word_for(const struct exact *exact, uint32_t word, uint32_t units);

/*@ requires SOUND(exact) && units > 0;
    assigns \nothing;
    ensures fits: IS_TAIL(exact, \result) ||
        (IS_HOLE(\result.start, \result.end) && \result.end - \result.start >= units);
    ensures first: NONE_BEFORE(\result.start, units); */
static inline struct range first_fit(const struct exact *exact, uint32_t units);

/* No hole has room for the block and any padding, and the tail does not serve. */
#define NO_SURE_ROOM(e, need)                                                                      \
    (NO_HOLE_OF((need)->units + (need)->stride - 1) && !SERVES(need, (e)->tail, model_units))

/*@ requires SOUND(exact) && IS_NEED(need);
    assigns \nothing;
    ensures room: IS_ROOM(exact, \result);
    ensures truthful: SERVES(need, \result.start, \result.end) || NO_SURE_ROOM(exact, need); */
static struct range aligned_fit(const struct exact *exact, const struct need *need);

#define IS_PLACE(e, need, offset)                                                                  \
    ((offset) + (need)->units <= model_units && ALL_FREE(e, offset, (offset) + (need)->units) &&   \
     PADDING(need, offset) == 0)

/*@ requires SOUND(SELF) && IS_NEED(need);
    assigns \nothing;
    ensures only_free: \result != NO_BLOCK ==> IS_PLACE(SELF, need, \result);
    ensures truthful: \result == NO_BLOCK ==> NO_SURE_ROOM(SELF, need); */
static uint32_t exact_locate(const void *self, const struct need *need);

/*@ requires SOUND(SELF) && IS_NEED(need);
    assigns \nothing;
    ensures only_free: \result != NO_BLOCK ==> IS_PLACE(SELF, need, \result);
    ensures truthful: \result == NO_BLOCK ==> \forall integer s; !HOLE_SERVES(need, s); */
static uint32_t exact_seek(const void *self, const struct need *need);

/* The ends of the free range that has an offset, or else the offset. */
#define ROOM_START(e, offset)                                                                      \
    ((offset) >= (e)->tail ? (e)->tail : IN_HOLE(offset) ? hole_start(offset) : (offset))
#define ROOM_END(e, offset) ((offset) >= (e)->tail ? model_units : hole_end(offset))

/*@ requires SOUND(exact) && offset < model_units;
    assigns \nothing;
    ensures start: \result.start == ROOM_START(exact, offset);
    ensures end: \result.end == ROOM_END(exact, offset);
    ensures maximal: !IN_HOLE(\result.end);
    ensures room: IS_FREE(exact, offset) ==> IS_ROOM(exact, \result); */
static struct range room_over(const struct exact *exact, uint32_t offset);

/* ---- Taking and releasing --------------------------------------------------------- */

/*@ requires SOUND(exact);
    requires IS_ALLOCATED(exact, start, end);
    requires NO_BLOCK_IN(start, end);
    assigns HOLE_STATE(exact);
    KEEPS_SOUND(exact);
    ensures frees: FREES(exact, start, end);
    ensures tail_stays: end < \old(exact->tail) ==> exact->tail == \old(exact->tail);
    ensures tail_stops: !\old(IN_HOLE(start - 1)) ==> start <= exact->tail; */
static inline void free_range(struct exact *exact, uint32_t start, uint32_t end);

#define IS_FREE_RANGE(e, start, end) ((start) < (end) <= model_units && ALL_FREE(e, start, end))

/*@ requires SOUND(exact) && IS_FREE_RANGE(exact, start, end);
    assigns HOLE_STATE(exact);
    KEEPS_SOUND(exact);
    ensures takes: TAKES(exact, start, end);
    ensures tail_moves: exact->tail == \max(\old(exact->tail), end); */
static void take_range(struct exact *exact, uint32_t start, uint32_t end);

/*@ requires INVARIANT(SELF) && IS_FREE_RANGE(SELF, block.offset, END_OF(block));
    assigns STATE(SELF);
    KEEPS_INVARIANT(SELF);
    ensures takes: TAKES(SELF, block.offset, END_OF(block));
    ensures block: MARKS_BLOCK(SELF, block.offset, END_OF(block), 1); */
static void exact_take_at(void *self, struct span block);

/* A refusal takes the empty range. */
#define TAKEN_END (\result == NO_BLOCK ? \result : \result + \old(need->units))
#define TAKES_A_PLACE(e)                                                                           \
    ensures only_free: \let offset = \result; offset != NO_BLOCK ==> \old(IS_PLACE(e, need, offset)); \
    ensures takes: TAKES(e, \result, TAKEN_END);                                                   \
    ensures block: MARKS_BLOCK(e, \result, TAKEN_END, 1);                                          \
    ensures truthful: \result == NO_BLOCK ==> \old(NO_SURE_ROOM(e, need))

/*@ requires INVARIANT(exact) && IS_NEED(need);
    assigns STATE(exact);
    KEEPS_INVARIANT(exact);
    TAKES_A_PLACE(exact); */
static uint32_t take_aligned(struct exact *exact, const struct need *need);

/*@ requires SOUND(exact) && units > 0 && is_readable(word) && reaches(word, units);
    assigns FREE_WORDS(exact), SKIPS(exact), LEAVES(exact), model_holes, model_gaps;
    KEEPS_SOUND(exact);
    ensures fits: \let offset = \result; IN_WORD(offset, word) && \old(hole_length(offset)) >= units;
    ensures first: \forall integer s; 64 * word <= s < \result ==> \old(hole_length(s)) < units;
    ensures takes: TAKES(exact, \result, \result + units); */
static inline uint32_t take_in_word(struct exact *exact, ptrdiff_t word, uint32_t units);

/*@ requires INVARIANT(SELF) && IS_NEED(need);
    assigns STATE(SELF);
    KEEPS_INVARIANT(SELF);
    TAKES_A_PLACE(SELF);
    ensures first_fit: \let offset = \result; \old(need->stride == 1 && offset != NO_BLOCK ==>
        ROOM_START(SELF, offset) == offset && NONE_BEFORE(offset, need->units));
    PROBE */
static uint32_t exact_take(void *self, const struct need *need, struct flight *flight);

/*@ requires INVARIANT(SELF) && IS_HELD(SELF, offset, offset + units);
    assigns STATE(SELF);
    KEEPS_INVARIANT(SELF);
    ensures frees: FREES(SELF, offset, offset + units);
    ensures block: MARKS_BLOCK(SELF, offset, offset + units, 0);
    PROBE */
static void exact_release(void *self, uint32_t offset, uint32_t units, struct flight *flight);

/* ---- Resizing --------------------------------------------------------------------- */

/* The two overlap, and what the second adds is free. */
#define CAN_BECOME(e, start, end, new_start, new_end)                                              \
    ((new_start) < (new_end) <= model_units && (new_start) < (end) && (start) < (new_end) &&       \
     \forall integer u; (new_start) <= u < (new_end) ==> (start) <= u < (end) || IS_FREE(e, u))
#define BECOMES(e, start, end, new_start, new_end)                                                 \
    ensures moves: \forall integer u; IS_FREE(e, u) <==>                                           \
        (\old(IS_FREE(e, u)) || (start) <= u < (end)) && !((new_start) <= u < (new_end));          \
    ensures block: !IS_TAGGED(e) ==> \forall integer u;                                            \
        (new_start) <= u < (new_end) ? block_start(u) == (new_start) && block_end(u) == (new_end) : \
        (start) <= u < (end) ? !IN_BLOCK(u) :                                                      \
        block_start(u) == \old(block_start(u)) && block_end(u) == \old(block_end(u))

/*@ requires SOUND(SELF) && IS_NEED(need) && IS_ALLOCATED(SELF, block.offset, END_OF(block));
    assigns \nothing;
    ensures covers: \result.offset != NO_BLOCK ==> PADDING(need, \result.offset) == 0 &&
        \result.cover.offset == \min(\result.offset, block.offset) &&
        END_OF(\result.cover) == \max(\result.offset + need->units, END_OF(block));
    ensures only_free: \result.offset != NO_BLOCK ==>
        CAN_BECOME(SELF, block.offset, END_OF(block), \result.cover.offset, END_OF(\result.cover));
    ensures truthful: \result.offset == NO_BLOCK ==>
        !SERVES(need, hole_start(block.offset), ROOM_END(SELF, END_OF(block))); */
static struct room_to_grow exact_room_to_grow(const void *self, struct span block,
                                              const struct need *need);

/*@ requires INVARIANT(SELF) && IS_HELD(SELF, from.offset, END_OF(from));
    requires CAN_BECOME(SELF, from.offset, END_OF(from), to.offset, END_OF(to));
    assigns STATE(SELF);
    KEEPS_INVARIANT(SELF);
    BECOMES(SELF, from.offset, END_OF(from), to.offset, END_OF(to)); */
static void exact_reshape(void *self, struct span from, struct span to);

/*@ requires INVARIANT(SELF) && IS_HELD(SELF, offset, offset + units) && 0 < new_units <= units;
    assigns STATE(SELF);
    KEEPS_INVARIANT(SELF);
    BECOMES(SELF, offset, offset + units, offset, offset + new_units);
    ensures \result != 0; */
static bool exact_resize(void *self, uint32_t offset, uint32_t units, uint32_t new_units,
                         struct flight *flight);

/* ---- Looking ---------------------------------------------------------------------- */

/*@ requires SOUND(SELF);
    assigns \nothing;
    ensures bounds: all_shorter(0, model_words, \result + 1) && model_units - SELF->tail <= \result;
    ensures reached: \result == model_units - SELF->tail ||
        \exists integer s; hole_length(s) == \result; */
static uint32_t exact_largest_free(const void *self);

#define IS_NEXT_FREE(e, offset, next)                                                              \
    ((offset) < (next) && ((next) == (e)->tail || IN_HOLE(next)) && NONE_FREE(e, offset, next))

/*@ requires SOUND(exact) && offset < exact->tail && !IN_HOLE(offset);
    assigns \nothing;
    ensures IS_NEXT_FREE(exact, offset, \result); */
static uint32_t next_free(const struct exact *exact, uint32_t offset);

/*@ requires INVARIANT(SELF) && offset < model_units && offset <= SELF->tail;
    requires hole_start(offset) == offset && (IS_TAGGED(SELF) || block_start(offset) == offset);
    assigns \nothing;
    ensures kind: \result.allocated == 0 <==> IS_FREE(SELF, offset);
    ensures free: \result.allocated == 0 ==> offset + \result.units == ROOM_END(SELF, offset);
    ensures allocated: \result.allocated != 0 ==> (IS_TAGGED(SELF) ?
        IS_NEXT_FREE(SELF, offset, offset + \result.units) : IS_BLOCK(offset, offset + \result.units)); */
static struct extent exact_block_at(const void *self, uint32_t offset);

/*@ requires SOUND(SELF) && offset < model_units;
    assigns \nothing;
    ensures \result == ROOM_END(SELF, offset) - offset; */
static uint32_t exact_free_from(const void *self, uint32_t offset);

/*@ requires SOUND(SELF) && offset < model_units;
    assigns \nothing;
    ensures \result == offset - ROOM_START(SELF, offset); */
static uint32_t exact_free_before(const void *self, uint32_t offset);
