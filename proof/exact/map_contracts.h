/* The contracts of lib/placement/exact/map.h. */

/* clang-format off */

/*@ requires range.start <= range.end;
    assigns \nothing;
    ensures \result == range.end - range.start; */
static inline uint32_t length_of(struct range range);

/*@ assigns \nothing;
    ensures \result == offset / 64; */
static inline ptrdiff_t word_of(uint32_t offset);

/*@ requires -1 <= word < 0x4000000;
    assigns \nothing;
    ensures \result == (word < 0 ? 0x100000000 : 0) + 64 * word; */
static inline uint32_t start_of_word(ptrdiff_t word);

/*@ assigns \nothing;
    ensures \result == 1 << (offset % 64) && bit(\result, offset % 64);
    ensures HAS_BITS(\result, k == offset % 64); */
static inline uint64_t bit_of(uint32_t offset);

/*@ assigns \nothing;
    ensures HAS_BITS(\result, k >= offset % 64); */
static inline uint64_t bits_from(uint32_t offset);

/*@ assigns \nothing;
    ensures HAS_BITS(\result, offset % 64 == 0 || k < offset % 64); */
static inline uint64_t bits_before(uint32_t offset);

/*@ requires HAS_ARRAYS(exact) && MODEL_OK && 0 <= word < model_words;
    assigns \nothing;
    ensures \result == word + 1 + exact->skip[word + 1];
    ensures in_a_hole: exact->skip[word + 1] == skip_for(word + 1) && MARKED(64 * word + 63, word) ==>
        \result == gap_end(word + 1) && !IS_INNER(\result) && \result < model_words &&
        64 * \result <= hole_end(64 * word + 63); */
static inline ptrdiff_t word_after(const struct exact *exact, ptrdiff_t word);

/*@ requires MAPPED(exact) && (is_readable(word) || MARKED(64 * word, word));
    assigns \nothing;
    ensures -1 <= \result < word;
    ensures in_a_hole: IN_HOLE(64 * word) ==> \result == gap_start(word) - 1 &&
        !IS_INNER(\result) && hole_start(64 * word) <= 64 * \result + 64; */
static inline ptrdiff_t word_before(const struct exact *exact, ptrdiff_t word);

/*@ requires MAPPED(exact) && is_readable(word);
    assigns \nothing;
    ensures units: \forall integer u;
        has_unit(\result, word, u) <==> IN_WORD(u, word) && IN_HOLE(u) && 64 * word <= hole_start(u);
    ensures whole: whole_holes(\result, word); */
static inline uint64_t holes_starting_in(const struct exact *exact, ptrdiff_t word);

/*@ requires MAPPED(exact) && \valid(holes) && \separated(holes, &FREE_WORDS(exact));
    requires *holes != 0 && whole_holes(*holes, word);
    assigns *holes;
    ensures start: has_unit(\old(*holes), word, \result.start) && IN_WORD(\result.start, word);
    ensures lowest: \forall integer u; has_unit(\old(*holes), word, u) ==> \result.start <= u;
    ensures lowest: \forall integer k; bit(\old(*holes), k) ==> \result.start <= 64 * word + k;
    ensures hole: hole_start(\result.start) == \result.start < \result.end;
    ensures end: \result.end == \min(hole_end(\result.start), horizon(word));
    ensures rest: \forall integer u; has_unit(*holes, word, u) <==>
        has_unit(\old(*holes), word, u) && u >= hole_end(\result.start);
    ensures whole: whole_holes(*holes, word);
    ensures fewer: *holes < \old(*holes);
    PROBE */
static inline struct range next_hole(const struct exact *exact, ptrdiff_t word, uint64_t *holes);

/*@ requires MAPPED(exact) && whole_holes(holes, word);
    assigns \nothing;
    ensures reaches(word, \result);
    ensures \forall integer s; has_unit(holes, word, s) ==> SEEN(s, word) <= \result; */
static inline uint32_t longest_of(const struct exact *exact, ptrdiff_t word, uint64_t holes);

/*@ requires MAPPED(exact) && is_readable(word);
    assigns \nothing;
    ensures reaches(word, \result);
    ensures \forall integer s; IN_WORD(s, word) ==> SEEN(s, word) <= \result; */
static inline uint32_t longest_hole_in(const struct exact *exact, ptrdiff_t word);

/*@ requires MAPPED(exact) && all_joined && offset <= model_units && hole_start(offset) == offset;
    assigns \nothing;
    ensures \result.start == offset && \result.end == hole_end(offset); */
static inline struct range hole_at(const struct exact *exact, uint32_t offset);

/*@ requires MAPPED(exact) && TAIL_OK(exact) && STARTS_OK(exact) && TILED(exact);
    requires !IS_TAGGED(exact) && IS_BLOCK(start, block_end(start));
    assigns \nothing;
    ensures \result == block_end(start); */
static inline uint32_t end_of_block(const struct exact *exact, uint32_t start);
