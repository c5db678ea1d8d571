/* Facts about the model, all of them proved. */

/* clang-format off */

/*@ ghost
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
}
*/
