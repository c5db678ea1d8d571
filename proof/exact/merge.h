/* The model, the lemmas and the contracts of exact_release_many() and exact_merge(). */

/* clang-format off */

/* ---- Holes that wait for a merge -------------------------------------------------- */

/* For the start of a hole, the offset of the last block that was released into it. */
/*@ ghost long model_causes[POSITIONS]; */

/* How far merge_word() has come with its word. */
#define NO_WORD -1
#define BEGUN 0
#define MERGED_BELOW 1
#define MERGED_ABOVE 2

#define WAITING model_holes, model_gaps, model_causes[..], model_dirty[..]

/*@
// Only a hole that waits may be in pieces, be unknown to its leaf, or have stale leaves under it.
axiomatic Waiting {
    // The hole that starts at s has bits in a word that is dirty, or that is being merged.
    predicate waits{L}(integer s, integer word, integer stage) UP_TO_HOLES(
        (\let w = model_causes[s] / 64;
        s <= model_causes[s] < hole_end(s) && !IS_INNER(w) && (model_dirty[w] != 0 || (w == word &&
            (stage >= MERGED_BELOW ==> 64 * w <= s) &&
            (stage >= MERGED_ABOVE ==> hole_end(s) <= 64 * w + 64)))), WAITING);

    predicate nearly_joined{L}(integer word, integer stage) UP_TO_HOLES(
        (\forall integer u; is_joined(u) || waits(hole_start(u), word, stage)), WAITING);

    predicate nearly_longest{L}(integer w, integer length, integer word, integer stage) UP_TO_HOLES(
        (\forall integer s; IN_WORD(s, w) && hole_length(s) > 0 ==>
            hole_length(s) <= length || waits(s, word, stage)) &&
        (reaches(w, length) || (hole_start(64 * w) < 64 * w < hole_end(64 * w) && !IS_INNER(w) &&
            waits(hole_start(64 * w), word, stage))), WAITING);
}

predicate leaves_nearly_agree{L}(int32_t *leaves, integer count, integer word, integer stage) =
    \forall integer w; 0 <= w < count ==> nearly_longest(w, leaves[w], word, stage);

predicate is_free{L}(integer tail, integer u) = IN_HOLE(u) || tail <= u < model_units;
*/

#define HAS_TAGGED_MAP(e)                                                                          \
    (HAS_ARRAYS(e) && \valid(&LEAVES(e)) && model_words <= LEAF_COUNT(e) && IS_TAGGED(e) &&        \
     (e)->units == model_units && blocks_end_by(0))

#define LEAVES_NEARLY_AGREE(e, word, stage)                                                        \
    leaves_nearly_agree((e)->longest.level[0], LEAF_COUNT(e), word, stage)
#define NEARLY(e, word, stage) (nearly_joined(word, stage) && LEAVES_NEARLY_AGREE(e, word, stage))

/* What holds in place of the invariant, from a release of many blocks until the next merge. */
#define UNMERGED_AT(e, word, stage, CLAUSE)                                                        \
    CLAUSE model: MODEL_OK;                                                                        \
    CLAUSE bits: bits_agree((e)->free);                                                            \
    CLAUSE skips: skips_agree((e)->skip);                                                          \
    CLAUSE tree: TREE_SOUND(&(e)->longest);                                                        \
    CLAUSE tail: (e)->tail <= model_units && holes_end_before((e)->tail + 1);                      \
    CLAUSE joined: nearly_joined(word, stage);                                                     \
    CLAUSE leaves: LEAVES_NEARLY_AGREE(e, word, stage)
#define UNMERGED(e, CLAUSE) UNMERGED_AT(e, NO_WORD, BEGUN, CLAUSE)
#define SAME_FREE(e) (\forall integer u; is_free((e)->tail, u) <==> \at(is_free((e)->tail, u), Pre))

/* ---- Lemmas ----------------------------------------------------------------------- */

#define MARKS_TOP(word) MARKED(64 * (word) + 63, word)
#define IS_ENTERED(word) (MARKED(64 * (word), word) && IN_HOLE(64 * (word) - 1))
#define IS_LEFT(word) (MARKS_TOP(word) && IN_HOLE(64 * (word) + 64))

/* What merge_around() and flip() ensure, under names from which the solvers find the lemmas. */
/*@
predicate merges{Old, New}(int32_t *leaves, integer count, integer word, integer stage) =
    \let unit = 64 * word + (stage == MERGED_BELOW ? 0 : 63);
    \let start = hole_start{Old}(unit); \let end = hole_end{Old}(unit);
    holes_ok{Old} && holes_ok{New} && start <= unit < end && MERGED_BELOW <= stage <= MERGED_ABOVE &&
    nearly_joined{Old}(word, stage - 1) && leaves_nearly_agree{Old}(leaves, count, word, stage - 1) &&
    (\forall integer s; \at(model_causes[s], New) == \at(model_causes[s], Old)) &&
    (\forall integer w; \at(model_dirty[w], New) == \at(model_dirty[w], Old)) &&
    (\forall integer p; (start <= p <= end && hole_start{New}(p) == p == hole_end{New}(p)) ||
        (hole_start{New}(p) == hole_start{Old}(p) && hole_end{New}(p) == hole_end{Old}(p))) &&
    (\forall integer w; INSIDE(w, start, end) || (gap_end{New}(w) > w <==> gap_end{Old}(w) > w)) &&
    (\forall integer u; is_joined{Old}(u) || start <= u < end ==> is_joined{New}(u)) &&
    (\forall integer s, w; 0 <= w < count && IN_WORD(s, w) && is_joined{New}(s) &&
        (s == start || \at(hole_length(s) <= leaves[w], Old)) ==> \at(hole_length(s) <= leaves[w], New)) &&
    (\forall integer w; 0 <= w < count && (start < 64 * w < end || \at(reaches(w, leaves[w]), Old)) ==>
        \at(reaches(w, leaves[w]), New));

predicate marks{Old, New}(integer start, integer end) =
    \let first = hole_start{Old}(start); \let last = hole_end{Old}(end);
    holes_ok{Old} && holes_ok{New} && start < end && \at(!IS_INNER(start / 64), New) &&
    (\forall integer u; start <= u < end ==> hole_end{Old}(u) <= u) &&
    hole_made{Old, New}(first, last) && inner_words_made{Old, New}(start, end) &&
    (\forall integer u; is_joined{Old}(u) ==> is_joined{New}(u) || first <= u < last) &&
    (\forall integer w, n; reaches{Old}(w, n) ==>
        reaches{New}(w, n) || (first < 64 * w < last && gap_end{New}(w) <= w)) &&
    (\forall integer s; \at(model_causes[s], New) == (s == first ? start : \at(model_causes[s], Old))) &&
    (\forall integer w; \at(model_dirty[w], New) == (w == start / 64 ? 1 : \at(model_dirty[w], Old)));
*/

#if LAYER == LAYER_BATCHES || (LAYER == LAYER_WORDS && defined ALL_LEMMAS)
#ifdef ALL_LEMMAS
/*@
lemma others_wait_for_a_merge{Old, New}: \forall int32_t *leaves, integer count, word, stage;
    merges{Old, New}(leaves, count, word, stage) ==> \forall integer s; waits{Old}(s, word, stage - 1) ==>
    waits{New}(s, word, stage) ||
    hole_start{Old}(s) == hole_start{Old}(64 * word + (stage == MERGED_BELOW ? 0 : 63));
lemma others_wait_for_a_mark{Old, New}: \forall integer start, end; marks{Old, New}(start, end) ==>
    waits{New}(hole_start{Old}(start), NO_WORD, BEGUN) && \forall integer s;
    waits{Old}(s, NO_WORD, BEGUN) ==> waits{New}(s, NO_WORD, BEGUN) ||
    hole_start{Old}(start) <= s <= hole_end{Old}(end);
*/
#endif

/*@
lemma merging_joins{Old, New}: \forall int32_t *leaves, integer count, word, stage;
    merges{Old, New}(leaves, count, word, stage) ==> nearly_joined{New}(word, stage);
lemma merging_mends_leaves{Old, New}: \forall int32_t *leaves, integer count, word, stage;
    merges{Old, New}(leaves, count, word, stage) ==> leaves_nearly_agree{New}(leaves, count, word, stage);
lemma marking_keeps_joined{Old, New}: \forall integer start, end; marks{Old, New}(start, end) &&
    nearly_joined{Old}(NO_WORD, BEGUN) ==> nearly_joined{New}(NO_WORD, BEGUN);
lemma marking_keeps_leaves{Old, New}: \forall integer start, end; marks{Old, New}(start, end) ==>
    \forall integer w, n;
    nearly_longest{Old}(w, n, NO_WORD, BEGUN) ==> nearly_longest{New}(w, n, NO_WORD, BEGUN);
*/
#endif

/*@ ghost
/@ requires MAPPED(exact) && blocks_end_by(0) && 0 <= word < model_words;
   assigns \nothing;
   ensures exact->free[word] == 0 ==> \forall integer u; IN_WORD(u, word) ==> !MARKED(u, word);
   ensures exact->free[word] != 0 ==> is_readable(word);
   ensures (exact->free[word] >> 63) != 0 <==> MARKS_TOP(word);
   ensures MARKS_TOP(word) ==>
       ((exact->free[gap_end(word + 1)] & 1) != 0 <==> IN_HOLE(64 * word + 64));
   ensures bit(exact->free[word], 0) <==> MARKED(64 * word, word);
   ensures MARKED(64 * word, word) ==>
       (bit(exact->free[gap_start(word) - 1], 63) <==> IN_HOLE(64 * word - 1)); @/
void edges_show_holes(const struct exact *exact, long word)
{
    top_bit_is_tested(exact->free[word]);
    edge_bits_are_tested();
    /@ assert SHOWS_HOLES(exact, word); @/
    /@ assert !IN_BLOCK(64 * word - 64) && lead(word - 1) == 0; @/
    /@ assert MARKS_TOP(word) ==> \let next = gap_end(word + 1);
           !IS_INNER(next) && word < next < model_words && (IN_HOLE(64 * next) <==> IN_HOLE(64 * word + 64)); @/
    /@ assert MARKED(64 * word, word) ==> \let last = gap_start(word) - 1;
           !IS_INNER(last) && -1 <= last < word && (IN_HOLE(64 * last + 63) <==> IN_HOLE(64 * word - 1)); @/
}

/@ requires HAS_TAGGED_MAP(exact) && SOUND(exact);
   assigns \nothing;
   UNMERGED(exact, ensures); @/
void sound_is_unmerged(const struct exact *exact)
{
}

/@ requires HAS_TAGGED_MAP(exact) && none_dirty;
   UNMERGED(exact, requires);
   assigns \nothing;
   ensures joined: all_joined;
   ensures leaves: LEAVES_AGREE(exact); @/
void none_waits(const struct exact *exact)
{
    /@ assert \forall integer s; !waits(s, NO_WORD, BEGUN); @/
}

/@ requires MAPPED(exact) && exact->tail <= model_units && holes_end_before(exact->tail + 1);
   assigns \nothing;
   ensures \let u = exact->tail - 1; IN_HOLE(u) ? !IS_INNER(u / 64) : holes_end_before(exact->tail);
   ensures \let u = exact->tail - 1; IN_HOLE(u) ==> hole_end(u) == exact->tail &&
       \forall integer v; IN_HOLE(v) ==> hole_end(v) < hole_start(u) || hole_start(u) <= v <= u;
   ensures \let u = exact->tail - 1; u >= 0 ==> (bit(exact->free[u / 64], u % 64) <==> IN_HOLE(u)); @/
void last_bit_shows_hole(const struct exact *exact)
{
}

/@ requires HAS_TAGGED_MAP(exact) && 0 <= word < model_words;
   UNMERGED(exact, requires);
   assigns model_dirty[word];
   ensures model_dirty[word] == 0;
   UNMERGED_AT(exact, word, BEGUN, ensures); @/
void model_clean(const struct exact *exact, long word)
{
    model_dirty[word] = 0;
}

/@ requires HAS_TAGGED_MAP(exact) && 0 <= word < model_words && BEGUN <= stage <= MERGED_ABOVE;
   UNMERGED_AT(exact, word, stage, requires);
   assigns \nothing;
   ensures inner: \forall integer w; 0 <= w < LEAF_COUNT(exact) && IS_INNER(w) ==> LEAF_OF(exact, w) == 0;
   ensures below: stage == BEGUN && !IS_ENTERED(word) ==> NEARLY(exact, word, MERGED_BELOW);
   ensures above: stage == MERGED_BELOW && !IS_LEFT(word) ==> NEARLY(exact, word, MERGED_ABOVE);
   ensures empty: (\forall integer u; IN_WORD(u, word) ==> !MARKED(u, word)) ==>
       NEARLY(exact, NO_WORD, BEGUN); @/
void nothing_to_merge(const struct exact *exact, long word, long stage)
{
    /@ assert stage == BEGUN && !IS_ENTERED(word) ==>
           \forall integer s; waits(s, word, stage) && hole_start(s) == s ==> waits(s, word, MERGED_BELOW); @/
    /@ assert stage == MERGED_BELOW && !IS_LEFT(word) ==>
           \forall integer s; waits(s, word, stage) && hole_start(s) == s ==> waits(s, word, MERGED_ABOVE); @/
    /@ assert \forall integer s; waits(s, word, stage) ==> waits(s, NO_WORD, BEGUN) ||
           (IN_WORD(model_causes[s], word) && MARKED(model_causes[s], word)); @/
}

/@ requires HAS_TAGGED_MAP(exact) && 0 <= word < model_words;
   requires IS_LEFT(word) ==> hole_end(64 * word + 63) < model_units;
   UNMERGED_AT(exact, word, MERGED_ABOVE, requires);
   assigns \nothing;
   ensures fits: \forall integer longest; reaches(word, longest) ==> longest <= INT32_MAX;
   ensures joined: nearly_joined(NO_WORD, BEGUN);
   ensures others: \forall integer w; 0 <= w < LEAF_COUNT(exact) && w != word ==>
       nearly_longest(w, LEAF_OF(exact, w), NO_WORD, BEGUN);
   ensures raised: \forall integer longest; reaches(word, longest) &&
       (\forall integer s; IN_WORD(s, word) ==> SEEN(s, word) <= longest) ==>
       nearly_longest(word, \max(longest, LEAF_OF(exact, word)), NO_WORD, BEGUN); @/
void only_a_leaf_is_left(const struct exact *exact, long word)
{
    /@ assert word == 0 && hole_end(0) == MAX_UNITS ==> IS_LEFT(word) && hole_end(63) == MAX_UNITS; @/
    /@ assert \forall integer s; waits(s, word, MERGED_ABOVE) ==> waits(s, NO_WORD, BEGUN) ||
           (IN_WORD(s, word) && hole_end(s) <= 64 * word + 64); @/
    /@ assert \forall integer s; IN_WORD(s, word) && hole_end(s) <= 64 * word + 64 ==>
           is_joined(s) && hole_end(s) <= horizon(word); @/
}
*/

/* ---- Contracts -------------------------------------------------------------------- */

#define BEGIN_MERGING(e, word)                                                                     \
    model_clean(e, word);                                                                          \
    begun: edge_bits_are_tested(); edges_show_holes(e, word); nothing_to_merge(e, word, BEGUN)
#define HAS_MERGED(e, word, stage, Old, crossed)                                                   \
    CLAIMS(\at(crossed, Old) ==> merges{Old, Here}((e)->longest.level[0], LEAF_COUNT(e), word, stage); \
        ALSO SAME_FREE(e); UNMERGED_AT(e, word, stage, ALSO))                                      \
    edges_show_holes(e, word); nothing_to_merge(e, word, stage)
#define HAS_MERGED_BELOW(e, word)                                                                  \
    HAS_MERGED(e, word, MERGED_BELOW, begun, IS_ENTERED(word)); below: (void)0
#define HAS_MERGED_ABOVE(e, word)                                                                  \
    HAS_MERGED(e, word, MERGED_ABOVE, below, IS_LEFT(word)); only_a_leaf_is_left(e, word)

/*@ requires HAS_TAGGED_MAP(exact) && 0 <= word < model_words;
    UNMERGED(exact, requires);
    assigns HOLE_STATE(exact), model_dirty[word];
    UNMERGED(exact, ensures);
    ensures clean: model_dirty[word] == 0;
    ensures same: SAME_FREE(exact); */
static void merge_word(struct exact *exact, ptrdiff_t word);

#define MERGING(e, i)                                                                              \
    (i) <= (e)->dirty_count AND SAME_FREE(e)                                                       \
    AND dirty_ranks((e)->dirty, i, (e)->dirty_count, -1) AND dirty_bits_agree((e)->dirty);         \
    UNMERGED(e, loop invariant);                                                                   \
    loop assigns i, HOLE_STATE(e), DIRTY_WORDS(e), model_dirty[..];                                \
    loop variant (e)->dirty_count - (i)
#define MERGING_GROUP(e, group, words)                                                             \
    SAME_FREE(e)                                                                                   \
    AND (\forall integer k; k < 64 && bit(words, k) ==> 64 * (group) + k < model_words)            \
    AND (\forall integer w; 0 <= w < model_words && model_dirty[w] != 0 ==>                        \
        \at(model_dirty[w], LoopEntry) != 0 && (w / 64 == (group) ==> bit(words, w % 64)));        \
    UNMERGED(e, loop invariant);                                                                   \
    loop assigns words, HOLE_STATE(e), model_dirty[..];                                            \
    loop variant words

#define ALL_CLEAN(e) (\forall integer g; 0 <= g < GROUPS ==> (e)->dirty[g] == 0)
#define ONLY_THE_TAIL_IS_LEFT(e)                                                                   \
    none_waits(e); last_bit_shows_hole(e); CLAIMS(ALL_CLEAN(e); ALSO none_dirty) merged: (void)0
#define HAS_MERGED_THE_TAIL(e)                                                                     \
    CLAIMS(ALL_CLEAN(e);                                                                           \
        ALSO (e)->tail == \at(IN_HOLE((e)->tail - 1) ? hole_start((e)->tail - 1) : (e)->tail, merged); \
        ALSO \forall integer u; IN_HOLE(u) ==> \at(IN_HOLE(u), merged) &&                          \
            hole_end(u) == \at(hole_end(u), merged) && u < (e)->tail;                              \
        ALSO holes_end_before((e)->tail); ALSO blocks_end_by((e)->tail))                           \
    (void)0

#define MERGE_STATE(e) HOLE_STATE(e), DIRTY_WORDS(e), (e)->dirty_count, model_dirty[..]

/*@ requires HAS_TAGGED_MAP(SELF) && HAS_DIRTY_ARRAYS(SELF);
    UNMERGED(SELF, requires);
    DIRT(SELF, requires);
    assigns MERGE_STATE(SELF);
    KEEPS_INVARIANT(SELF);
    DIRT(SELF, ensures);
    ensures clean: SELF->dirty_count == 0;
    ensures same: SAME_FREE(SELF);
    PROBE */
static void exact_merge(void *self);

#define RELEASE_STATE(e) MERGE_STATE(e), DIRTY_LIST(e), model_order[..], model_ranks[..]

/*@ requires HAS_TAGGED_MAP(exact) && HAS_DIRTY_ARRAYS(exact);
    requires group < GROUPS && exact->dirty[group] == 0;
    UNMERGED(exact, requires);
    DIRT(exact, requires);
    assigns RELEASE_STATE(exact);
    UNMERGED(exact, ensures);
    DIRT_BUT(exact, group, ensures);
    ensures same: SAME_FREE(exact); */
static void add_dirty_group(struct exact *exact, uint32_t group);

/*@
predicate in_blocks{L}(uint32_t *offsets, integer count, integer units, integer u) =
    \exists integer i; 0 <= i < count && 0 <= u - offsets[i] < units;
*/

/*@ ghost
/@ requires MODEL_OK && blocks_end_by(0) && 0 <= start < end <= model_units;
   requires \forall integer u; start <= u < end ==> !is_free(tail, u);
   assigns \nothing;
   ensures CAN_MARK(start, end) && end <= tail && !IS_INNER(start / 64); @/
void allocated_can_be_marked(long tail, long start, long end)
{
    /@ assert \forall integer u; IN_HOLE(u) ==> is_free(tail, u); @/
    /@ assert !is_free(tail, end - 1) && !is_free(tail, start) && hole_start(start) <= start; @/
}

/@ requires MODEL_OK && CAN_MARK(start, end) && start / 64 == (end - 1) / 64;
   requires HAS_BITS(mask, start % 64 <= k < start % 64 + (end - start));
   assigns model_holes, model_gaps;
   FLIPS(start, end, 1);
   ensures bits: \forall integer old, new; \old(free_bits(old, start / 64)) &&
       HAS_BITS(new, bit(old, k) || bit(mask, k)) ==> free_bits(new, start / 64);
   ensures others: \forall integer bits, w; w != start / 64 && \old(free_bits(bits, w)) ==> free_bits(bits, w);
   ensures skips: \forall integer w; skip_for(w) == \old(skip_for(w)); @/
void model_mark_in_word(long start, long end, uint64_t mask)
{
    /@ assert !IN_HOLE(start) && hole_start(start) <= start; @/
    /@ assert !IS_INNER(start / 64); @/
    model_flip(start, end, 1);
}

/@ requires holes_ok && IN_HOLE(unit);
   assigns model_causes[hole_start(unit)], model_dirty[unit / 64];
   ensures model_causes[hole_start(unit)] == unit && model_dirty[unit / 64] == 1; @/
void model_wait(long unit)
{
    model_causes[get_hole_start(unit)] = unit;
    model_dirty[unit / 64] = 1;
}
*/

/*@ requires HAS_TAGGED_MAP(exact) && HAS_DIRTY_ARRAYS(exact) && dirty == exact->dirty;
    requires word < model_words;
    UNMERGED(exact, requires);
    DIRT(exact, requires);
    assigns RELEASE_STATE(exact);
    UNMERGED(exact, ensures);
    DIRT(exact, ensures);
    ensures marked: bit(dirty[word / 64], word % 64);
    ensures same: SAME_FREE(exact); */
static inline void mark_dirty(struct exact *exact, uint64_t *dirty, size_t word);

#define HAS_MARKED(e, offset, units)                                                               \
    model_wait(offset);                                                                            \
    CLAIMS(marks{Pre, Here}(offset, (offset) + (units));                                           \
        ALSO \forall integer g; 0 <= g < GROUPS ==> (e)->dirty[g] == \at((e)->dirty[g], Pre))      \
    (void)0

/*@ requires HAS_TAGGED_MAP(exact) && HAS_DIRTY_ARRAYS(exact) && free == exact->free;
    requires units > 0 && offset + units <= model_units;
    requires allocated: \forall integer u; offset <= u < offset + units ==> !is_free(exact->tail, u);
    requires mask: units <= 64 ==> HAS_BITS(bits, k < units);
    requires marked: bit(exact->dirty[offset / 64 / 64], offset / 64 % 64);
    UNMERGED(exact, requires);
    DIRT(exact, requires);
    assigns FREE_WORDS(exact), SKIPS(exact), model_holes, model_gaps, model_causes[..], model_dirty[..];
    UNMERGED(exact, ensures);
    DIRT(exact, ensures);
    ensures frees: \forall integer u;
        is_free(exact->tail, u) <==> \old(is_free(exact->tail, u)) || offset <= u < offset + units; */
static inline void mark_free(struct exact *exact, uint64_t *free, size_t offset, uint32_t units,
                             uint64_t bits);

#define NEXT_BLOCK(offset)                                                                         \
    CLAIMS(\let i = done; (offset) == \at(offsets[i], Pre);                                        \
        ALSO \forall integer u; in_blocks{Pre}(GIVEN, done + 1, units, u) <==>                     \
            in_blocks{Pre}(GIVEN, done, units, u) || 0 <= u - (offset) < units;                    \
        ALSO \forall integer u; 0 <= u - (offset) < units ==> !is_free(SELF->tail, u))             \
    done++
#define GIVEN \at(offsets, Pre)
#define RELEASES(e, count)                                                                         \
    (\forall integer u; is_free((e)->tail, u) <==>                                                 \
        \at(is_free((e)->tail, u), Pre) || in_blocks{Pre}(GIVEN, count, units, u))
#define RELEASING(e)                                                                               \
    0 <= done <= count && offsets == GIVEN + done                                                  \
    AND RELEASES(e, done);                                                                         \
    UNMERGED(e, loop invariant);                                                                   \
    DIRT(e, loop invariant);                                                                       \
    loop assigns offsets, done, RELEASE_STATE(e), model_causes[..];                                \
    loop variant count - done

/*@ requires HAS_TAGGED_MAP(SELF) && HAS_DIRTY_ARRAYS(SELF);
    UNMERGED(SELF, requires);
    DIRT(SELF, requires);
    requires \valid_read(offsets + (0 .. count - 1)) && \separated(offsets + (0 .. count - 1), SELF) &&
        \separated(offsets + (0 .. count - 1), &SKIPS(SELF)) &&
        \separated(offsets + (0 .. count - 1), &DIRTY_LIST(SELF));
    requires units > 0 && \forall integer i; 0 <= i < count ==> offsets[i] + units <= model_units;
    requires allocated: \forall integer i, u;
        0 <= i < count && 0 <= u - offsets[i] < units ==> !is_free(SELF->tail, u);
    requires disjoint: \forall integer i, j; 0 <= i < j < count ==>
        offsets[i] + units <= offsets[j] || offsets[j] + units <= offsets[i];
    assigns RELEASE_STATE(SELF), model_causes[..];
    UNMERGED(SELF, ensures);
    DIRT(SELF, ensures);
    ensures frees: RELEASES(SELF, count);
    PROBE */
static void exact_release_many(void *self, uint32_t units, uint32_t count, const uint32_t *offsets);
