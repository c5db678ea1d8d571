/* The contracts of lib/placement/exact/holes.h. */

/* clang-format off */

#define KEEPS_AGREEING(e)                                                                          \
    ensures model: MODEL_OK;                                                                       \
    ensures bits: bits_agree((e)->free);                                                           \
    ensures skips: skips_agree((e)->skip)

/*@ requires MAPPED(exact);
    requires CAN_FLIP(range.start, range.end, to_free);
    assigns FREE_WORDS(exact), SKIPS(exact), model_holes, model_gaps;
    FLIPS(range.start, range.end, to_free);
    ensures bits: bits_agree(exact->free);
    ensures skips: skips_agree(exact->skip); */
static inline void flip(struct exact *exact, struct range range, bool to_free);

/*@ requires MAPPED(exact) && MARKED(unit, unit / 64);
    assigns \nothing;
    ensures start: \result.start == hole_start(unit);
    ensures end: \result.end == hole_end(unit);
    ensures hole: IS_HOLE(\result.start, \result.end); */
static inline struct range free_range_around(const struct exact *exact, uint32_t unit);

#define OLD_LEAF(e, w) \at(LEAF_OF(e, w), Pre)

/*@ requires HAS_ARRAYS(exact) && MODEL_OK && is_readable(word);
    requires tree: HAS_TREE(exact);
    requires bits: bits_agree(exact->free);
    requires skips: skips_agree(exact->skip);
    assigns LEAVES(exact);
    ensures tree: TREE_SOUND(&exact->longest);
    ensures lowered: is_lowered(word, OLD_LEAF(exact, word), LEAF_OF(exact, word));
    ensures others: OTHER_LEAVES_STAND(&exact->longest, word); */
static inline void lower_word(struct exact *exact, ptrdiff_t word);

#define INNER_LEAVES_ARE_ZERO(e, start, end)                                                       \
    (\forall integer w; INSIDE(w, start, end) && IS_INNER(w) ==> LEAF_OF(e, w) == 0)
/* Those of the words that a range enters, but for the last, become zero. */
#define LEAVES_CLEARED(e, start, end)                                                              \
    (\forall integer w; 0 <= w < LEAF_COUNT(e) && w != ((end) - 1) / 64 ==>                        \
        LEAF_OF(e, w) == (INSIDE(w, start, end) ? 0 : OLD_LEAF(e, w)))
#define LOWERS(e, w) is_lowered(w, OLD_LEAF(e, w), LEAF_OF(e, w))

/*@ requires MAPPED(exact) && HAS_TREE(exact) && IS_HOLE(range.start, range.end);
    requires range.start / 64 != (range.end - 1) / 64;
    requires INNER_LEAVES_ARE_ZERO(exact, range.start, range.end);
    assigns FREE_WORDS(exact), SKIPS(exact), LEAVES(exact), model_gaps;
    KEEPS_AGREEING(exact);
    ensures tree: TREE_SOUND(&exact->longest);
    ensures inner: inner_words_made{Pre, Post}(range.start, range.end);
    ensures last: LOWERS(exact, (range.end - 1) / 64);
    ensures others: LEAVES_CLEARED(exact, range.start, range.end); */
static inline void join_words(struct exact *exact, struct range range);

#define START \at(hole_start(unit), Pre)
#define END \at(hole_end(unit), Pre)

/* Other holes may be in pieces, and other leaves stale. */
/*@ requires MAPPED(exact) && HAS_TREE(exact) && MARKED(unit, unit / 64);
    requires exact->tail <= model_units && holes_end_before(exact->tail + 1);
    requires INNER_LEAVES_ARE_ZERO(exact, hole_start(unit), hole_end(unit));
    assigns HOLE_STATE(exact);
    KEEPS_AGREEING(exact);
    ensures tree: TREE_SOUND(&exact->longest);
    ensures stays: END != \old(exact->tail) ==> exact->tail == \old(exact->tail) &&
        model_holes == \old(model_holes) && inner_words_made{Pre, Post}(START, END);
    ensures joins_the_tail: END == \old(exact->tail) ==> exact->tail == START &&
        hole_cut{Pre, Post}(START, END, END) && inner_words_gone{Pre, Post}(START, END);
    ensures joined: \forall integer u; \old(is_joined(u)) || START <= u < END ==> is_joined(u);
    ensures covered: \forall integer s, w; 0 <= w < LEAF_COUNT(exact) && IN_WORD(s, w) &&
        is_joined(s) && (s == START || \old(hole_length(s) <= LEAF_OF(exact, w))) ==>
        hole_length(s) <= LEAF_OF(exact, w);
    ensures reached: \forall integer w; 0 <= w < LEAF_COUNT(exact) &&
        (START < 64 * w < END || \old(reaches(w, LEAF_OF(exact, w)))) ==> reaches(w, LEAF_OF(exact, w));
    PROBE */
static inline void merge_around(struct exact *exact, uint32_t unit);

#undef START
#undef END

/*@ requires MAPPED(exact) && HAS_TREE(exact) && all_joined;
    requires IS_HOLE(hole.start, hole.end) && hole.start <= end <= hole.end;
    assigns FREE_WORDS(exact), SKIPS(exact), LEAVES(exact), model_holes, model_gaps;
    KEEPS_AGREEING(exact);
    ensures joined: all_joined;
    ensures tree: TREE_SOUND(&exact->longest);
    ensures cut: hole_cut{Pre, Post}(hole.start, end, hole.end);
    ensures readable: is_readable(hole.start / 64);
    ensures left: \result == (end / 64 == hole.start / 64 ? hole.end - end : 0);
    ensures leaves: \forall integer w; 0 <= w < LEAF_COUNT(exact) ==> LEAF_OF(exact, w) ==
        (w == end / 64 && w != hole.start / 64 && end < hole.end ?
            \max(hole.end - end, OLD_LEAF(exact, w)) : OLD_LEAF(exact, w)); */
static inline uint32_t cut_hole(struct exact *exact, struct range hole, uint32_t end);

#define IS_TAIL(e, room) ((room).start == (e)->tail && (room).end == model_units)
#define IS_ROOM(e, room) (IS_HOLE((room).start, (room).end) || IS_TAIL(e, room))

/*@ requires SOUND(exact) && IS_ROOM(exact, room) && room.start < end <= room.end;
    assigns HOLE_STATE(exact);
    KEEPS_SOUND(exact);
    ensures takes: TAKES(exact, room.start, end);
    ensures tail_moves: exact->tail == \max(\old(exact->tail), end); */
static inline void cut(struct exact *exact, struct range room, uint32_t end);
