/* Facts about the bits of a word, all of them proved. Those that need induction or steps are ghost
 * functions: the contract is the statement. */

/* clang-format off */

/* These make a lemma apply wherever its operator is used. */
/*@
predicate shows_bit(integer value, integer a, integer k) = bit(a, k) ? value == 1 : value == 0;
predicate common_bits(integer both, integer a, integer b) =
    \forall integer k; bit(both, k) <==> bit(a, k) && bit(b, k);
*/

#if LAYER == LAYER_BITS
/*@
lemma bit_shifted_right: \forall integer a, n, k; 0 <= n && 0 <= k ==>
    (bit(a >> n, k) <==> bit(a, k + n));
lemma one_bit: \forall integer n, k; 0 <= n ==> (bit(1 << n, k) <==> k == n);
lemma no_high_bits: \forall uint64_t a, integer k; 64 <= k ==> !bit(a, k);
lemma powers: \forall integer n; 0 <= n < 64 ==> 0 < (1 << n) <= 0x8000000000000000;
lemma last_power: \forall integer n; 63 <= n <= 64 ==> (1 << n) == (n - 62) * 0x8000000000000000;
lemma low_ones: \forall integer k; 0 <= k < 32 ==>
    (UINT32_MAX & (1 << k)) != 0 && (-0x100000000 & (1 << k)) == 0;
lemma all_ones: \forall integer k; 0 <= k < 64 ==>
    (UINT64_MAX & (1 << k)) != 0 && (-0x10000000000000000 & (1 << k)) == 0;
lemma half_cast: \forall integer a, k; k < 32 ==> (bit((uint32_t)a, k) <==> bit(a, k));
lemma or_adds: \forall integer a, b; (a & b) == 0 ==> a + b == (a | b);
lemma no_high_half: \forall uint32_t a, integer k; 32 <= k ==> !bit(a, k);
lemma before_word_zero: \forall integer w; -2 <= w < 0 ==>
    (uint32_t)(64 * (uint32_t)w) == 0x100000000 + 64 * w;
*/
#endif

/* WP does not tell the solvers that the bits of a number decide its size. This is an induction on
 * the size, whose steps only the proof of the lemmas needs to see. */
#if LAYER == LAYER_BITS && defined ALL_LEMMAS
/*@
predicate bits_within(integer a, integer b) = \forall integer k; bit(a, k) ==> bit(b, k);
predicate ordered_below(integer size) =
    \forall integer a, b; 0 <= a < size && 0 <= b && bits_within(a, b) ==> a <= b;
predicate halves_within(integer a, integer b) = bits_within(a >> 1, b >> 1);
logic integer with_low_bit(integer a, integer low) = (a << 1) | low;

lemma low_bit_adds: \forall integer a, low; 0 <= low <= 1 ==>
    ((a << 1) & low) == 0 ==> with_low_bit(a, low) == 2 * a + low;
lemma low_bit_is_clear: \forall integer a, low; 0 <= low <= 1 ==> ((a << 1) & low) == 0;
lemma low_bit_shows: \forall integer a, low; 0 <= low <= 1 ==>
    with_low_bit(a, low) == 2 * a + low && (bit(with_low_bit(a, low), 0) <==> low == 1);
lemma parity: \forall integer a; 0 <= a ==>
    a == with_low_bit(a >> 1, a % 2) ==> (bit(a, 0) <==> a % 2 == 1);
lemma halves: \forall integer a, b; bits_within(a, b) ==> halves_within(a, b);
lemma one_more_bit: \forall integer size; ordered_below(size) ==> ordered_below(2 * size);
lemma one_more_byte: \forall integer size; ordered_below(size) ==> ordered_below(256 * size);
lemma no_bytes: ordered_below(1);
lemma eight_bytes: ordered_below(0x10000000000000000);
lemma and_is_within: \forall integer a, b; bits_within(a & b, a) && bits_within(a & b, b);
lemma within_is_less: \forall uint64_t a, b; bits_within(a, b) ==> a <= b;
lemma top_is_within: \forall uint64_t a; (a >> 63) == (uint64_t)(a >> 63) &&
    bits_within(a >> 63, 1) && (bit(a >> 63, 0) <==> bit(a, 63));
lemma zero_is_least: \forall uint64_t a; a != 0 ==> !bits_within(a, 0);
*/
#endif

/* The words layer knows bits by these alone. */
#if LAYER != LAYER_CALLS
/*@
lemma no_bits: \forall integer k; !bit(0, k);
lemma bit_index: \forall integer a, k; bit(a, k) ==> 0 <= k;
lemma all_bits: \forall integer k; 0 <= k < 64 ==> bit(UINT64_MAX, k);
lemma bit_and: \forall integer a, b, k; bit(a & b, k) <==> bit(a, k) && bit(b, k);
lemma and_has_common_bits: \forall integer a, b; common_bits(a & b, a, b);
lemma bit_or: \forall integer a, b, k; bit(a | b, k) <==> bit(a, k) || bit(b, k);
lemma bit_xor: \forall integer a, b, k; bit(a ^ b, k) <==> (bit(a, k) ^^ bit(b, k));
lemma bit_not: \forall integer a, k; 0 <= k ==> (bit(~a, k) <==> !bit(a, k));
lemma bit_cast: \forall integer a, k; k < 64 ==> (bit((uint64_t)a, k) <==> bit(a, k));
lemma bit_shifted_left: \forall integer a, n, k; 0 <= n ==> (bit(a << n, k) <==> bit(a, k - n));
lemma and_is_a_word: \forall uint64_t a, b; (a & b) == (uint64_t)(a & b);
lemma and_shrinks: \forall uint64_t a, b; 0 <= (a & b) <= a && (a & b) <= b;
lemma top_bit_shows: \forall uint64_t a; shows_bit(a >> 63, a, 63);
lemma wraps_to_zero: \forall integer a; 0x100000000 <= a <= 0x100000001 ==>
    (uint32_t)a == a - 0x100000000;
*/
#endif

/*@ lemma padding_is_short: \forall integer stride, phase, offset;
        1 <= stride <= MAX_UNITS ==> 0 <= padding_for(stride, phase, offset) < stride; */

#if LAYER == LAYER_BITS || defined ALL_LEMMAS
/*@ lemma some_bit: \forall uint64_t a; a != 0 ==> \exists integer k; 0 <= k < 64 && bit(a, k); */
#endif
#if LAYER == LAYER_BITS && defined ALL_LEMMAS
/*@ lemma not_clears: \forall integer a, k; (uint64_t)~a == UINT64_MAX && k < 64 && bit(a, k) ==>
        bit(UINT64_MAX, k) && !bit((uint64_t)~a, k); */
#endif
#if LAYER <= LAYER_BLOCKS
/*@ lemma not_of_zero: \forall uint64_t a; (uint64_t)~a == UINT64_MAX ==> a == 0; */
#endif

/*@
predicate low_bits_agree(integer a, integer b, integer n) =
    \forall integer k; 0 <= k < n ==> (bit(a, k) <==> bit(b, k));

predicate is_run(integer word, integer i, integer j) = HAS_BITS(word, i <= k < j);

// Adding bit i clears the run of ones from there, and sets the bit j that ends it.
predicate carries(integer word, integer i, integer j, integer sum) =
    0 <= i <= j <= 64 && (j < 64 ==> !bit(word, j) && bit(sum, j)) &&
    (\forall integer k; i <= k < j ==> bit(word, k) && !bit(sum, k)) &&
    (\forall integer k; 0 <= k < i || j < k < 64 ==> (bit(sum, k) <==> bit(word, k)));
*/

/*@ ghost
/@ requires index < 64;
   assigns \nothing;
   ensures \result != 0 <==> bit(word, index); @/
int has_bit(uint64_t word, uint32_t index)
{
    /@ assert (uint64_t)(1 << index) == 1 << index; @/
    return (word & UINT64_C(1) << index) != 0;
}

/@ requires \forall integer k; 0 <= k < 64 ==> (bit(a, k) <==> bit(b, k));
   assigns \nothing;
   ensures a == b; @/
void same_bits(uint64_t a, uint64_t b)
{
    /@ assert \forall integer k; 0 <= k < 64 ==> !bit((uint64_t)(a ^ b), k); @/
    /@ assert (uint64_t)(a ^ b) == 0; @/
    /@ assert (a ^ (a ^ b)) == b; @/
}

/@ requires \forall integer k; 0 <= k < 64 ==> !bit(a, k) || !bit(b, k);
   assigns \nothing;
   ensures a + b == (a | b); @/
void sum_of_disjoint(uint64_t a, uint64_t b)
{
    same_bits(a & b, 0);
}

/@ assigns \nothing;
   ensures (1 << (n + 1)) == 2 * (1 << n); @/
void power_doubles(uint32_t n)
{
    /@ assert (1 << (n + 1)) == ((1 << n) << 1); @/
}

/@ requires masked == (a & UINT32_MAX);
   assigns \nothing;
   ensures (masked & -0x100000000) == 0; @/
void half_mask_folds(uint64_t a, uint64_t masked)
{
}

/@ requires masked == (a & UINT64_MAX);
   assigns \nothing;
   ensures (masked & -0x10000000000000000) == 0;
   ensures (masked >> 63) != 0 <==> bit(masked, 63); @/
void full_mask_folds(uint64_t a, uint64_t masked)
{
}

/@ assigns \nothing;
   ensures (a >> 63) != 0 <==> bit(a, 63); @/
void top_bit_is_tested(uint64_t a)
{
    same_bits(a & UINT64_MAX, a);
    full_mask_folds(a, a);
}

/@ assigns \nothing;
   ensures low_bits_agree(a - 0x100000000, a, 32); @/
void half_modulus_leaves_bits(uint32_t a)
{
    same_bits((uint64_t)a & UINT32_MAX, a);
    half_mask_folds(a, a);
    /@ assert a - 0x100000000 == (a | -0x100000000); @/
}

/@ assigns \nothing;
   ensures low_bits_agree(a - 0x10000000000000000, a, 64); @/
void full_modulus_leaves_bits(uint64_t a)
{
    same_bits(a & UINT64_MAX, a);
    full_mask_folds(a, a);
    /@ assert a - 0x10000000000000000 == (a | -0x10000000000000000); @/
}

/@ assigns \nothing;
   ensures a != 0 ==> (uint32_t)-a == 0x100000000 - a; @/
void negation_wraps(uint32_t a)
{
    if (a != 0) {
        half_modulus_leaves_bits(UINT32_MAX - a + 1);
        /@ assert low_bits_agree(-a, 0x100000000 - a, 32); @/
        same_bits(-a, UINT32_MAX - a + 1);
    }
}

/@ requires 1 <= stride;
   assigns \nothing;
   ensures \result == padding_for(stride, phase, offset); @/
uint32_t get_padding(uint32_t stride, uint32_t phase, uint32_t offset)
{
    return (phase - offset) & (stride - 1);
}

/@ requires 1 <= stride <= MAX_UNITS && offset <= MAX_UNITS;
   assigns \nothing;
   ensures padding_for(stride, phase, offset + padding_for(stride, phase, offset)) == 0; @/
void padding_aligns(uint32_t stride, uint32_t phase, uint32_t offset)
{
    const uint32_t padding = get_padding(stride, phase, offset);
    const uint64_t distance = phase - offset, rest = distance & ~(uint64_t)(stride - 1);

    sum_of_disjoint(padding, rest);
    same_bits(padding | rest, distance);
    if (phase < offset) {
        negation_wraps(offset - phase);
        negation_wraps(offset - phase + padding);
    }
    /@ assert (uint32_t)(phase - offset - padding) == rest; @/
    same_bits(get_padding(stride, phase, offset + padding), 0);
}

/@ requires index == 64 || (index < 64 && !bit(word, index));
   assigns \nothing;
   ensures low_bits_agree(word + (1 << index), word | (1 << index), 64); @/
void add_clear_bit(uint64_t word, uint32_t index)
{
    /@ assert !bit(word, index); @/
    /@ assert word + (1 << index) == (word | (1 << index)) || (word & (1 << index)) != 0; @/
}

/@ requires i < 64;
   assigns \nothing;
   ensures \exists integer j; carries(word, i, j, (uint64_t)(word + (1 << i))); @/
void carry(uint64_t word, uint32_t i)
{
    uint64_t rest = word;
    uint32_t j = i;

    /@ loop invariant i <= j <= 64 && rest + (1 << j) == word + (1 << i);
       loop invariant \forall integer k; i <= k < j ==> bit(word, k) && !bit(rest, k);
       loop invariant \forall integer k; 0 <= k < i || j <= k < 64 ==>
           (bit(rest, k) <==> bit(word, k));
       loop assigns j, rest;
       loop variant 64 - j; @/
    for (; j < 64 && has_bit(rest, j); j++) {
        const uint64_t less = rest ^ UINT64_C(1) << j;

        power_doubles(j);
        sum_of_disjoint(less, UINT64_C(1) << j);
        same_bits(less | UINT64_C(1) << j, rest);
        rest = less;
    }
    add_clear_bit(rest, j);
    /@ assert low_bits_agree((uint64_t)(word + (1 << i)), rest | (1 << j), 64); @/
    /@ assert carries(word, i, j, (uint64_t)(word + (1 << i))); @/
}

/@ requires word != 0;
   assigns \nothing;
   ensures \exists integer i, j; i < j && bit(word, i) &&
       (\forall integer k; 0 <= k < i ==> !bit(word, k)) &&
       carries(word, i, j, (uint64_t)(word + (word & (uint64_t)-word))); @/
void lowest_run_carries(uint64_t word)
{
    const uint64_t others = ~word;
    uint32_t i = 0;

    /@ loop invariant i < 64 && \forall integer k; 0 <= k < i ==> !bit(word, k);
       loop assigns i;
       loop variant 64 - i; @/
    while (!has_bit(word, i))
        i++;

    sum_of_disjoint(word, others);
    same_bits(word | others, UINT64_MAX);
    full_modulus_leaves_bits(others + 1);
    /@ assert low_bits_agree(-word, others + 1, 64); @/
    carry(others, 0);
    /@ assert carries(others, 0, i, (uint64_t)(others + 1)); @/
    same_bits(word & -word, UINT64_C(1) << i);
    carry(word, i);
}

/@ assigns \nothing;
   ensures \exists integer j; carries(word, 0, j, (uint64_t)(word + 1)); @/
void first_run_carries(uint64_t word)
{
    carry(word, 0);
}

/@ assigns \nothing;
   ensures HAS_BITS((uint64_t)~word, !bit(word, k));
   ensures (uint64_t)~word == 0 ==> word == UINT64_MAX; @/
void only_ones_invert_to_zero(uint64_t word)
{
    if (~word == 0)
        same_bits(word, UINT64_MAX);
}

/@ requires count < 64;
   assigns \nothing;
   ensures HAS_BITS(word >> count, k + count < 64 && bit(word, k + count)); @/
void shift_moves_bits(uint64_t word, uint32_t count)
{
}

/@ assigns \nothing;
   ensures \forall uint64_t a; (a & 1) != 0 <==> bit(a, 0);
   ensures bit(1, 0) && \forall integer k; bit(1, k) ==> k == 0;
   ensures \forall uint64_t both, integer a, b;
       common_bits(both, a, b) && both != 0 && (a == 1 || b == 1) ==> bit(both, 0); @/
void edge_bits_are_tested(void)
{
    /@ assert \forall integer k; bit(1, k) <==> k == 0; @/
}

/@ requires word != 0;
   assigns \nothing;
   ensures \forall integer j, k; j < k < 64 && bit(word, j) && bit(word, k) ==> bit(word - 1, k); @/
void borrow_stops_at_lowest(uint64_t word)
{
    carry(word - 1, 0);
}

/@ requires i <= j < 64;
   assigns \nothing;
   ensures is_run((uint64_t)((1 << j) - (1 << i)), i, j); @/
void difference_of_bits(uint32_t i, uint32_t j)
{
    uint64_t run = 0;

    /@ loop invariant i <= n <= j && run == (1 << n) - (1 << i);
       loop invariant is_run(run, i, n);
       loop assigns n, run;
       loop variant j - n; @/
    for (uint32_t n = i; n < j; n++) {
        power_doubles(n);
        sum_of_disjoint(run, UINT64_C(1) << n);
        run |= UINT64_C(1) << n;
    }
}
*/
