/* The contracts of lib/base/bits.h. */
#ifndef QUADPOOL_PROOF_BIT_CONTRACTS_H
#define QUADPOOL_PROOF_BIT_CONTRACTS_H

#include <stdint.h>

/* clang-format off */

/*@ predicate bit(integer word, integer index) = 0 <= index && (word & (1 << index)) != 0; */

/* The two assumed contracts: the compiler's counts of trailing and of leading zeros. */

/*@ requires word != 0;
    assigns \nothing;
    ensures 0 <= \result < 64 && bit(word, \result);
    ensures \forall integer k; 0 <= k < \result ==> !bit(word, k); */
int __builtin_ctzll(unsigned long long word);

/*@ requires word != 0;
    assigns \nothing;
    ensures 0 <= \result < 64 && bit(word, 63 - \result);
    ensures \forall integer k; 63 - \result < k < 64 ==> !bit(word, k);
    ensures (1 << (63 - \result)) <= word < 2 * (1 << (63 - \result)); */
int __builtin_clzll(unsigned long long word);

/*@ requires word != 0;
    assigns \nothing;
    ensures \result < 64 && bit(word, \result);
    ensures \forall integer k; 0 <= k < \result ==> !bit(word, k); */
static inline uint32_t lowest_one(uint64_t word);

/*@ requires word != 0;
    assigns \nothing;
    ensures \result < 64 && bit(word, \result);
    ensures \forall integer k; \result < k < 64 ==> !bit(word, k);
    ensures (1 << \result) <= word < 2 * (1 << \result); */
static inline uint32_t highest_one(uint64_t word);

/*@ assigns \nothing;
    ensures \result <= 64 && (\result == 64 <==> word == UINT64_MAX);
    ensures \result < 64 ==> !bit(word, \result);
    ensures \forall integer k; 0 <= k < \result ==> bit(word, k); */
static inline uint32_t trailing_ones(uint64_t word);

/*@ assigns \nothing;
    ensures \result == (a < b ? a : b); */
static inline uint32_t min32(uint32_t a, uint32_t b);

/*@ assigns \nothing;
    ensures \result == (a > b ? a : b); */
static inline uint32_t max32(uint32_t a, uint32_t b);

/* For the two powers that the exact placement uses. */
/*@ requires (power_of_two == 16 || power_of_two == 64) && value <= UINT32_MAX;
    assigns \nothing;
    ensures power_of_two == 16 ==> \result == (value + 15) / 16 * 16;
    ensures power_of_two == 64 ==> \result == (value + 63) / 64 * 64; */
static inline uint64_t round_up(uint64_t value, uint64_t power_of_two);

/* clang-format on */

#include "base/bits.h"

#endif
