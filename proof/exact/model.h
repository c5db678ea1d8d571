/* The ghost functions that keep the model in step with the bookkeeping. All are proved. */

/* clang-format off */

/* Gives each position up to the last the start and the end, or else itself. */
#define RECORD_BODY(table, last)                                                                   \
    for (long p = start; p <= (last); p++) {                                                       \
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
    RECORD_BODY(model_holes, end)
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
    RECORD_BODY(model_gaps, end)
}

/@ requires 0 <= start <= end <= POSITIONS;
   assigns model_blocks;
   ensures RECORDS(block_start, block_end, end - 1); @/
void record_block(long start, long end, int joined)
{
    /@ loop invariant start <= p && (p <= end || p == start);
       loop invariant RECORDS(block_start, block_end, p - 1);
       loop assigns p, model_blocks;
       loop variant end - p; @/
    RECORD_BODY(model_blocks, end - 1)
}

/@ assigns model_holes, model_gaps, model_blocks;
   ensures \forall integer p; hole_start(p) == p == hole_end(p);
   ensures \forall integer w; gap_start(w) == w == gap_end(w);
   ensures \forall integer u; block_start(u) == u == block_end(u); @/
void record_nothing(void)
{
    record_holes(0, POSITIONS - 1, 0);
    record_gaps(0, POSITIONS - 1, 0);
    record_block(0, POSITIONS, 0);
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
    ensures rest_joined: (to_free) ==> \forall integer u; \old(is_joined(u)) ==> is_joined(u) ||    \
        \old(hole_start(start) <= u < hole_end(end));                                              \
    ensures rest_reached: (to_free) ==> \forall integer w, n; \old(reaches(w, n)) ==> reaches(w, n) || \
        (\old(hole_start(start) < 64 * w < hole_end(end)) && !IS_INNER(w));                        \
    ensures gone: !(to_free) ==>                                                                   \
        inner_words_gone{Pre, Post}(start, end) && hole_cut{Pre, Post}(start, end, end);           \
    ensures units: \forall integer u;                                                              \
        IN_HOLE(u) <==> ((start) <= u < (end) ? (to_free) != 0 : \old(IN_HOLE(u)))

/* The bits of a range are flipped, except in the words inside it. */
#define BITS_FLIP(start, end)                                                                      \
    (\forall integer old, new, w; \old(free_bits(old, w)) &&                                       \
        HAS_BITS(new, bit(old, k) ^^ ((start) <= 64 * w + k < (end) && !INSIDE(w, start, end))) ==> \
        free_bits(new, w))

/*@ ghost
/@ requires MODEL_OK && CAN_FLIP(start, end, to_free);
   assigns model_holes, model_gaps;
   FLIPS(start, end, to_free);
   ensures range: 0 <= start < end < 64 * model_words;
   ensures bits: BITS_FLIP(start, end);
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

/@ requires MODEL_OK && IS_HOLE(start, end) && start <= cut <= end && start / 64 == cut / 64;
   assigns model_holes;
   ensures model: MODEL_OK;
   ensures cut: hole_cut{Pre, Post}(start, cut, end);
   ensures bits: BITS_FLIP(start, cut);
   ensures mask: is_run((uint64_t)((1 << (cut % 64)) - (1 << (start % 64))), start % 64, cut % 64); @/
void model_cut_in_word(uint32_t start, uint32_t cut, uint32_t end)
{
    /@ assert !IS_INNER(start / 64); @/
    model_cut(start, cut, end);
    difference_of_bits(start % 64, cut % 64);
}

/@ requires MODEL_OK && IS_HOLE(start, end);
   assigns model_gaps;
   ensures gaps: gaps_ok;
   ensures inner: inner_words_made{Pre, Post}(start, end);
   ensures readable: is_readable((end - 1) / 64);
   ensures bits: \forall integer bits, w;
       \old(free_bits(bits, w)) ==> free_bits(INSIDE(w, start, end) ? 0 : bits, w);
   ensures skips: \let first = start / 64; \let last = (end - 1) / 64; \forall integer w;
       skip_for(w) == (first < last && (w == first + 1 || w == last - 1) ? last - first - 1 :
           first < w < last ? 0 : \old(skip_for(w))); @/
void model_join(long start, long end)
{
    /@ assert IN_HOLE(end - 1); @/
    model_inner_words(start, end, 1);
}
*/

#define BLOCK_BECOMES(start, end, held)                                                            \
    (\forall integer u;                                                                            \
        block_start(u) == ((start) <= u < (end) ? ((held) ? (start) : u) : \old(block_start(u))) && \
        block_end(u) == ((start) <= u < (end) ? ((held) ? (end) : u) : \old(block_end(u))))

/*@ ghost
/@ requires MODEL_OK && blocks_ok && (held ? CAN_MARK(start, end) : IS_BLOCK(start, end));
   assigns model_blocks;
   ensures range: 0 <= start && end < 64 * model_words;
   ensures blocks: blocks_ok;
   ensures leads: leads_ok;
   ensures apart: holes_avoid_blocks;
   ensures block: BLOCK_BECOMES(start, end, held);
   ensures bits: \forall integer old, new, w; \old(start_bits(old, w)) &&
       HAS_BITS(new, bit(old, k) ^^ 64 * w + k == start) ==> start_bits(new, w);
   ensures skips: \let inner = (end - 1) / 64 - start / 64 - 1; \forall integer w;
       skip_for(w) == (inner > 0 && w == start / 64 + 1 ? (held ? inner : 0) : \old(skip_for(w))); @/
void model_flip_block(long start, long end, int held)
{
    /@ assert held ==> !IN_BLOCK(start) && !IN_BLOCK(end - 1); @/
    record_block(start, end, held);
}

/@ requires 1 <= units <= MAX_UNITS;
   assigns model_holes, model_gaps, model_blocks, model_units, model_words;
   ensures model_units == units && model_words == units / 64 + 1;
   ensures MODEL_OK && all_joined && blocks_ok;
   ensures \forall integer u; !IN_HOLE(u);
   ensures \forall integer u; !IN_BLOCK(u);
   ensures \forall integer w; free_bits(0, w);
   ensures \forall integer w; start_bits(0, w);
   ensures \forall integer w; skip_for(w) == 0; @/
void model_clear(long units)
{
    record_nothing();
    model_units = units;
    model_words = units / 64 + 1;
}
*/
