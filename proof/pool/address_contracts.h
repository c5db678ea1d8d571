/* The arithmetic on sizes, addresses and pages. */

/* clang-format off */

#define SPAN_FITS(offset, units, unit)                                                             \
    (0 < (unit) && 0 <= times(offset, unit) && 0 < times(units, unit) &&                           \
     times(offset, unit) + times(units, unit) <= CAPACITY)

/*@
lemma span_fits: \forall integer offset, units;
    addresses_are_sound && lies_in_pool(offset, units) ==> SPAN_FITS(offset, units, MIN_BLOCK);

lemma offset_is_unique: \forall void *address, integer a, b;
    addresses_are_sound && lies_at(address, a) && lies_at(address, b) ==> a == b;
*/

#ifdef ADDRESS_LEMMAS
#define IS_OFFSET (addresses_are_sound && lies_in_pool(OFFSET, 1))

/*@
lemma blocks_fit: addresses_are_sound && 0 < ROOT_UNITS <= POOL_UNITS ==>
    MIN_BLOCK <= MAX_BLOCK <= CAPACITY;

lemma size_fits: \forall integer size; addresses_are_sound && size <= MAX_BLOCK && 0 < ROOT_UNITS ==>
    1 <= units_for(size) <= ROOT_UNITS && size <= times(units_for(size), MIN_BLOCK);

lemma block_factors: addresses_are_sound ==> 0 < (MIN_BLOCK >> SHIFT) <= MIN_BLOCK &&
    0 < (1 << SHIFT) <= MIN_BLOCK && MIN_BLOCK == times(MIN_BLOCK >> SHIFT, 1 << SHIFT) &&
    0 <= times(ODD_INVERSE, MIN_BLOCK >> SHIFT);

lemma shifted_offset_fits: IS_OFFSET ==> 0 <= (OFFSET << SHIFT) < CAPACITY;

lemma distance_regroups: addresses_are_sound ==> times(times(OFFSET, MIN_BLOCK), ODD_INVERSE) ==
    times(OFFSET << SHIFT, times(ODD_INVERSE, MIN_BLOCK >> SHIFT));

lemma distance_divides: IS_OFFSET ==>
    (uint64_t)times(times(OFFSET, MIN_BLOCK), ODD_INVERSE) == OFFSET << SHIFT;

lemma address_divides: \forall void *address; IS_OFFSET && lies_at(address, OFFSET) ==>
    (uint64_t)times((uint64_t)((uintptr_t)address + MINUS_MEMORY), ODD_INVERSE) == OFFSET << SHIFT;

lemma power_has_no_odd_part: addresses_are_sound && ODD_INVERSE == 1 && MIN_BLOCK <= CAPACITY ==>
    MIN_BLOCK == 1 << SHIFT;

lemma size_shifts: \forall integer size; addresses_are_sound && MIN_BLOCK == 1 << SHIFT ==>
    units_for(size) == (\max(size, 1) + MIN_BLOCK - 1) >> SHIFT;
*/
#endif

#ifdef MASK_LEMMAS
/*@
lemma negated_count: 0 <= SHIFT < 64 ==> ((uint32_t)-SHIFT & 63) == (SHIFT == 0 ? 0 : 64 - SHIFT);
lemma flipped_count: \forall integer k; 0 <= k < 64 ==> (63 ^ k) == 63 - k;
*/
#endif

/* They follow from the settings. Spelled out, they are substituted into products. */
#define HAS_ITS_SIZES                                                                              \
    (IS_SET_UP && POOL->min_block == MIN_BLOCK && POOL->odd_inverse == ODD_INVERSE &&              \
     POOL->shift == SHIFT && POOL->minus_memory == MINUS_MEMORY)

/*@ requires pool == POOL && HAS_ITS_SIZES && lies_in_pool(offset, 1);
    assigns \nothing;
    ensures lies_at(\result, offset) && \result != \null; */
static inline char *address_of(const quadpool *pool, size_t offset);

/*@ requires count == SHIFT && 0 <= SHIFT < 64 && 0 <= OFFSET && word == OFFSET << SHIFT;
    assigns \nothing;
    ensures \result == OFFSET; */
static inline uintptr_t rotate_right(uintptr_t word, unsigned count);

/*@ requires pool == POOL && HAS_ITS_SIZES && lies_in_pool(OFFSET, 1) && lies_at(address, OFFSET);
    assigns \nothing;
    ensures \result == OFFSET; */
static inline size_t offset_of(const quadpool *pool, const void *address);

#define ROUNDED_UP quotient(size + pool->min_block - 1, pool->min_block)

/*@ requires \valid_read(pool) && 0 < pool->min_block && pool->shift < 64;
    requires size + pool->min_block <= UINT64_MAX && 0 <= ROUNDED_UP <= UINT32_MAX;
    requires pool->odd_inverse == 1 ==> ROUNDED_UP == (size + pool->min_block - 1) >> pool->shift;
    assigns \nothing;
    ensures \result == ROUNDED_UP; */
static inline uint32_t units_of(const quadpool *pool, size_t size);

/*@ requires fits_a_root: pool == POOL && IS_SET_UP && size <= MAX_BLOCK && is_length_for(size);
    assigns \nothing;
    ensures \result == UNITS && is_length; */
static inline uint32_t block_units(const quadpool *pool, size_t size);

/*@ requires pages == PAGES && IS_SET_UP && may_write && end <= CAPACITY;
    assigns \nothing; */
size_t quadpool_pages_find(const struct pages *pages, size_t start, size_t end, bool used);

/*@ requires pages == PAGES && IS_SET_UP && may_write && pages->unit == MIN_BLOCK;
    requires lies_in_pool(block.offset, block.units) && SPAN_FITS(block.offset, block.units, MIN_BLOCK);
    assigns PAGES_STORE; */
void quadpool_pages_mark(struct pages *pages, struct span block);
