/* Facts about bits, all of them proved. */

/* clang-format off */

/*@
predicate is_word(integer a) = 0 <= a <= UINT64_MAX;
predicate same_bits(integer a, integer b) = \forall integer k; bit(a, k) <==> bit(b, k);
predicate opposite(integer a, integer b) =
    \forall integer k; 0 <= k < 64 ==> (bit(a, k) ^^ bit(b, k));
*/

#if USING(LAYER_MASKS) || PROVING(LAYER_EQUALITY)
/*@
lemma bit_shifted_right: \forall integer a, n, k; 0 <= n ==>
    (bit(a >> n, k) <==> 0 <= k && bit(a, k + n));
lemma bit_and: \forall integer a, b, k; bit(a & b, k) <==> bit(a, k) && bit(b, k);
lemma no_bits: \forall integer k; !bit(0, k);
*/
#endif
#if USING(LAYER_MASKS) || PROVING(LAYER_BITS)
/*@
lemma small_powers: \forall integer n; 0 <= n < 16 ==> 1 <= (1 << n) <= 0x8000;
lemma low_bits: \forall integer n, k; 0 <= n < 16 && 0 <= k < 16 ==>
    ((((1 << n) - 1) & (1 << k)) != 0 <==> k < n);
*/
#endif

/* WP does not say that words with the same bits are equal. That follows by doubling a bound. */
#if PROVING(LAYER_EQUALITY)
/*@
predicate splits(integer a, integer half, integer low) =
    ((half << 1) & low) == 0 && ((half << 1) | low) == a && (bit(a, 0) <==> low == 1);
predicate same_halves(integer a, integer b) =
    same_bits(a >> 1, b >> 1) && (bit(a, 0) <==> bit(b, 0));
predicate bits_decide(integer bound) =
    \forall integer a, b; 0 <= a < bound && 0 <= b < bound && same_bits(a, b) ==> a == b;

lemma low_bit_splits: \forall integer a, half, low;
    (low == 0 || low == 1) && 2 * half + low <= a <= 2 * half + low ==> splits(a, half, low);
lemma parity: \forall integer a; 0 <= a ==> splits(a, a / 2, a % 2) && (bit(a, 0) <==> a % 2 == 1);
lemma halving: \forall integer a, b; 0 <= a && 0 <= b && same_bits(a, b) ==> same_halves(a, b);
lemma by_2: \forall integer bound; bits_decide(bound) ==> bits_decide(2 * bound);
lemma by_16: \forall integer bound; bits_decide(bound) ==> bits_decide(16 * bound);
lemma by_65536: \forall integer bound; bits_decide(bound) ==> bits_decide(65536 * bound);
lemma zero_is_decided: bits_decide(1);
lemma words_are_decided: bits_decide(0x10000000000000000);
*/
#endif
#if PROVING(LAYER_EQUALITY) || PROVING(LAYER_BITS)
/*@ lemma equal_words: \forall integer a, b;
        0 <= a <= UINT64_MAX && 0 <= b <= UINT64_MAX && same_bits(a, b) ==> a == b; */
#endif

#define HIGH_BITS(n) (0x10000000000000000 - (1 << (n)))

/* Here and below, what only the proof of the lemmas sees are steps towards the next ones. */
#if PROVING(LAYER_BITS)
/*@
lemma high_bits_4: \forall integer k; 0 <= k < 64 ==> ((HIGH_BITS(4) & (1 << k)) != 0 <==> k >= 4);
lemma high_bits_6: \forall integer k; 0 <= k < 64 ==> ((HIGH_BITS(6) & (1 << k)) != 0 <==> k >= 6);
lemma mask_clears_4: \forall uint64_t a; same_bits(a & HIGH_BITS(4), (a >> 4) << 4);
lemma mask_clears_6: \forall uint64_t a; same_bits(a & HIGH_BITS(6), (a >> 6) << 6);
lemma shifts_4: \forall integer a; 0 <= a ==> ((a >> 4) << 4) == a / 16 * 16;
lemma shifts_6: \forall integer a; 0 <= a ==> ((a >> 6) << 6) == a / 64 * 64;
*/
#endif
#if LAYER == LAYER_BITS
/*@
lemma mask_rounds_16: \forall uint64_t a;
    is_word(a & HIGH_BITS(4)) ==> (a & HIGH_BITS(4)) == a / 16 * 16;
lemma mask_rounds_64: \forall uint64_t a;
    is_word(a & HIGH_BITS(6)) ==> (a & HIGH_BITS(6)) == a / 64 * 64;
lemma all_ones: \forall integer k; 0 <= k < 64 ==> (UINT64_MAX & (1 << k)) != 0;
lemma xor_subtracts: \forall integer k; 0 <= k < 64 ==> (63 ^ k) == 63 - k;
lemma not_is_opposite: \forall integer a; opposite((uint64_t)~a, a);
*/
#endif

#if PROVING(LAYER_BITS)
/*@
lemma no_high_bits: \forall uint64_t a, integer k; 64 <= k ==> !bit(a, k);
lemma opposite_of_zero: \forall uint64_t a; opposite(0, a) ==> same_bits(a, UINT64_MAX);
*/
#endif
#if LAYER == LAYER_BITS
/*@ lemma some_zero: \forall integer a; 0 <= a < UINT64_MAX ==> (uint64_t)~a != 0; */
#endif
