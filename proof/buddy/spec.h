/* SPDX-License-Identifier: MIT */
/* The quad buddy's invariants, in ACSL. Only the prover reads this file: proof/README.md says how.
 *
 * The predicates take fields, not the struct, so that a store elsewhere plainly leaves them be. */
#ifndef QUADPOOL_BUDDY_SPEC_H
#define QUADPOOL_BUDDY_SPEC_H

#include "placement/placement.h"

/* clang-format off */

/* The proof goes in layers. Above the layer that needs a definition it is hidden, and the prover
 * knows only the name and what the contracts below have shown. Hiding adds no assumption. */
#define LAYER_BITS 0
#define LAYER_LIST 1
#define LAYER_STEPS 2
#define LAYER_CALLS 3
#define LAYER_POOL 4

#if LAYER <= LAYER_BITS
#define UP_TO_BITS(definition, ...) = definition
#else
#define UP_TO_BITS(definition, ...) reads __VA_ARGS__
#endif
#if LAYER <= LAYER_LIST
#define UP_TO_LIST(definition, ...) = definition
#else
#define UP_TO_LIST(definition, ...) reads __VA_ARGS__
#endif
#if LAYER <= LAYER_STEPS
#define UP_TO_STEPS(definition, ...) = definition
#else
#define UP_TO_STEPS(definition, ...) reads __VA_ARGS__
#endif
#if LAYER <= LAYER_CALLS
#define UP_TO_CALLS(definition, ...) = definition
#else
#define UP_TO_CALLS(definition, ...) reads __VA_ARGS__
#endif

/* The free list. */

#define LIST(l) (l)->words, (l)->base, (l)->word_count
#define WORDS(l) (l)->words[0 .. (l)->word_count - 1]

/*@
predicate bit(integer word, integer index) = 0 <= index && (word & (1 << index)) != 0;

axiomatic Positions {
    predicate is_set{L}(uint64_t *words, integer p)
        UP_TO_BITS(bit(words[p / 64], p % 64), words[..]);
}

predicate same_height(integer p, integer q) =
    (1 <= p <= q < 0x40) || (0x40 <= p <= q < 0x1000) || (0x1000 <= p <= q < 0x40000) ||
    (0x40000 <= p <= q < 0x1000000) || (0x1000000 <= p <= q < 0x40000000) ||
    (0x40000000 <= p <= q <= UINT32_MAX);

axiomatic List {
    predicate has_bit{L}(uint64_t *words, integer base, integer n)
        UP_TO_LIST(is_set(words, base + n), words[..]);

    predicate list_sizes(integer base, integer count)
        UP_TO_LIST(64 <= base < 64 * count && count <= base && same_height(base, 64 * count - 1),
                   \nothing);

    // Each summary tells the truth, but perhaps the one at `stale`. Nothing else below base is set.
    predicate summaries{L}(uint64_t *words, integer base, integer count, integer stale)
        UP_TO_LIST(\forall integer p; 0 <= p < base && (p != stale || p == 0) ==>
                       (is_set(words, p) <==> 0 < p < count && words[p] != 0), words[..]);
}

// A run of nodes has the given bit, and the others have what they had.
predicate run_is{Old, New}(uint64_t *words, integer base,
                           integer from, integer length, integer value) =
    \forall integer n; 0 <= n ==> (has_bit{New}(words, base, n) <==>
        (from <= n < from + length ? value != 0 : has_bit{Old}(words, base, n)));

// The summary that stands h steps above a node.
logic integer above(integer base, integer n, integer h) =
    h <= 0 ? base + n : above(base, n, h - 1) / 64;

predicate is_last_before(uint64_t *words, integer found, integer p) =
    (found != 0 ==> p / 64 * 64 <= found < p && is_set(words, found)) &&
    \forall integer q; p / 64 * 64 <= q < p && found < q ==> !is_set(words, q);

// Every node below limit that has a bit shows in the summaries above it, up to height h.
predicate all_show(uint64_t *words, integer base, integer limit, integer h) =
    \forall integer n, g; 0 <= n < limit && has_bit(words, base, n) && 0 <= g <= h ==>
        is_set(words, above(base, n, g));
predicate all_under(uint64_t *words, integer base, integer limit, integer h, integer bound) =
    \forall integer n; 0 <= n < limit && has_bit(words, base, n) ==>
        above(base, 0, h) <= above(base, n, h) < bound;
predicate path_has_words(integer base, integer count, integer limit, integer h) =
    \forall integer g; 0 < g <= h ==> above(base, limit, g) < count;
*/

#define RUN_IS(l, node, length, value) run_is{Pre, Here}((l)->words, (l)->base, node, length, value)
#define STALE(l, p, changed)                                                                       \
    ((p) < 64 * (l)->word_count && summaries(LIST(l), (changed) ? (p) / 64 : 0))
#define SEARCHING(l, limit, height, bound)                                                         \
    (0 <= (height) && all_show((l)->words, (l)->base, limit, height) &&                            \
     all_under((l)->words, (l)->base, limit, height, bound) &&                                     \
     path_has_words((l)->base, (l)->word_count, limit, height))
#define SEARCH_UP(l, limit, height, p, found)                                                      \
    (SEARCHING(l, limit, height, p) && (p) == above((l)->base, limit, height) &&                   \
     (p) < 64 * (l)->word_count && (height) + (p) / 4 <= INT32_MAX / 2 &&                          \
     same_height(above((l)->base, 0, height), p) && is_last_before((l)->words, found, p))
#define SEARCH_DOWN(l, limit, height, found)                                                       \
    (SEARCHING(l, limit, height, (found) + 1) && (found) < above((l)->base, limit, height) &&      \
     is_set((l)->words, found) && same_height(found, above((l)->base, limit, height)))

/* Lemmas that tree.h calls upon. lemmas.h states and proves them. */
struct buddy;
/*@ ghost
    void offset_starts_node(const struct buddy *buddy, uint32_t node, uint32_t level);
    void shift_finds_ancestor(const struct buddy *buddy, uint32_t offset, uint32_t level); */

#include "placement/buddy/tree.h"

/* Geometry. */

#define INNER(b) (b)->first[(b)->depth]
#define NODES(b) ((b)->roots + 4 * INNER(b))
#define CELLS(b) (b)->cells[0 .. NODES(b) - 1]
#define IN_LEVEL(b, n, l) (0 <= (l) <= (b)->depth && (b)->first[l] <= (n) < (b)->first[(l) + 1])
#define NODE_AT(b, offset, l) ancestor((b)->roots, NODES(b) - 1 - (offset), (b)->depth - (l))
#define STARTS(b, offset, n, l)                                                                    \
    (0 <= (offset) < (b)->geometry.units &&                                                        \
     starts((b)->roots, NODES(b) - 1 - (offset), n, (b)->depth - (l)))
#define ALIGNED(b, offset, l) aligned((b)->roots, NODES(b) - 1 - (offset), (b)->depth - (l))
#define LEVEL_FOR(b, units) ((b)->depth - order(units))

/*@
// x times 4 to the k, and the least k for which 4 to the k reaches units. Cases keep them linear.
axiomatic Powers {
    logic integer scaled(integer x, integer k) UP_TO_CALLS(
        k == 0 ? 0x1 * x : k == 1 ? 0x4 * x : k == 2 ? 0x10 * x :
        k == 3 ? 0x40 * x : k == 4 ? 0x100 * x : k == 5 ? 0x400 * x :
        k == 6 ? 0x1000 * x : k == 7 ? 0x4000 * x : k == 8 ? 0x10000 * x :
        k == 9 ? 0x40000 * x : k == 10 ? 0x100000 * x : k == 11 ? 0x400000 * x :
        k == 12 ? 0x1000000 * x : k == 13 ? 0x4000000 * x : k == 14 ? 0x10000000 * x :
        k == 15 ? 0x40000000 * x : 0x100000000 * x, \nothing);
    logic integer order(integer units) UP_TO_CALLS(
        units <= 0x1 ? 0 : units <= 0x4 ? 1 : units <= 0x10 ? 2 :
        units <= 0x40 ? 3 : units <= 0x100 ? 4 : units <= 0x400 ? 5 :
        units <= 0x1000 ? 6 : units <= 0x4000 ? 7 : units <= 0x10000 ? 8 :
        units <= 0x40000 ? 9 : units <= 0x100000 ? 10 : units <= 0x400000 ? 11 :
        units <= 0x1000000 ? 12 : units <= 0x4000000 ? 13 : units <= 0x10000000 ? 14 :
        units <= 0x40000000 ? 15 : 16, \nothing);
}

// Whether x is a multiple of 4 to the k.
axiomatic Multiples {
    predicate is_multiple(integer x, integer k) UP_TO_STEPS(
        k == 0 || (k == 1 && x % 0x4 == 0) || (k == 2 && x % 0x10 == 0) ||
        (k == 3 && x % 0x40 == 0) || (k == 4 && x % 0x100 == 0) || (k == 5 && x % 0x400 == 0) ||
        (k == 6 && x % 0x1000 == 0) || (k == 7 && x % 0x4000 == 0) ||
        (k == 8 && x % 0x10000 == 0) || (k == 9 && x % 0x40000 == 0) ||
        (k == 10 && x % 0x100000 == 0) || (k == 11 && x % 0x400000 == 0) ||
        (k == 12 && x % 0x1000000 == 0) || (k == 13 && x % 0x4000000 == 0) ||
        (k == 14 && x % 0x10000000 == 0) || (k == 15 && x % 0x40000000 == 0), \nothing);
}

// The node k levels above n, and the node k levels below n that has the same offset.
axiomatic Kin {
    logic integer ancestor(integer roots, integer n, integer k)
        UP_TO_STEPS(k <= 0 ? n : (ancestor(roots, n, k - 1) - roots) / 4, \nothing);
    logic integer descendant(integer roots, integer n, integer k)
        UP_TO_STEPS(k <= 0 ? n : roots + 4 * descendant(roots, n, k - 1) + 3, \nothing);
}

// The leaf is the first in address of those k levels under n.
predicate starts(integer roots, integer leaf, integer n, integer k) =
    \forall integer j; 0 <= j <= k ==> ancestor(roots, leaf, j) == descendant(roots, n, k - j);

axiomatic Alignment {
    predicate aligned(integer roots, integer leaf, integer k) UP_TO_CALLS(
        \forall integer j; 0 < j <= k ==>
            ancestor(roots, leaf, j - 1) == roots + 4 * ancestor(roots, leaf, j) + 3, \nothing);
}

axiomatic Levels {
    predicate levels{L}(struct buddy *b, integer roots, integer last) UP_TO_CALLS(
        b->first[0] == 0 && (\forall integer l, m; 0 <= l < m <= last ==>
            roots + 4 * b->first[l] <= b->first[m] &&
            (m <= l + 1 ==> b->first[m] == roots + 4 * b->first[l])), b->first[..]);
}

predicate sizes(integer roots, integer depth, integer units, integer root_units) =
    root_units == scaled(1, depth) && units == scaled(roots, depth);
*/

#define SIZED(b)                                                                                   \
    (0 < (b)->roots && (b)->depth <= BUDDY_MAX_DEPTH && (b)->first[(b)->depth + 1] == NODES(b) &&  \
     (b)->geometry.units == NODES(b) - INNER(b) <= MAX_UNITS &&                                    \
     ((b)->list.base + (b)->roots) % 4 == 0 &&                                                     \
     (b)->list.base + NODES(b) < 64 * (b)->list.word_count <= UINT32_MAX &&                        \
     list_sizes((b)->list.base, (b)->list.word_count))
#define LEVELS(b) levels(b, (b)->roots, (b)->depth + 1)
#define SIZES(b) sizes((b)->roots, (b)->depth, (b)->geometry.units, (b)->geometry.root_units)

/* The tree. The children of p are roots + 4p to roots + 4p + 3, and nodes below inner have some. */

#define TREE(b) (b)->cells, (b)->roots, INNER(b)
#define STATE(b, n) state((b)->cells, (b)->roots, n)

/*@
axiomatic State {
    logic integer state{L}(int8_t *cells, integer roots, integer n)
        UP_TO_BITS(cells[n] + (n < roots ? 1 : 0), cells[..]);
}
logic integer children(integer roots, integer p) = roots + 4 * p;

predicate is_held(integer s) = s == NODE_ALLOCATED || s == NODE_ALLOCATING || s == NODE_FREEING;
predicate is_block(integer s) = s == NODE_FREE || is_held(s);

predicate free_but(int8_t *cells, integer roots, integer four, integer n) =
    (four == n || state(cells, roots, four) == NODE_FREE) &&
    (four + 1 == n || state(cells, roots, four + 1) == NODE_FREE) &&
    (four + 2 == n || state(cells, roots, four + 2) == NODE_FREE) &&
    (four + 3 == n || state(cells, roots, four + 3) == NODE_FREE);

axiomatic Invariants {
    predicate six_states{L}(int8_t *cells, integer roots, integer inner) UP_TO_STEPS(
        \forall integer n; 0 <= n < roots + 4 * inner ==>
            NODE_NOEXIST <= state(cells, roots, n) <= NODE_FREEING,
        cells[..]);

    predicate roots_exist{L}(int8_t *cells, integer roots, integer inner) UP_TO_STEPS(
        \forall integer n; 0 <= n < roots ==> state(cells, roots, n) != NODE_NOEXIST,
        cells[..]);

    predicate shape{L}(int8_t *cells, integer roots, integer inner) UP_TO_STEPS(
        \forall integer p; \forall integer n;
            0 <= p < inner && children(roots, p) <= n < children(roots, p) + 4 ==>
            (state(cells, roots, n) != NODE_NOEXIST <==> state(cells, roots, p) == NODE_DIVIDED),
        cells[..]);

    predicate leaves_whole{L}(int8_t *cells, integer roots, integer inner) UP_TO_STEPS(
        \forall integer n; inner <= n < roots + 4 * inner ==>
            state(cells, roots, n) != NODE_DIVIDED,
        cells[..]);

    predicate no_four_free{L}(int8_t *cells, integer roots, integer inner) UP_TO_STEPS(
        \forall integer p; 0 <= p < inner ==> !free_but(cells, roots, children(roots, p), -1),
        cells[..]);

    predicate free_list{L}(int8_t *cells, integer roots, integer inner,
                           uint64_t *words, integer base, integer untouched) UP_TO_STEPS(
        \forall integer n; 0 <= n < roots + 4 * inner ==>
            (state(cells, roots, n) == NODE_FREE <==> n < untouched || has_bit(words, base, n)) &&
            !(n < untouched && has_bit(words, base, n)),
        cells[..], words[..]);
}

// Partition: of the nodes over a leaf, only the one k levels up is a block.
predicate only_block(int8_t *cells, integer roots, integer depth, integer leaf, integer k) =
    \forall integer j; 0 <= j <= depth ==>
        (is_block(state(cells, roots, ancestor(roots, leaf, j))) <==> j == k);

predicate is_empty(int8_t *cells, integer roots, integer inner) =
    \forall integer n; 0 <= n < roots + 4 * inner ==>
        state(cells, roots, n) == (n < roots ? NODE_FREE : NODE_NOEXIST);

predicate all_zero(uint64_t *words, integer word_count, int8_t *cells, integer cell_count) =
    (\forall integer i; 0 <= i < word_count ==> words[i] == 0) &&
    (\forall integer i; 0 <= i < cell_count ==> cells[i] == 0);

predicate mergeable(int8_t *cells, integer roots, integer n) =
    n >= roots && free_but(cells, roots, children(roots, (n - roots) / 4), n);

// The node is all that is not FREE under its ancestor so many levels up.
predicate is_alone(int8_t *cells, integer roots, integer n, integer levels) =
    \forall integer k; 0 <= k < levels ==> mergeable(cells, roots, ancestor(roots, n, k));

predicate none_free(int8_t *cells, integer roots, integer from, integer limit) =
    \forall integer n; from <= n < limit ==> state(cells, roots, n) != NODE_FREE;

// Integrity. The caller's hold moves from one node to another, either of which may be NO_BLOCK.
// Every other held node is as it was, and no other node comes to be held.
predicate hold_moves{Old, New}(int8_t *cells, integer roots, integer inner,
                               integer from, integer to) =
    \forall integer n; 0 <= n < roots + 4 * inner ==>
        (n != from && is_held(state{Old}(cells, roots, n))) ||
        (n != to && is_held(state{New}(cells, roots, n))) ==>
            n != from && n != to && state{New}(cells, roots, n) == state{Old}(cells, roots, n);

predicate frees_only_below{Old, New}(int8_t *cells, integer roots, integer inner, integer limit) =
    \forall integer n; limit <= n < roots + 4 * inner &&
        state{New}(cells, roots, n) == NODE_FREE ==> state{Old}(cells, roots, n) == NODE_FREE;

// None of the first k nodes on the way up from a leaf exists.
predicate absent(int8_t *cells, integer roots, integer leaf, integer k) =
    \forall integer j; 0 <= j < k ==> state(cells, roots, ancestor(roots, leaf, j)) == NODE_NOEXIST;
*/

#define CONFIG(b)                                                                                  \
    (\valid(b) && SIZED(b) && \valid((b)->cells + (0 .. NODES(b) - 1)) &&                          \
     \valid((b)->list.words + (0 .. (b)->list.word_count - 1)))
#define FREE_LIST(b)                                                                               \
    (0 <= (b)->list.untouched <= (b)->roots && summaries(LIST(&(b)->list), 0) &&                   \
     free_list(TREE(b), (b)->list.words, (b)->list.base, (b)->list.untouched))
#define SOUND(b)                                                                                   \
    (six_states(TREE(b)) && roots_exist(TREE(b)) && shape(TREE(b)) && leaves_whole(TREE(b)) &&     \
     no_four_free(TREE(b)) && FREE_LIST(b))

#define STATE_OVER(b, offset, k) STATE(b, ancestor((b)->roots, NODES(b) - 1 - (offset), k))
#define ONLY_BLOCK_OVER(b, offset, l)                                                              \
    only_block((b)->cells, (b)->roots, (b)->depth, NODES(b) - 1 - (offset), (b)->depth - (l))
#define HOLD_MOVES(b, from, to) hold_moves{Pre, Here}(TREE(b), from, to)
#define NONE_FREE(b, from, limit) none_free((b)->cells, (b)->roots, from, limit)

/* What the loops keep. */

/*@
predicate is_power_of_64(integer p) =
    p == 0x40 || p == 0x1000 || p == 0x40000 || p == 0x1000000 || p == 0x40000000;
logic integer base_power(integer n) =
    n < 63 * 0x40 ? 0x40 : n < 63 * 0x1000 ? 0x1000 : n < 63 * 0x40000 ? 0x40000 :
    n < 63 * 0x1000000 ? 0x1000000 : 0x40000000;

// Held nodes are as they were, and those that have come to be held are ALLOCATED.
predicate only_grants{Old, New}(int8_t *cells, integer roots, integer inner) =
    \forall integer n; 0 <= n < roots + 4 * inner ==>
        (is_held(state{Old}(cells, roots, n)) ==>
            state{New}(cells, roots, n) == state{Old}(cells, roots, n)) &&
        (!is_held(state{Old}(cells, roots, n)) && is_held(state{New}(cells, roots, n)) ==>
            state{New}(cells, roots, n) == NODE_ALLOCATED);
*/

#define SELF ((struct buddy *)self)
#define STORE(b) CELLS(b), WORDS(&(b)->list), (b)->list.untouched

#define SPLITTING(b, node, level)                                                                  \
    (\at(level, Pre) <= (level) && \at(node, Pre) <= (node) && IN_LEVEL(b, node, level) &&         \
     (node) == descendant((b)->roots, \at(node, Pre), (level) - \at(level, Pre)) &&                \
     STATE(b, node) == NODE_ALLOCATING && HOLD_MOVES(b, \at(node, Pre), node) &&                   \
     frees_only_below{Pre, Here}(TREE(b), node))
#define MERGING(b, node)                                                                           \
    ((node) < NODES(b) && STATE(b, node) == NODE_FREEING && HOLD_MOVES(b, \at(node, Pre), node))
#define UNCHANGED_ABOVE(b, node)                                                                   \
    (\forall integer n; 0 <= n < NODES(b) && n < children((b)->roots, node) && n != (node) ==>     \
        STATE(b, n) == \at(STATE(b, n), Pre))
#define GROWN(b, node, levels)                                                                     \
    ((levels) <= \at(levels, Pre) && UNCHANGED_ABOVE(b, node) &&                                   \
     (node) == ancestor((b)->roots, \at(node, Pre), \at(levels, Pre) - (levels)))
#define CLIMBING(b, offset, node, level)                                                           \
    (IN_LEVEL(b, node, level) && (node) == NODE_AT(b, offset, level) &&                            \
     STATE(b, node) != NODE_DIVIDED &&                                                             \
     absent((b)->cells, (b)->roots, NODES(b) - 1 - (offset), (b)->depth - (level)))

/* take_many() stores offsets, which have the type of the sizes: say that the sizes stand. */
#define SAME(field) (SELF->field == \at(SELF->field, Pre))
#define CONFIG_STANDS(target)                                                                      \
    (SAME(roots) && SAME(depth) && SAME(list.base) && SAME(list.word_count) &&                     \
     SAME(geometry.units) && SAME(geometry.root_units) && SAME(first[SELF->depth]) &&              \
     SAME(first[SELF->depth + 1]) && \let next = (target) + 1; SAME(first[next]))
#define TAKING(b, target, limit)                                                                   \
    ((b)->list.untouched <= (limit) <= (b)->first[(target) + 1] &&                                 \
     NONE_FREE(b, limit, (b)->first[(target) + 1]))
#define ONLY_GRANTS                                                                                \
    only_grants{Pre, Here}(SELF->cells, \at(SELF->roots, Pre), \at(INNER(SELF), Pre))
#define NAMES_GRANTED(b, offset, level, node)                                                      \
    ((offset) < (b)->geometry.units && NODE_AT(b, offset, level) == (node) &&                      \
     ALIGNED(b, offset, level) && STATE(b, node) == NODE_ALLOCATED)

/* clang-format on */
#endif
