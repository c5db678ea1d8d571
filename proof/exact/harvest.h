/* The model, the lemmas and the contracts of exact_harvest(), which takes many blocks at once. */

/* clang-format off */

/* ---- The blocks that have been listed --------------------------------------------- */

/*@ ghost
    struct model_list { long count, offsets[0x100000000], takers[POSITIONS]; } model_list; */

/*@
axiomatic List {
    // The index of the listed block that has a unit, or -1.
    logic integer taker{L}(integer u)
        UP_TO_MODEL(0 <= u < POSITIONS ? model_list.takers[u] : -1, model_list);
    logic integer listed{L}(integer i) UP_TO_MODEL(model_list.offsets[i], model_list);

    // In how many places a unit is: a hole, the list, both or neither.
    logic integer places{L}(integer u)
        UP_TO_HOLES((IN_HOLE(u) ? 1 : 0) + (taker(u) >= 0 ? 1 : 0), model_list, model_holes);

    predicate list_ok{L}(integer units) UP_TO_MODEL(
        (\forall integer u; taker(u) >= 0 ==>
            taker(u) < model_list.count && 0 <= u - listed(taker(u)) < units) &&
        (\forall integer i, u; 0 <= i < model_list.count && 0 <= u - listed(i) < units ==>
            taker(u) == i), model_list);
}

predicate list_avoids_holes{L} = \forall integer u; places(u) <= 1;
predicate list_agrees{L}(uint32_t *offsets, integer count) =
    count == model_list.count && \forall integer i; 0 <= i < count ==> offsets[i] == listed(i);

// Each unit of the first `count` blocks has that block for its taker, and no other unit has one.
predicate takers_are{L}(uint32_t *offsets, integer count, integer units) =
    (\forall integer u; taker(u) >= 0 ==> taker(u) < count && 0 <= u - offsets[taker(u)] < units) &&
    (\forall integer i, u; 0 <= i < count && 0 <= u - offsets[i] < units ==> taker(u) == i);
*/

/*@ ghost
/@ assigns model_list;
   ensures model_list.count == 0 && list_ok(units);
   ensures \forall integer u; taker(u) == -1; @/
void model_start_list(long units)
{
    /@ loop invariant 0 <= p <= POSITIONS && \forall integer u; u < p ==> taker(u) == -1;
       loop assigns p, model_list;
       loop variant POSITIONS - p; @/
    for (long p = 0; p < POSITIONS; p++)
        model_list.takers[p] = -1;
    model_list.count = 0;
}

/@ requires list_ok(units) && 0 <= model_list.count < UINT32_MAX;
   requires 0 <= start < start + units <= POSITIONS;
   requires \forall integer u; start <= u < start + units ==> places(u) == 1 && IN_HOLE(u);
   assigns model_list;
   ensures model_list.count == \old(model_list.count) + 1 && list_ok(units);
   ensures \forall integer i; listed(i) == (i == \old(model_list.count) ? start : \old(listed(i)));
   ensures \forall integer u; places(u) == \old(places(u)) + (start <= u < start + units ? 1 : 0); @/
void model_list_block(long start, long units)
{
    /@ assert \forall integer u; taker(u) >= 0 ==> places(u) == (IN_HOLE(u) ? 2 : 1); @/
    /@ assert \forall integer u; start <= u < start + units ==> taker(u) < 0; @/
    /@ loop invariant start <= p <= start + units && model_list.count == \at(model_list.count, Pre);
       loop invariant \forall integer i; listed(i) == \at(listed(i), Pre);
       loop invariant \forall integer u;
           taker(u) == (start <= u < p ? model_list.count : \at(taker(u), Pre));
       loop assigns p, model_list;
       loop variant start + units - p; @/
    for (long p = start; p < start + units; p++)
        model_list.takers[p] = model_list.count;
    model_list.offsets[model_list.count++] = start;
    /@ assert \forall integer u; taker(u) == (start <= u < start + units ?
           model_list.count - 1 : \at(taker(u), Pre)); @/
    /@ assert \forall integer i; listed(i) == (i == model_list.count - 1 ? start : \at(listed(i), Pre)); @/
}

/@ requires list_ok(units) && list_agrees(offsets, model_list.count);
   assigns \nothing;
   ensures takers_are(offsets, model_list.count, units); @/
void list_has_takers(const uint32_t *offsets, long units)
{
}
*/

/* ---- Holes that end inside their word --------------------------------------------- */

/*@
predicate short_holes{L}(integer bits, integer w) = whole_holes(bits, w) &&
    \forall integer k; k < 64 && bit(bits, k) ==> hole_end(64 * w + k) < 64 * w + 64;

axiomatic Fits {
    // The first bits are those of the second from which so many units are free.
    predicate fit_bits{L}(integer fits, integer bits, integer w, integer units) UP_TO_WORDS(
        HAS_BITS(fits, bit(bits, k) && 64 * w + k + units <= hole_end(64 * w + k)), model_holes);
}

predicate has_left_word{L}(integer bits, integer w) =
    \forall integer u; has_unit(bits, w, u) ==> 64 * w + 64 <= hole_end(u);
*/

/* Of the holes that had all the bits, only those that are left remain. */
#define TRIMMED(all, left, word, CLAUSE)                                                           \
    CLAUSE model: MODEL_OK;                                                                        \
    CLAUSE short: short_holes(left, word);                                                         \
    CLAUSE fewer: \forall integer k; k < 64 && bit(left, k) ==> bit(all, k);                       \
    CLAUSE ends: \forall integer u; has_unit(all, word, u) && !has_unit(left, word, u) ?           \
        hole_end(u) == u : hole_end(u) == \at(hole_end(u), Pre);                                   \
    CLAUSE starts: \forall integer u;                                                              \
        IN_HOLE(u) && !has_unit(all, word, u) ==> hole_start(u) == \at(hole_start(u), Pre);        \
    CLAUSE shorter: \forall integer n, s;                                                          \
        \at(is_longest(word, n), Pre) && IN_WORD(s, word) ==> hole_length(s) <= n

/*@ ghost
/@ requires holes_ok && whole_holes(holes, word);
   requires holes == UINT64_MAX ? inner == 0 : \exists integer top; 0 <= top < 64 &&
       !bit(holes, top) && HAS_BITS(inner, k < top && bit(holes, k)) &&
       \forall integer k; top < k < 64 ==> bit(holes, k);
   requires HAS_BITS(outer, bit(holes, k) && !bit(inner, k));
   assigns \nothing;
   ensures short_holes(inner, word) && whole_holes(outer, word) && has_left_word(outer, word);
   ensures \forall integer u; has_unit(holes, word, u) <==>
       has_unit(inner, word, u) || has_unit(outer, word, u);
   ensures \forall integer u; has_unit(outer, word, u) ==> !has_unit(inner, word, u) &&
       has_unit(outer, word, 64 * word + 63) && hole_start(u) == hole_start(64 * word + 63);
   ensures \forall integer old, new; free_bits(old, word) && HAS_BITS(new, bit(old, k)) ==>
       free_bits(new, word); @/
void top_hole_parts(uint64_t holes, uint64_t inner, uint64_t outer, long word)
{
    /@ assert \forall integer k; k < 64 && bit(holes, k) && hole_end(64 * word + k) < 64 * word + 64 ==>
           IN_HOLE(hole_end(64 * word + k)) || !bit(holes, hole_end(64 * word + k) - 64 * word); @/
    /@ assert \forall integer k; k < 64 && bit(holes, k) ==>
           (bit(inner, k) <==> hole_end(64 * word + k) < 64 * word + 64); @/
    /@ assert \forall integer k; k < 64 && bit(outer, k) ==> bit(holes, 63) && bit(outer, 63); @/
}

/@ requires holes_ok && short_holes(holes, word);
   requires fit_bits(fits, holes, word, covered) && more <= covered < 64;
   assigns \nothing;
   ensures fit_bits(fits & (fits >> more), holes, word, covered + more); @/
void fits_widen(uint64_t fits, uint64_t holes, long word, uint32_t covered, uint32_t more)
{
    shift_moves_bits(fits, more);
}

/@ requires MODEL_OK && short_holes(holes, word) && fit_bits(fits, holes, word, units) && 0 < units;
   requires index < 64 && bit(fits, index) && \forall integer k; 0 <= k < index ==> !bit(fits, k);
   assigns \nothing;
   ensures hole_start(64 * word + index) == 64 * word + index;
   ensures 64 * word + index + units <= hole_end(64 * word + index) < 64 * word + 64;
   ensures \forall integer k; index <= k < index + units ==> bit(holes, k); @/
void lowest_fit_starts_hole(uint64_t fits, uint64_t holes, long word, uint32_t index, uint32_t units)
{
    /@ assert bit(holes, index); @/
    /@ assert bit(holes, hole_start(64 * word + index) - 64 * word); @/
    /@ assert bit(fits, hole_start(64 * word + index) - 64 * word); @/
}
*/

#define IN_BITS(u, word, index, units) (0 <= (u) - 64 * (word) - (index) < (units))

/*@ ghost
/@ requires MODEL_OK && short_holes(holes, word) && fit_bits(fits, holes, word, units) && 0 < units;
   requires index < 64 && bit(fits, index) && \forall integer k; 0 <= k < index ==> !bit(fits, k);
   requires index + units < 64 ==> HAS_BITS(left, bit(holes, k) ^^ index <= k < index + units);
   assigns model_holes;
   TRIMMED(holes, left, word, ensures);
   ensures fits: fit_bits(fits & left, left, word, units);
   ensures block: \forall integer u; \old(IN_HOLE(u)) <==> IN_HOLE(u) || IN_BITS(u, word, index, units);
   ensures block: \forall integer u; IN_HOLE(u) ==> !IN_BITS(u, word, index, units);
   ensures lengths: \forall integer s; hole_length(s) <= \old(hole_length(s)) ||
       (s == 64 * word + index + units && hole_length(s) <= \old(hole_length(64 * word + index))); @/
void model_cut_lowest_fit(uint64_t fits, uint64_t holes, uint64_t left, long word, uint32_t index,
                          uint32_t units)
{
    const long start = 64 * word + index;

    lowest_fit_starts_hole(fits, holes, word, index, units);
    model_cut(start, start + units, get_hole_end(start));
}

/@ requires MODEL_OK && short_holes(holes, word) && fit_bits(fits, holes, word, units) && 0 < units;
   requires index < 64 && bit(fits, index) && \forall integer k; 0 <= k < index ==> !bit(fits, k);
   requires index + units < 64 ==> HAS_BITS(left, bit(holes, k) ^^ index <= k < index + units);
   requires list_ok(units) && 0 <= model_list.count < UINT32_MAX && list_avoids_holes;
   assigns model_holes, model_list;
   TRIMMED(holes, left, word, ensures);
   ensures fits: fit_bits(fits & left, left, word, units);
   ensures lengths: \forall integer s; hole_length(s) <= \old(hole_length(s)) ||
       (s == 64 * word + index + units && hole_length(s) <= \old(hole_length(64 * word + index)));
   ensures list: model_list.count == \old(model_list.count) + 1 && list_ok(units);
   ensures listed: \forall integer i;
       listed(i) == (i == \old(model_list.count) ? 64 * word + index : \old(listed(i)));
   ensures moves: \forall integer u; places(u) == \old(places(u)); @/
void model_harvest(uint64_t fits, uint64_t holes, uint64_t left, long word, uint32_t index,
                   uint32_t units)
{
    lowest_fit_starts_hole(fits, holes, word, index, units);
    model_list_block(64 * word + index, units);
    model_cut_lowest_fit(fits, holes, left, word, index, units);
}
*/

/* ---- Contracts -------------------------------------------------------------------- */

#define OFFSETS(h) (h)->offsets[0 .. (h)->most - 1]
#define IS_HARVEST(h)                                                                              \
    (\valid(h) && 1 <= (h)->units <= MAX_UNITS && (h)->units <= (h)->longest_run &&                \
     (h)->count <= (h)->most && \valid(&OFFSETS(h)) && \separated(h, &OFFSETS(h)))
#define IS_APART(e, h)                                                                             \
    (\separated(h, e) && \separated(h, &SKIPS(e)) && \separated(&OFFSETS(h), e) &&                 \
     \separated(&OFFSETS(h), &SKIPS(e)))
#define IS_LISTED(h) (list_ok((h)->units) && list_agrees((h)->offsets, (h)->count))
#define RUN_HAS(h, u) (0 <= (u) - (h)->run.offset < (h)->run.units ? 1 : 0)
#define KEEPS_LIST(h)                                                                              \
    ensures count: (h)->count <= (h)->most;                                                        \
    ensures list: list_ok((h)->units);                                                             \
    ensures offsets: list_agrees((h)->offsets, (h)->count)

/*@ requires \valid_read(harvest) && harvest->units > 0 && room.start <= room.end;
    assigns \nothing;
    ensures \result.offset == room.start && \result.units <= room.end - room.start;
    ensures \result.units <= harvest->longest_run; */
static struct span run_from(struct range room, const struct harvest *harvest);

#define WIDENING(fits, holes, start, covered)                                                      \
    1 <= (covered) <= units AND fit_bits(fits, holes, (start) / 64, covered)
#define HARVESTING_BITS(fits, holes, start, offset)                                                \
    0 <= model_list.count <= \at(harvest->most, Pre) &&                                            \
        (offset) == \at(harvest->offsets, Pre) + model_list.count;                                 \
    TRIMMED(\at(holes, Pre), holes, (start) / 64, loop invariant)                                  \
    AND fit_bits(fits, holes, (start) / 64, units)                                                 \
    AND list_ok(units) AND list_agrees(\at(harvest->offsets, Pre), model_list.count)               \
    AND \forall integer u; places(u) == \at(places(u), Pre);                                       \
    loop assigns fits, holes, offset, \at(harvest->offsets, Pre)[0 .. \at(harvest->most, Pre) - 1]; \
    loop assigns model_holes, model_list;                                                          \
    loop variant \at(harvest->most, Pre) - model_list.count

/*@ requires MODEL_OK && start % 64 == 0 && short_holes(holes, start / 64);
    requires IS_HARVEST(harvest) && harvest->units < 64 && IS_LISTED(harvest) && list_avoids_holes;
    assigns harvest->count, OFFSETS(harvest), model_holes, model_list;
    TRIMMED(holes, \result, start / 64, ensures);
    ensures bits: \forall integer old, new, w; \old(free_bits(old, w)) &&
        HAS_BITS(new, bit(old, k) ^^ (w == start / 64 && bit(holes, k) && !bit(\result, k))) ==>
        free_bits(new, w);
    ensures last: \forall integer bits; \old(whole_holes(bits, start / 64) && has_left_word(bits, start / 64))
        ==> whole_holes(bits, start / 64);
    ensures units: \forall integer u; has_unit(\result, start / 64, u) ==> has_unit(holes, start / 64, u);
    KEEPS_LIST(harvest);
    ensures moves: \forall integer u; places(u) == \old(places(u)); */
static inline uint64_t harvest_bits(uint64_t holes, uint32_t start, struct harvest *harvest);

#define CUTTING_BLOCKS(hole, end_)                                                                 \
    (hole).start <= (end_) <= (hole).end && harvest->count <= harvest->most                        \
    AND list_ok(harvest->units) AND list_agrees(harvest->offsets, harvest->count)                  \
    AND \forall integer u; places(u) == \at(places(u), Pre) + ((hole).start <= u < (end_) ? 1 : 0); \
    loop assigns end_, harvest->count, \at(harvest->offsets, Pre)[0 .. \at(harvest->most, Pre) - 1]; \
    loop assigns model_list;                                                                       \
    loop variant (hole).end - (end_)

#define HARVEST_STATE(e, h)                                                                        \
    FREE_WORDS(e), SKIPS(e), LEAVES(e), model_holes, model_gaps,                                   \
    (h)->count, (h)->run, OFFSETS(h), model_list
#define GATHERS(h) (\forall integer u; places(u) + RUN_HAS(h, u) == \old(places(u)))

#define WORD (hole.start / 64)

/* It leaves the leaf of the hole's word to its caller. */
/*@ requires MAPPED(exact);
    requires HAS_TREE(exact) && all_joined && IS_HOLE(hole.start, hole.end) && TAIL_OK(exact);
    requires IS_HARVEST(harvest) && IS_APART(exact, harvest) && harvest->run.units == 0;
    requires IS_LISTED(harvest) && list_avoids_holes;
    assigns HARVEST_STATE(exact, harvest);
    KEEPS_AGREEING(exact);
    ensures joined: all_joined;
    ensures tree: TREE_SOUND(&exact->longest);
    ensures tail: TAIL_OK(exact) && exact->tail == \old(exact->tail);
    ensures whole: \forall integer bits, w; \old(whole_holes(bits, w)) && IN_WORD(hole.start, w) &&
        !has_unit(bits, w, hole.start) ==> whole_holes(bits, w);
    ensures rest: reaches(WORD, \result) && \result <= hole.end - hole.start;
    ensures shorter: \forall integer s; IN_WORD(s, WORD) && hole_length(s) > \result ==>
        s != hole.start && hole_length(s) == \old(hole_length(s));
    ensures leaf: LEAF_OF(exact, WORD) == OLD_LEAF(exact, WORD);
    ensures leaves: \forall integer w; 0 <= w < LEAF_COUNT(exact) && w != WORD &&
        \old(is_longest(w, LEAF_OF(exact, w))) ==> is_longest(w, LEAF_OF(exact, w));
    KEEPS_LIST(harvest);
    ensures moves: GATHERS(harvest); */
static inline uint32_t harvest_hole(struct exact *exact, struct range hole, struct harvest *harvest);

#undef WORD

#define BELOW_LEAF(e, word)                                                                        \
    (\forall integer s; IN_WORD(s, word) ==> hole_length(s) <= OLD_LEAF(e, word))
#define OTHER_LEAVES_AGREE(e, word)                                                                \
    (\forall integer w; 0 <= w < LEAF_COUNT(e) && w != (word) ==> is_longest(w, LEAF_OF(e, w)))
#define TRIMMED_WORD(e, word, left, outer)                                                         \
    CLAIMS(bits_agree((e)->free); ALSO skips_agree((e)->skip); ALSO all_joined;                    \
    ALSO TAIL_OK(e); ALSO whole_holes(outer, word); ALSO BELOW_LEAF(e, word);                      \
    ALSO \forall integer s; !IN_WORD(s, word) ==> hole_length(s) == \at(hole_length(s), Pre);      \
    ALSO OTHER_LEAVES_AGREE(e, word); ALSO whole_holes(left, word);                                \
    ALSO (e)->tail == \at((e)->tail, Pre) && harvest->run.units == 0;                              \
    ALSO \forall integer u; places(u) == \at(places(u), Pre);                                      \
    ALSO \forall integer s; IN_WORD(s, word) && hole_length(s) > 0 ==>                             \
        (has_unit(outer, word, s) ? 64 * (word) + 64 <= hole_end(s) : has_unit(left, word, s));    \
    ALSO \forall integer s; has_unit(outer, word, s) ==>                                           \
        !has_unit(left, word, s) && hole_start(s) == hole_start(64 * (word) + 63))
#define CUT_WORD(e, word, left, rest)                                                              \
    CLAIMS(whole_holes(left, word); ALSO reaches(word, rest); ALSO BELOW_LEAF(e, word);            \
    ALSO \forall integer s; IN_WORD(s, word) && hole_length(s) > (rest) ==> has_unit(left, word, s); \
    ALSO LEAF_OF(e, word) == OLD_LEAF(e, word); ALSO OTHER_LEAVES_AGREE(e, word))

/*@ requires SOUND(exact) && is_readable(word);
    requires IS_HARVEST(harvest) && IS_APART(exact, harvest) && harvest->run.units == 0;
    requires IS_LISTED(harvest) && list_avoids_holes;
    assigns HARVEST_STATE(exact, harvest);
    KEEPS_SOUND(exact);
    KEEPS_LIST(harvest);
    ensures moves: GATHERS(harvest); */
static inline void harvest_word(struct exact *exact, ptrdiff_t word, struct harvest *harvest);

#define HARVESTING(word, h)                                                                        \
    ((word) == TREE_NONE || is_readable(word))                                                     \
    AND (h).run.units == 0 && (h).count <= (h).most                                                \
    AND MODEL_OK AND bits_agree(exact->free) AND skips_agree(exact->skip) AND all_joined           \
    AND TREE_SOUND(&exact->longest) AND LEAVES_AGREE(exact) AND TAIL_OK(exact)                     \
    AND list_ok((h).units) AND list_agrees((h).offsets, (h).count)                                 \
    AND \forall integer u; places(u) == (\at(IN_HOLE(u), Pre) ? 1 : 0);                            \
    loop assigns word, HARVEST_STATE(exact, &(h));                                                 \
    loop variant TREE_NONE - (word)

/* Each unit that was free is now in just one of three places, and no other unit is in any. */
/*@ requires INVARIANT(SELF) && IS_TAGGED(SELF) && IS_HARVEST(result) && IS_APART(SELF, result);
    requires result->count == 0 && result->run.units == 0 && 1 <= result->shortest_hole <= MAX_UNITS;
    assigns SELF->tail, HARVEST_STATE(SELF, result);
    KEEPS_INVARIANT(SELF);
    ensures count: result->count <= result->most;
    ensures blocks: takers_are(result->offsets, result->count, result->units);
    ensures takes: \forall integer u; (\old(IS_FREE(SELF, u)) ? 1 : 0) ==
        (IS_FREE(SELF, u) ? 1 : 0) + (taker(u) >= 0 ? 1 : 0) + RUN_HAS(result, u);
    PROBE */
static void exact_harvest(void *self, struct harvest *result);
