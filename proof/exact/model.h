/* The ghost functions that keep the model in step with the bookkeeping. All are proved. */

/* clang-format off */

/* Gives each position from `start` to `end` those two, or else itself. */
#define RECORD_BODY(table)                                                                         \
    for (long p = start; p <= end; p++) {                                                          \
        table.start[p] = joined ? start : p;                                                       \
        table.end[p] = joined ? end : p;                                                           \
    }
#define RECORDS(start_of, end_of, last)                                                            \
    (\forall integer i;                                                                            \
        start_of(i) == (start <= i <= (last) ? (joined ? start : i) : \at(start_of(i), Pre)) &&    \
        end_of(i) == (start <= i <= (last) ? (joined ? end : i) : \at(end_of(i), Pre)))

/*@ ghost
/@ requires 0 <= start && end < POSITIONS;
   assigns model_holes;
   ensures RECORDS(hole_start, hole_end, end); @/
void record_holes(long start, long end, int joined)
{
    /@ loop invariant start <= p && (p <= end + 1 || p == start);
       loop invariant RECORDS(hole_start, hole_end, p - 1);
       loop assigns p, model_holes;
       loop variant end - p; @/
    RECORD_BODY(model_holes)
}

/@ requires 0 <= start && end < POSITIONS;
   assigns model_gaps;
   ensures RECORDS(gap_start, gap_end, end); @/
void record_gaps(long start, long end, int joined)
{
    /@ loop invariant start <= p && (p <= end + 1 || p == start);
       loop invariant RECORDS(gap_start, gap_end, p - 1);
       loop assigns p, model_gaps;
       loop variant end - p; @/
    RECORD_BODY(model_gaps)
}

/@ requires 0 <= p < POSITIONS;
   assigns \nothing;
   ensures \result == hole_start(p); @/
long get_hole_start(long p)
{
    return model_holes.start[p];
}

/@ requires 0 <= p < POSITIONS;
   assigns \nothing;
   ensures \result == hole_end(p); @/
long get_hole_end(long p)
{
    return model_holes.end[p];
}
*/

#define CAN_MARK(start, end)                                                                       \
    (0 <= (start) < (end) <= model_units &&                                                        \
     \forall integer u; (start) <= u < (end) ==> !IN_HOLE(u) && !IN_BLOCK(u))
#define IS_JOINED_HOLE(start, end)                                                                 \
    (IS_HOLE(start, end) && \forall integer w; INSIDE(w, start, end) ==> IS_INNER(w))
#define GAP_IS(first, last, joined)                                                                \
    (\forall integer i;                                                                            \
        gap_start(i) == ((first) < i <= (last) ? ((joined) ? (first) + 1 : i) : \old(gap_start(i))) && \
        gap_end(i) == ((first) < i <= (last) ? ((joined) ? (last) : i) : \old(gap_end(i))))

/*@ ghost
/@ requires MODEL_OK && CAN_MARK(start, end);
   assigns model_holes, model_gaps;
   ensures holes: holes_ok;
   ensures gaps: gaps_ok;
   ensures blocks: holes_avoid_blocks;
   ensures hole_made{Pre, Post}(\old(hole_start(start)), \old(hole_end(end)));
   ensures \forall integer u; IN_HOLE(u) <==> \old(IN_HOLE(u)) || start <= u < end;
   ensures \forall integer w; start / 64 <= w <= (end - 1) / 64 ==> !\old(IS_INNER(w));
   ensures GAP_IS(start / 64, (end - 1) / 64, 1); @/
void model_mark(long start, long end)
{
    /@ assert hole_end(start) == start && hole_end(end - 1) == end - 1; @/
    /@ assert hole_start(end) == end; @/
    /@ assert \forall integer w; start / 64 <= w <= (end - 1) / 64 ==> !IS_INNER(w); @/
    /@ assert \forall integer w; start / 64 < w <= (end - 1) / 64 ==> gap_start(w) == w; @/
    record_holes(get_hole_start(start), get_hole_end(end), 1);
    record_gaps(start / 64 + 1, (end - 1) / 64, 1);
}

/@ requires MODEL_OK && IS_HOLE(start, end) && start <= cut <= end;
   requires \forall integer w; IS_INNER(w) ==> !(start < 64 * w <= cut);
   assigns model_holes;
   ensures holes: holes_ok;
   ensures gaps: gaps_ok;
   ensures blocks: holes_avoid_blocks;
   ensures hole_cut{Pre, Post}(start, cut, end);
   ensures \forall integer u; IN_HOLE(u) <==> \old(IN_HOLE(u)) && !(start <= u < cut); @/
void model_cut(long start, long cut, long end)
{
    /@ assert \forall integer w; gap_end(gap_start(w)) == gap_end(w) ==>
           gap_start(w) < gap_end(w) ==> !(start < 64 * gap_start(w) <= cut); @/
    record_holes(start, end, 0);
    record_holes(cut, end, 1);
}

/@ requires MODEL_OK && IS_HOLE(start, end);
   assigns model_gaps;
   ensures gaps: gaps_ok;
   ensures !\old(IS_INNER(start / 64)) && !\old(IS_INNER((end - 1) / 64));
   ensures GAP_IS(start / 64, (end - 1) / 64, joined); @/
void model_inner_words(long start, long end, int joined)
{
    /@ assert !IS_INNER(start / 64) && !IS_INNER((end - 1) / 64); @/
    /@ assert gap_start(start / 64 + 1) == start / 64 + 1; @/
    record_gaps(start / 64 + 1, (end - 1) / 64, joined);
}
*/

#define CAN_FLIP(start, end, to_free) ((to_free) ? CAN_MARK(start, end) : IS_JOINED_HOLE(start, end))
#define FLIPS(start, end, to_free)                                                                 \
    ensures model: MODEL_OK;                                                                       \
    ensures made: (to_free) ==> inner_words_made{Pre, Post}(start, end) &&                         \
        hole_made{Pre, Post}(\old(hole_start(start)), \old(hole_end(end)));                        \
    ensures gone: !(to_free) ==>                                                                   \
        inner_words_gone{Pre, Post}(start, end) && hole_cut{Pre, Post}(start, end, end);           \
    ensures units: \forall integer u;                                                              \
        IN_HOLE(u) <==> ((start) <= u < (end) ? (to_free) != 0 : \old(IN_HOLE(u)))

/*@
// The bits of a range are flipped, except in the words inside it.
predicate bits_flip{Old, New}(integer start, integer end) = \forall integer old, new, w;
    free_bits{Old}(old, w) && (\forall integer k; 0 <= k < 64 ==>
        (bit(new, k) <==> (bit(old, k) ^^ (start <= 64 * w + k < end && !INSIDE(w, start, end))))) ==>
    free_bits{New}(new, w);
*/

/*@ ghost
/@ requires MODEL_OK && CAN_FLIP(start, end, to_free);
   assigns model_holes, model_gaps;
   FLIPS(start, end, to_free);
   ensures range: 0 <= start < end < 64 * model_words;
   ensures bits: bits_flip{Pre, Post}(start, end);
   ensures skips: \let first = start / 64; \let last = (end - 1) / 64; \forall integer w;
       skip_for(w) == (first < last && (w == first + 1 || w == last - 1) ?
           (to_free ? last - first - 1 : 0) : \old(skip_for(w))); @/
void model_flip(long start, long end, int to_free)
{
    /@ assert \forall integer w; start / 64 <= w <= (end - 1) / 64 ==>
           !IN_BLOCK(\max(start, 64 * w)) ==> lead(w) == 0; @/
    /@ assert \forall integer w; start / 64 <= w <= (end - 1) / 64 ==> lead(w) == 0; @/
    /@ assert !IS_INNER(gap_end(start / 64 + 1)); @/
    if (to_free) {
        model_mark(start, end);
    } else {
        model_inner_words(start, end, 0);
        model_cut(start, end, end);
    }
}
*/
