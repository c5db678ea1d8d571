/* Products and quotients of unknowns. The solvers manage one fact about them at a time, so each is
 * proved alone, and elsewhere they are only names. */

/* clang-format off */

#define LAP (UINT64_MAX + 1)

/*@
axiomatic Products {
    logic integer times(integer a, integer b) PRODUCTS(a * b, \nothing);
    logic integer quotient(integer a, integer b) PRODUCTS(a / b, \nothing);
}

axiomatic Inverses {
    predicate wraps_to_one(integer x, integer laps) PRODUCTS(x == 1 + laps * LAP, \nothing);
}
*/

#ifdef PRODUCT_LEMMAS
/*@
lemma product_has_sign: \forall integer a, m; 0 < m ==>
    (a <= 0 ? times(a, m) <= 0 : m <= times(a, m) && a <= times(a, m));
lemma product_of_zero: \forall integer a, m; a == 0 || m == 0 ==> times(a, m) == 0;
lemma product_of_one: \forall integer a, m; 0 < a < 2 ==> times(a, m) == m;
lemma product_grows: \forall integer a, b, m; a < b && 0 <= m ==> times(a, m) + m <= times(b, m);
lemma products_add: \forall integer a, b, c, m; a + b <= c && 0 <= m ==>
    times(a, m) + times(b, m) <= times(c, m);
lemma factor_grows: \forall integer a, m, n; 0 <= a && m <= n ==> times(a, m) <= times(a, n);
lemma product_regroups: \forall integer x, odd, power, inverse;
    times(times(x, times(odd, power)), inverse) == times(times(x, power), times(inverse, odd));
lemma quotient_fits: \forall integer x, m; 0 <= x && 0 < m ==>
    times(quotient(x, m), m) <= x < times(quotient(x, m), m) + m;
lemma left_shift_multiplies: \forall integer x; 0 <= SHIFT < 64 ==> (x << SHIFT) == times(x, 1 << SHIFT);
lemma right_shift_divides: \forall integer x; 0 <= SHIFT < 64 ==>
    times(x >> SHIFT, 1 << SHIFT) <= x < times(x >> SHIFT, 1 << SHIFT) + (1 << SHIFT);
*/
#endif

#ifdef INVERSE_LEMMAS
/*@
lemma one_wraps: \forall integer x; 0 <= x && (uint64_t)x == 1 ==> wraps_to_one(x, x / LAP);
lemma product_wraps: \forall integer x, one, laps; wraps_to_one(one, laps) ==>
    times(x, one) == x + LAP * times(x, laps);
lemma product_is_natural: \forall integer x, y; 0 <= x && 0 <= y ==> 0 <= times(x, y);
lemma laps_divide: \forall integer x, one, laps; wraps_to_one(one, laps) && 0 <= x < LAP && 0 <= one ==>
    times(x, one) / LAP == times(x, laps);
lemma product_wraps_back: \forall integer x, one; 0 <= x < LAP && 0 <= one && (uint64_t)one == 1 ==>
    wraps_to_one(one, one / LAP) && (uint64_t)times(x, one) == x;
*/
#endif
