/* The exact placement's invariants, in ACSL. Only the prover reads this file; see README.md. */
#ifndef QUADPOOL_PROOF_EXACT_SPEC_H
#define QUADPOOL_PROOF_EXACT_SPEC_H

/* A run on the lemmas has just one false claim, that of proof.c. */
#if defined PROBES && defined ALL_LEMMAS
#undef PROBES
#define LEMMA_PROBE
#endif

#include "max_tree/spec.h"
/* stdbool.h would turn ACSL's own word for this into a number. */
#undef IN_TREE
#define IN_TREE(claim) 0 == 0

#include "max_tree/contracts.h"
#include "placement/placement.h"

/* clang-format off */

/* The proof goes in layers. Above the layers that need a definition it is hidden, and the prover
 * knows only the name and what the contracts below have shown. Hiding adds no assumption. The last
 * layer hides as much as the one before, but has the lemmas of bits and of merge.h. */
#define LAYER_BITS 0
#define LAYER_MODEL 1
#define LAYER_BLOCKS 2
#define LAYER_WORDS 3
#define LAYER_HOLES 4
#define LAYER_CALLS 5
#define LAYER_BATCHES 6

#if LAYER <= LAYER_BITS
#define UP_TO_BITS(definition, ...) = definition
#else
#define UP_TO_BITS(definition, ...) reads __VA_ARGS__
#endif
#if LAYER <= LAYER_MODEL
#define UP_TO_MODEL(definition, ...) = definition
#else
#define UP_TO_MODEL(definition, ...) reads __VA_ARGS__
#endif
#if LAYER <= LAYER_BLOCKS
#define UP_TO_BLOCKS(definition, ...) = definition
#else
#define UP_TO_BLOCKS(definition, ...) reads __VA_ARGS__
#endif
#if LAYER <= LAYER_WORDS
#define UP_TO_WORDS(definition, ...) = definition
#else
#define UP_TO_WORDS(definition, ...) reads __VA_ARGS__
#endif
#if LAYER <= LAYER_HOLES
#define UP_TO_HOLES(definition, ...) = definition
#else
#define UP_TO_HOLES(definition, ...) reads __VA_ARGS__
#endif

/* ---- The model -------------------------------------------------------------------- */

/* Ghost variables say what the bookkeeping stands for. model.h has the functions that write them.
 *
 * Position p lies just before unit p. Each position of a hole, both ends included, has the hole's
 * start and end; any other has itself for both. A gap is the inner words of a hole, or of one of
 * its pieces, and is recorded likewise by the positions between words. */
#define POSITIONS 0x80000001

/*@ ghost
    struct model_ranges { long start[POSITIONS], end[POSITIONS]; };
    struct model_ranges model_holes, model_gaps;
    struct model_ranges model_blocks; // for each unit, its block, if the pool has start bits
    long model_units, model_words; */

#define RECORDED(table, p) (0 <= (p) < POSITIONS ? (table)[p] : (p))

/*@
axiomatic Model {
    logic integer hole_start{L}(integer p) UP_TO_MODEL(RECORDED(model_holes.start, p), model_holes);
    logic integer hole_end{L}(integer p) UP_TO_MODEL(RECORDED(model_holes.end, p), model_holes);
    logic integer gap_start{L}(integer w) UP_TO_MODEL(RECORDED(model_gaps.start, w), model_gaps);
    logic integer gap_end{L}(integer w) UP_TO_MODEL(RECORDED(model_gaps.end, w), model_gaps);
    logic integer block_start{L}(integer u)
        UP_TO_MODEL(RECORDED(model_blocks.start, u), model_blocks);
    logic integer block_end{L}(integer u) UP_TO_MODEL(RECORDED(model_blocks.end, u), model_blocks);
}
*/

#define IN_HOLE(u) (hole_end(u) > (u))
#define IS_INNER(w) (gap_end(w) > (w))
#define IN_BLOCK(u) (block_end(u) > (u))
#define IS_HOLE(s, e) ((s) < (e) && hole_start(s) == (s) && hole_end(s) == (e))
#define IS_BLOCK(s, e) ((s) < (e) && block_start(s) == (s) && block_end(s) == (e))
#define HAS_BITS(word, which) (\forall integer k; 0 <= k < 64 ==> (bit(word, k) <==> (which)))
#define IN_WORD(u, w) (64 * (w) <= (u) < 64 * (w) + 64)
/* A word that a range covers with a unit to spare on either side. */
#define INSIDE(w, s, e) ((s) < 64 * (w) && 64 * (w) + 64 < (e))

/* Its instances grow as the square of the positions named, which a long function cannot afford. */
#ifdef HIDE_APART
/*@ axiomatic Apart { predicate holes_apart{L} reads model_holes; } */
#define HOLES_APART(...) holes_apart
#else
#define HOLES_APART(...) (__VA_ARGS__)
#endif

/*@
// Holes are disjoint, do not touch, and lie in the pool.
predicate holes_ok{L} =
    1 <= model_units <= MAX_UNITS && IN_WORD(model_units, model_words - 1) &&
    (\forall integer p; hole_start(p) <= p <= hole_end(p) &&
        (hole_start(p) < hole_end(p) ==> 0 <= hole_start(p) && hole_end(p) <= model_units)) &&
    HOLES_APART(\forall integer p, q; hole_start(p) <= hole_end(q) && hole_start(q) <= hole_end(p) ==>
        hole_start(q) == hole_start(p) && hole_end(q) == hole_end(p));

// The length of the hole that starts at a unit, or 0.
logic integer hole_length{L}(integer u) = hole_start(u) == u ? hole_end(u) - u : 0;

axiomatic Gaps {
    // Gaps are disjoint and do not touch, and each is inside a hole.
    predicate gaps_ok{L} UP_TO_WORDS(
        (\forall integer w; gap_start(w) <= w <= gap_end(w) &&
            (gap_start(w) < gap_end(w) ==> hole_end(64 * gap_start(w) - 1) > 64 * gap_end(w))) &&
        (\forall integer w, v; gap_start(w) <= gap_end(v) && gap_start(v) <= gap_end(w) ==>
            gap_start(v) == gap_start(w) && gap_end(v) == gap_end(w)), model_holes, model_gaps);

    // From this unit on, its hole is not in pieces.
    predicate is_joined{L}(integer u) UP_TO_HOLES(
        (\forall integer w; INSIDE(w, u, hole_end(u)) ==> IS_INNER(w)), model_holes, model_gaps);

    // No hole is in pieces.
    predicate all_joined{L} UP_TO_HOLES(
        (\forall integer u, w; INSIDE(w, u, hole_end(u)) ==> IS_INNER(w)), model_holes, model_gaps);
}

axiomatic Leads {
    // At the first inner word of a block, their number; else 0.
    logic integer lead{L}(integer w) UP_TO_BLOCKS(
        (64 * w - 64 <= block_start(64 * w) < 64 * w && 64 * w + 64 < block_end(64 * w) ?
            (block_end(64 * w) - 1) / 64 - w : 0), model_blocks);

    predicate leads_ok{L} UP_TO_HOLES(
        (\forall integer w; 0 <= lead(w) && (lead(w) > 0 ==> 0 < w && w + lead(w) < model_words)) &&
        (\forall integer w, u; lead(w) > 0 && 64 * w - 1 <= u <= 64 * (w + lead(w)) ==>
            IN_BLOCK(u)), model_blocks, model_words);
}

predicate holes_avoid_blocks{L} = \forall integer u; IN_HOLE(u) ==> !IN_BLOCK(u);
*/

#define MODEL_OK (holes_ok && gaps_ok && leads_ok && holes_avoid_blocks)

/* How the model changes. */

/*@
predicate hole_made{Old, New}(integer start, integer end) =
    hole_end{New}(start) == end && hole_length{New}(start) == end - start &&
    (\forall integer s; hole_length{New}(s) ==
        (s == start ? end - start : start < s <= end ? 0 : hole_length{Old}(s))) &&
    \forall integer p;
    hole_start{New}(p) == (start <= p <= end ? start : hole_start{Old}(p)) &&
    hole_end{New}(p) == (start <= p <= end ? end : hole_end{Old}(p));

// Of the hole from start to end, the part before `cut` goes.
predicate hole_cut{Old, New}(integer start, integer cut, integer end) =
    hole_end{New}(cut) == end && hole_length{New}(cut) == end - cut &&
    hole_length{Old}(start) == end - start &&
    (\forall integer s; hole_length{New}(s) ==
        (s == cut ? end - cut : s == start ? 0 : hole_length{Old}(s))) &&
    \forall integer p;
    hole_start{New}(p) == (start <= p <= end ? \min(p, cut) : hole_start{Old}(p)) &&
    hole_end{New}(p) == (start <= p < cut ? p : hole_end{Old}(p));

predicate inner_words_made{Old, New}(integer start, integer end) = \forall integer w;
    gap_end{New}(w) > w <==> gap_end{Old}(w) > w || INSIDE(w, start, end);

predicate inner_words_gone{Old, New}(integer start, integer end) = \forall integer w;
    gap_end{New}(w) > w <==> gap_end{Old}(w) > w && !INSIDE(w, start, end);
*/

/* ---- Bits and skips --------------------------------------------------------------- */

#define MARKED(u, w) (IN_HOLE(u) && !IS_INNER(w))

/*@
axiomatic Words {
    predicate free_bits{L}(integer bits, integer w) UP_TO_WORDS(
        HAS_BITS(bits, MARKED(64 * w + k, w)),
        model_holes, model_gaps);

    logic integer skip_for{L}(integer w) UP_TO_WORDS(
        (!IS_INNER(w) ? lead(w) :
            gap_start(w) == w || gap_end(w) == w + 1 ? gap_end(w) - gap_start(w) : 0),
        model_gaps, model_blocks);

    // A word whose holes can be listed: the skip before it is not a long block's.
    predicate is_readable{L}(integer w) UP_TO_HOLES(
        0 <= w < model_words && !IS_INNER(w) && lead(w - 1) <= 1,
        model_gaps, model_blocks, model_words);

    // Some bits of word w have unit u.
    predicate has_unit(integer bits, integer w, integer u)
        UP_TO_WORDS(IN_WORD(u, w) && bit(bits, u - 64 * w), \nothing);

    // They are those of whole holes that start in the word.
    predicate whole_holes{L}(integer bits, integer w) UP_TO_WORDS(
        0 <= w < model_words && !IS_INNER(w) &&
        (\forall integer k; k < 64 && bit(bits, k) ==>
            IN_HOLE(64 * w + k) && 64 * w <= hole_start(64 * w + k)) &&
        (\forall integer k, j; k < 64 && j < 64 && bit(bits, k) &&
            hole_start(64 * w + k) <= 64 * w + j < hole_end(64 * w + k) ==> bit(bits, j)),
        model_holes, model_gaps, model_words);

    // How far next_hole() looks from a word: all the way, unless the hole is in pieces.
    logic integer horizon{L}(integer w) UP_TO_WORDS(64 * gap_end(gap_end(w + 1)) + 64, model_gaps);
}

predicate bits_agree{L}(uint64_t *free) =
    \forall integer w; -1 <= w <= model_words ==> free_bits(free[w], w);
predicate skips_agree{L}(uint32_t *skip) =
    \forall integer w; -1 <= w <= model_words ==> skip[w] == skip_for(w);
*/

#define FREE_WORDS(e) (e)->free[-1 .. model_words]
#define SKIPS(e) (e)->skip[-1 .. model_words]
#define LEAVES(e) TREE_CELLS(&(e)->longest)

#define HAS_ARRAYS(e)                                                                              \
    (\valid(e) && \valid(&FREE_WORDS(e)) && \valid(&SKIPS(e)) && \separated(e, &SKIPS(e)))
/* The bits and skips are those of the model. A hole may be in pieces. */
#define AGREES(e) (MODEL_OK && bits_agree((e)->free) && skips_agree((e)->skip))
#define MAPPED(e) (HAS_ARRAYS(e) && AGREES(e))

/* ---- The tree --------------------------------------------------------------------- */

#define LEAF_OF(e, w) LEAF(&(e)->longest, w)
#define LEAF_COUNT(e) TREE_LEAVES(&(e)->longest)
#define HAS_TREE(e) (TREE_OK(&(e)->longest) && model_words <= LEAF_COUNT(e))
/* The length of a hole, as next_hole() gives it. */
#define SEEN(s, w) \min(hole_length(s), horizon(w) - (s))

/*@
// Some hole that starts in the word is that long.
predicate reaches{L}(integer w, integer length) =
    length == 0 || (length > 0 && \exists integer s; IN_WORD(s, w) && hole_length(s) >= length);

predicate is_longest{L}(integer w, integer length) =
    reaches(w, length) && \forall integer s; IN_WORD(s, w) ==> hole_length(s) <= length;

// No hole that starts in these words is that long.
predicate all_shorter{L}(integer from, integer end, integer length) =
    \forall integer s; 64 * from <= s < 64 * end ==> hole_length(s) < length;

// What lower_word() makes of a leaf.
predicate is_lowered{L}(integer w, integer old, integer new) =
    new <= old && reaches(w, new) &&
    \forall integer s; IN_WORD(s, w) ==> new == old || SEEN(s, w) <= new;

axiomatic Leaves {
    predicate leaves_agree{L}(int32_t *leaves, integer count) UP_TO_HOLES(
        (\forall integer w; 0 <= w < count ==> is_longest(w, leaves[w])), leaves[..], model_holes);
}

predicate holes_end_before{L}(integer limit) = \forall integer u; IN_HOLE(u) ==> hole_end(u) < limit;
predicate blocks_end_by{L}(integer limit) = \forall integer u; IN_BLOCK(u) ==> 0 <= u < limit;
*/

/* ---- Start bits ------------------------------------------------------------------- */

/*@
axiomatic Blocks {
    // Blocks are disjoint.
    predicate blocks_ok{L} UP_TO_BLOCKS(
        (\forall integer u; IN_BLOCK(u) ? 0 <= block_start(u) <= u && block_end(u) <= model_units :
            block_start(u) == u == block_end(u)) &&
        (\forall integer u, v; block_start(u) <= v < block_end(u) ||
            (block_start(u) < block_end(v) && block_start(v) < block_end(u)) ==>
            block_start(u) == block_start(v) && block_end(u) == block_end(v)),
        model_blocks, model_units);

    predicate start_bits{L}(integer bits, integer w) UP_TO_BLOCKS(
        HAS_BITS(bits, IN_BLOCK(64 * w + k) && block_start(64 * w + k) == 64 * w + k), model_blocks);
}

predicate starts_agree{L}(uint64_t *starts) =
    \forall integer w; -1 <= w <= model_words ==> start_bits(starts[w], w);
*/

#define START_WORDS(e) (e)->starts[-1 .. model_words]
#define IS_TAGGED(e) ((e)->starts == \null)
#define HAS_STARTS(e) (\valid(&START_WORDS(e)) && \separated(&START_WORDS(e), &FREE_WORDS(e)))
#define STARTS_OK(e)                                                                               \
    (IS_TAGGED(e) ? blocks_end_by(0) : HAS_STARTS(e) && blocks_ok && starts_agree((e)->starts))

/* ---- Alignment -------------------------------------------------------------------- */

/*@
axiomatic Alignment {
    // How far it is from an offset to the next that leaves the remainder `phase`.
    logic integer padding_for(integer stride, integer phase, integer offset)
        UP_TO_BITS((uint32_t)(phase - offset) & (uint32_t)(stride - 1), \nothing);
}
*/

#define PADDING(need, offset) padding_for((need)->stride, (need)->phase, offset)
#define SERVES(need, start, end) ((end) - (start) >= PADDING(need, start) + (need)->units)

/* ---- The invariant ---------------------------------------------------------------- */

#define LEAVES_AGREE(e) leaves_agree((e)->longest.level[0], LEAF_COUNT(e))
#define TAIL_OK(e)                                                                                 \
    ((e)->tail <= (e)->units == model_units && holes_end_before((e)->tail) &&                      \
     blocks_end_by((e)->tail))

/* All that holds between calls, but for the start bits. */
#define SOUND(e) (MAPPED(e) && HAS_TREE(e) && all_joined && LEAVES_AGREE(e) && TAIL_OK(e))
#define KEEPS_SOUND(e)                                                                             \
    ensures model: MODEL_OK;                                                                       \
    ensures bits: bits_agree((e)->free);                                                           \
    ensures skips: skips_agree((e)->skip);                                                         \
    ensures joined: all_joined;                                                                    \
    ensures tree: TREE_SOUND(&(e)->longest);                                                       \
    ensures leaves: LEAVES_AGREE(e);                                                               \
    ensures tail: TAIL_OK(e)
#define HOLE_STATE(e) FREE_WORDS(e), SKIPS(e), LEAVES(e), (e)->tail, model_holes, model_gaps

#define IS_FREE(e, u) (IN_HOLE(u) || (e)->tail <= (u) < model_units)
#define ALL_FREE(e, start, end) (\forall integer u; (start) <= u < (end) ==> IS_FREE(e, u))
#define NONE_FREE(e, start, end) (\forall integer u; (start) <= u < (end) ==> !IS_FREE(e, u))
#define NO_BLOCK_IN(start, end) (\forall integer u; (start) <= u < (end) ==> !IN_BLOCK(u))

/* The whole invariant. With start bits, what is not free is in a block. */
#define TILED(e) (IS_TAGGED(e) || \forall integer u; 0 <= u < (e)->tail ==> IN_HOLE(u) || IN_BLOCK(u))
#define INVARIANT(e) (SOUND(e) && STARTS_OK(e) && TILED(e))
#define KEEPS_INVARIANT(e)                                                                         \
    KEEPS_SOUND(e);                                                                                \
    ensures starts: STARTS_OK(e);                                                                  \
    ensures tiled: TILED(e)
#define STATE(e) HOLE_STATE(e), START_WORDS(e), model_blocks

#define TAKES(e, start, end)                                                                       \
    (\forall integer u; IS_FREE(e, u) <==> \old(IS_FREE(e, u)) && !((start) <= u < (end)))
#define FREES(e, start, end)                                                                       \
    (\forall integer u; IS_FREE(e, u) <==> \old(IS_FREE(e, u)) || (start) <= u < (end))

/* ---- What the loops keep ---------------------------------------------------------- */

/* Between the parts of a long invariant, so that each is a goal of its own. */
#define AND ; loop invariant
/* Likewise for assertions, of which a comment holds only one unless it is ghost code. */
#define CLAIMS(...) /@ assert __VA_ARGS__; @/
#define ALSO @/ /@ assert

/* The length is the greatest of the holes that have been taken out of the bits. */
#define MEASURED(word, all, left, length)                                                          \
    (whole_holes(left, word) && reaches(word, length) &&                                           \
     \forall integer s; has_unit(all, word, s) ==> has_unit(left, word, s) || SEEN(s, word) <= (length))

/* Every hole of the word that is long enough is still among the bits. */
#define SCANNING(word, holes, units)                                                               \
    (whole_holes(holes, word) && \forall integer s;                                                \
        IN_WORD(s, word) && hole_length(s) >= (units) ==> has_unit(holes, word, s))

/* The holes before this one are too short, and the bits are of those after it. */
#define PASSING(word, hole, holes, longest, units)                                                 \
    whole_holes(holes, word) && IN_WORD((hole).start, word) && IS_HOLE((hole).start, (hole).end)   \
    AND (\forall integer u;                                                                        \
        has_unit(holes, word, u) <==> IN_WORD(u, word) && IN_HOLE(u) && (hole).end <= u)           \
    AND (longest) < (units) &&                                                                     \
        (\forall integer s; 64 * (word) <= s < (hole).start ==> hole_length(s) <= (longest))       \
    AND ((longest) == 0 ||                                                                         \
        \exists integer s; 64 * (word) <= s < (hole).start && hole_length(s) >= (longest))

#define HOLE_SERVES(need, s) (hole_length(s) >= PADDING(need, s) + (need)->units)
#define SEEKING(need, word)                                                                        \
    ((word) == TREE_NONE || is_readable(word))                                                     \
    AND \forall integer s; s < 64 * (word) ==> !HOLE_SERVES(need, s)
#define SEEKING_IN(need, word, holes)                                                              \
    (whole_holes(holes, word) &&                                                                   \
     \forall integer s; IN_WORD(s, word) && HOLE_SERVES(need, s) ==> has_unit(holes, word, s))

#define WALKING_DOWN(unit, first, below)                                                           \
    (-1 <= (first) <= (unit) / 64 && hole_start(unit) <= 64 * (first) + 64 && !IS_INNER(first) &&  \
     (64 * (first) < hole_start(unit) ==> bit(below, hole_start(unit) - 1 - 64 * (first))) &&      \
     \forall integer k; k < 64 && bit(below, k) ==> 64 * (first) + k < hole_start(unit))
#define WALKING_UP(unit, last, above)                                                              \
    ((unit) / 64 <= (last) < model_words && 64 * (last) <= hole_end(unit) && !IS_INNER(last) &&    \
     (hole_end(unit) < 64 * (last) + 64 ==> bit(above, hole_end(unit) - 64 * (last))) &&           \
     \forall integer k; k < 64 && bit(above, k) ==> hole_end(unit) <= 64 * (last) + k)

/* A hint: the solvers try only the bits that are named. */
#define END_IS_CLEAR(bits, word, unit)                                                             \
    (IN_WORD(hole_end(unit), word) ==> !bit(bits, hole_end(unit) - 64 * (word)))

/* The lowest of the bits is where the block ends, unless that is at the tail or in a later word. */
#define SHOWS_END(e, bits, word, start)                                                            \
    (64 * (word) <= block_end(start) || block_end(start) == (e)->tail) &&                          \
    (block_end(start) < \min((e)->tail, 64 * (word) + 64) ==>                                      \
        bit(bits, block_end(start) - 64 * (word)) &&                                               \
        !bit((uint64_t)~(bits), block_end(start) - 64 * (word))) &&                                \
    \forall integer k; k < 64 && bit(bits, k) ==> block_end(start) <= 64 * (word) + k < (e)->tail
#define SHOWS_HOLES(e, w)                                                                          \
    \forall integer u; IN_WORD(u, w) ==> (bit((e)->free[w], u - 64 * (w)) <==> MARKED(u, w))

#define CLEARED(cell, first, word, from, end)                                                      \
    (\forall integer i; (from) <= i < (end) ==>                                                    \
        (cell)[i] == ((first) < i <= (word) ? 0 : \at((cell)[i], Pre)))
#define JOINING(e, first, word, last)                                                              \
    (first) <= (word) < (last) && !IS_INNER(word) && TREE_SOUND(&(e)->longest)                     \
    AND CLEARED((e)->free, first, word, -1, model_words + 1)                                       \
    AND CLEARED((e)->skip, first, word, -1, model_words + 1)                                       \
    AND CLEARED((e)->longest.level[0], first, word, 0, LEAF_COUNT(e))

/* clang-format on */
#endif
