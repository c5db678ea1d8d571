/* A configuration that is accepted describes a buddy, and bookkeeping that has room for it. */

/* clang-format off */

#define BUDDY_BYTES(geometry) (sizeof(struct buddy) + 8 * WORDS_OF(geometry) + NODES_OF(geometry))
#define OVER_RESERVED loop assigns i; loop variant 8 - i

/*@
logic integer page_words_for(integer capacity) =
    page_words(capacity, granule_log(capacity, PAGE_LOG));

predicate is_page_size(integer page) = 0 <= PAGE_LOG < 64 && page == 1 << PAGE_LOG;

axiomatic Room {
    predicate buddy_fits(struct geometry geometry, integer bytes) GEOMETRY(
        IS_GEOMETRY(geometry) && 0 < WORDS_OF(geometry) && 0 < NODES_OF(geometry) &&
        BUDDY_BYTES(geometry) <= bytes, \nothing);
}

predicate are_dimensions(struct dimensions sizes, struct geometry geometry) =
    0 < sizes.min_block && sizes.capacity <= PTRDIFF_MAX &&
    0 < sizes.capacity && sizes.capacity == times(geometry.units, sizes.min_block) &&
    sizes.max_block == times(geometry.root_units, sizes.min_block);

predicate has_room{L}(struct layout *layout) =
    sizeof(quadpool) <= layout->pages_at < layout->placement_at < layout->size <= PTRDIFF_MAX &&
    layout->pages_at + 8 * page_words_for(layout->dimensions.capacity) <= layout->placement_at &&
    buddy_fits(layout->geometry, layout->size - layout->placement_at) && !layout->geometry.tagged;

predicate is_layout{L}(struct layout *layout) =
    layout->placement == &quadpool_buddy_placement && layout->marks_at == 0 &&
    layout->owners_at == 0 && layout->caches.count == 0 &&
    are_dimensions(layout->dimensions, layout->geometry) && has_room(layout);

predicate is_papers_config{L}(struct quadpool_config *config) =
    \valid_read(config) && config->placement == QUADPOOL_BUDDY && config->parent == \null &&
    (config->flags & QUADPOOL_STEPWISE) != 0 && (config->flags & QUADPOOL_SCRUB) == 0 &&
    (config->flags & QUADPOOL_OWNED) == 0 && (config->flags & QUADPOOL_PARENT) == 0;

predicate is_power_of_four_or_huge(integer x) = 0 < x && (x > MAX_UNITS || x == scaled(1, order(x)));

axiomatic Divisors {
    predicate divides(integer m, integer x) PRODUCTS(x % m == 0, \nothing);
}

predicate are_complete(struct dimensions sizes) =
    \let root_units = quotient(sizes.max_block, sizes.min_block);
    0 < sizes.min_block && 0 < sizes.max_block && 0 < sizes.capacity <= PTRDIFF_MAX &&
    0 <= quotient(sizes.capacity, sizes.min_block) <= PTRDIFF_MAX &&
    divides(sizes.min_block, sizes.max_block) && divides(sizes.max_block, sizes.capacity) &&
    is_power_of_four_or_huge(root_units) && (root_units > MAX_UNITS || sizes.root_units == root_units);

axiomatic Roots {
    predicate has_whole_roots(struct geometry geometry) GEOMETRY(IS_GEOMETRY(geometry), \nothing);
}
*/

#ifdef QUOTIENT_LEMMAS
/*@
lemma divisor_restores: \forall integer m, x; 0 < m && 0 < x && divides(m, x) ==>
    x == times(quotient(x, m), m) && 0 < quotient(x, m);

lemma quotients_chain: \forall integer a, b, c; 0 < a && 0 < b && 0 < c && divides(a, b) && divides(b, c) ==>
    c == times(times(quotient(c, b), quotient(b, a)), a);

lemma quotient_undoes: \forall integer q, m, x; 0 <= q && 0 < m && x == times(q, m) ==> quotient(x, m) == q;

lemma factor_is_less: \forall integer q, m; 0 < q && 0 < m ==> m <= times(q, m);

lemma scaling_multiplies: \forall integer x, k; scaled(x, k) == times(x, scaled(1, k));
*/
#endif

#ifdef SIZE_LEMMAS
/*@
lemma units_make_roots: \forall integer a, b, c; 0 < a && 0 < b && 0 < c && divides(a, b) && divides(b, c) ==>
    \let units = quotient(c, a); \let root = quotient(b, a);
    0 < root <= units && units == times(quotient(units, root), root) && c == times(units, a) &&
    b == times(root, a);

lemma roots_are_whole: \forall struct geometry g;
    0 < g.units <= MAX_UNITS && is_power_of_four_or_huge(g.root_units) && g.root_units <= MAX_UNITS &&
    g.units == times(quotient(g.units, g.root_units), g.root_units) ==> has_whole_roots(g);
*/
#endif

#define FOR_COMPLETE_SIZES                                                                         \
    \forall struct dimensions sizes, struct geometry geometry; are_complete(sizes) &&              \
        geometry.units == quotient(sizes.capacity, sizes.min_block) <= MAX_UNITS &&                \
        geometry.root_units == sizes.root_units
#define UNCACHED (QUADPOOL_NO_CACHE | QUADPOOL_STEPWISE | QUADPOOL_OWNED)
#define NOT_PLAIN (QUADPOOL_OWNED | QUADPOOL_STEPWISE | QUADPOOL_SCRUB | QUADPOOL_PARENT)
#define STEPWISE_IS_AMONG(mask)                                                                    \
    \forall integer flags; (flags & QUADPOOL_STEPWISE) != 0 ==>                                    \
        bit(flags, 2) && bit(mask, 2) && bit(flags & mask, 2) && (flags & mask) != 0

#ifdef FLAG_LEMMAS
/*@
lemma mask_bits: \forall integer k; 2 <= k < 4 ==>
    (UNCACHED & (1 << k)) != 0 && (NOT_PLAIN & (1 << k)) != 0;
lemma bits_of_both: \forall integer a, b, k; bit(a, k) && bit(b, k) ==> bit(a & b, k);
lemma zero_has_no_bits: \forall integer k; !bit(0, k);
*/
#endif

/*@
lemma stepwise_is_uncached: STEPWISE_IS_AMONG(UNCACHED);
lemma stepwise_is_not_plain: STEPWISE_IS_AMONG(NOT_PLAIN);

lemma sizes_nest: FOR_COMPLETE_SIZES ==> has_whole_roots(geometry);
lemma sizes_multiply: FOR_COMPLETE_SIZES ==> are_dimensions(sizes, geometry);
*/

/*@ requires is_page_size(word);
    assigns \nothing;
    ensures \result == PAGE_LOG; */
static inline uint32_t highest_one(uint64_t word);

/*@ requires is_page_size(page) && 0 < capacity <= PTRDIFF_MAX;
    assigns \nothing;
    ensures \result == granule_log(capacity, PAGE_LOG) && \result < 64;
    ensures 0 < page_words_for(capacity) <= 8192; */
static unsigned granule_log_for(size_t capacity, size_t page);

/*@ requires is_page_size(page) && 0 < capacity <= PTRDIFF_MAX;
    assigns \nothing;
    ensures \result == 8 * page_words_for(capacity) && 0 < page_words_for(capacity) <= 8192; */
uint64_t quadpool_pages_size(size_t capacity, size_t page);

/*@ assigns \nothing;
    ensures \result ==> is_power_of_four_or_huge(value); */
static bool is_power_of_four(size_t value);

/*@ requires \valid(dimensions) && 0 < dimensions->min_block && 0 < dimensions->capacity <= PTRDIFF_MAX;
    assigns dimensions->root_units, dimensions->alignment;
    ensures \result == \null ==> are_complete(*dimensions); */
const char *quadpool_buddy_complete(struct dimensions *dimensions);

/*@ requires is_papers_config(config);
    assigns \nothing;
    ensures \result == \null ==> 0 < config->capacity <= PTRDIFF_MAX; */
static const char *option_error(const struct quadpool_config *config);

#define HAS_SIZES_OF_CONFIG(sizes)                                                                 \
    ((sizes)->capacity == config->capacity && (sizes)->max_block == config->max_block &&           \
     (sizes)->min_block == (config->min_block != 0 ? config->min_block : USUAL_MIN_BLOCK))

/*@ requires is_papers_config(config) && \valid(layout) && APART(layout, config);
    assigns layout->placement, layout->dimensions.capacity, layout->dimensions.min_block,
        layout->dimensions.max_block;
    ensures layout->placement == &quadpool_buddy_placement && HAS_SIZES_OF_CONFIG(&layout->dimensions); */
static void take_choices(const struct quadpool_config *config, struct layout *layout);

/*@ requires \valid(layout) && layout->size + size <= PTRDIFF_MAX;
    assigns layout->size;
    ensures \result == \old(layout->size) && \result + size <= layout->size < \result + size + CACHE_LINE; */
static uint64_t append(struct layout *layout, uint64_t size);

/*@ requires is_papers_config(config) && \valid(layout) && APART(layout, config);
    requires layout->placement == &quadpool_buddy_placement && layout->size == 0;
    requires layout->caches.count == 0 && layout->caches.size == 0;
    requires 0 < layout->dimensions.capacity <= PTRDIFF_MAX && has_whole_roots(layout->geometry);
    assigns layout->geometry.tagged, layout->pages_at, layout->placement_at, layout->caches_at,
        layout->size;
    ensures has_room(layout); */
static void place_parts(const struct quadpool_config *config, struct layout *layout);

#define MEMORY_FITS ((uintptr_t)config->memory <= UINT64_MAX - layout->dimensions.capacity)

/*@ requires \valid_read(config) && \valid_read(layout);
    assigns \nothing;
    ensures \result == \null ==> MEMORY_FITS; */
static const char *address_error(const struct quadpool_config *config, const struct layout *layout);

/*@ requires is_papers_config(config) && \valid(layout) && APART(layout, config);
    requires layout->size == 0 && layout->marks_at == 0 && layout->owners_at == 0;
    requires layout->caches.count == 0 && layout->caches.size == 0;
    assigns *layout;
    ensures lays_out: \result == \null ==> is_layout(layout);
    ensures fits: \result == \null ==> MEMORY_FITS;
    ensures as_asked: \result == \null ==> HAS_SIZES_OF_CONFIG(&layout->dimensions); */
const char *quadpool_lay_out(const struct quadpool_config *config, struct layout *layout);
