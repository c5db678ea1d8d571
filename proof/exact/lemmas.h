/* Facts about the model, all of them proved. */

/* clang-format off */

#if LAYER > LAYER_BITS
/* Steps towards the next lemmas, which would send the solvers round in circles elsewhere. */
#ifdef ALL_LEMMAS
/*@
lemma leaf_covers{L}: \forall int32_t *leaves, integer count, s;
    leaves_agree(leaves, count) && 0 <= s < 64 * count ==> hole_length(s) <= leaves[s / 64];
*/
#endif

/*@
lemma leaves_bound_holes{L}: \forall int32_t *leaves, integer count, from, end, length;
    leaves_agree(leaves, count) && 0 <= from && end <= count &&
    (\forall integer w; from <= w < end ==> leaves[w] < length) ==> all_shorter(from, end, length);
lemma units_are_in_their_word: \forall integer bits, w, u;
    has_unit(bits, w, u) ==> bits != 0 && IN_WORD(u, w);
lemma joined_holes_are_seen{L}: \forall integer u, w;
    gaps_ok && all_joined && u < 64 * w + 64 ==> hole_end(u) <= horizon(w);
lemma a_joined_hole_is_seen{L}: \forall integer u, w;
    gaps_ok && is_joined(u) && u < 64 * w + 64 ==> hole_end(u) <= horizon(w);
lemma each_is_joined{L}: all_joined <==> \forall integer u; is_joined(u);
*/

/* The long functions of harvest.h and merge.h do better without these. */
#if LAYER < LAYER_BATCHES && !defined HIDE_APART
/*@
lemma other_holes_stay_whole{Old, New}: \forall integer start, cut, end, bits, w;
    holes_ok{Old} && \at(IS_HOLE(start, end) && whole_holes(bits, w), Old) &&
    IN_WORD(start, w) && start <= cut <= end && !has_unit(bits, w, start) &&
    hole_cut{Old, New}(start, cut, end) && is_readable{New}(w) ==> whole_holes{New}(bits, w);
lemma inner_words_are_zero{L}: \forall uint64_t bits, integer w;
    free_bits(bits, w) && IS_INNER(w) ==> bits == 0;
lemma inner_words_are_inside{L}: \forall integer u, w;
    holes_ok && gaps_ok && IS_INNER(w) && 64 * w - 1 <= u <= 64 * w + 64 ==>
    INSIDE(w, hole_start(u), hole_end(u));
*/
#endif
#endif

/*@ ghost
/@ requires MODEL_OK && blocks_ok && IS_BLOCK(start, block_end(start));
   assigns \nothing;
   ensures \let end = block_end(start); block_start(end) == end && !IS_INNER(end / 64);
   ensures IN_BLOCK(block_end(start) - 1);
   ensures \let w = start / 64 + 1; 64 * w <= block_end(start) ==>
       0 <= block_end(start) - 64 * (w + skip_for(w)) <= 64; @/
void block_ends_in_view(long start)
{
    /@ assert IN_BLOCK(block_end(start) - 1) && !IN_HOLE(block_end(start) - 1); @/
    /@ assert \let w = start / 64 + 1; 64 * w <= block_end(start) ==>
           IN_BLOCK(64 * w - 1) && !IS_INNER(w); @/
}

/@ requires holes_ok && free_bits(bits, word) && !IS_INNER(word);
   assigns \nothing;
   ensures \forall integer k; 0 <= k < 64 ==> (bit(bits & (uint64_t)(bits + 1), k) <==>
       bit(bits, k) && hole_end(64 * word) <= 64 * word + k); @/
void entering_hole_carries(uint64_t bits, long word)
{
    first_run_carries(bits);
    /@ assert END_IS_CLEAR(bits, word, 64 * word); @/
    /@ assert carries(bits, 0, \min(64, hole_end(64 * word) - 64 * word), (uint64_t)(bits + 1)); @/
}

/@ requires holes_ok && whole_holes(holes, word) && has_unit(holes, word, start);
   requires \forall integer k; k < start - 64 * word ==> !bit(holes, k);
   requires carried == (uint64_t)(holes + (holes & (uint64_t)-holes));
   assigns \nothing;
   ensures hole_start(start) == start < hole_end(start);
   ensures \forall integer k; 0 <= k < 64 ==>
       (bit(holes & carried, k) <==> bit(holes, k) && hole_end(start) <= 64 * word + k);
   ensures whole_holes(holes & carried, word) && (holes & carried) < holes;
   ensures \forall integer k; k < 64 && bit(carried, k) ==> hole_end(start) <= 64 * word + k;
   ensures hole_end(start) < 64 * word + 64 ==> bit(carried, hole_end(start) - 64 * word);
   ensures carried == 0 <==> 64 * word + 64 <= hole_end(start); @/
void lowest_hole_carries(uint64_t holes, long word, long start, uint64_t carried)
{
    lowest_run_carries(holes);
    /@ assert bit(holes, hole_start(start) - 64 * word); @/
    /@ assert END_IS_CLEAR(holes, word, start); @/
    /@ assert carries(holes, start - 64 * word, \min(64, hole_end(start) - 64 * word), carried); @/
    /@ assert !bit(holes & carried, start - 64 * word); @/
    if (get_hole_end(start) - 64 * word >= 64)
        same_bits(carried, 0);
}
*/
