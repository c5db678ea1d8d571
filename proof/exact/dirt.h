/* The invariant of the dirty bits, and of the list of their groups. */

/* clang-format off */

#define MOST_WORDS (MAX_UNITS / 64 + 1)

/*@ ghost
    long model_dirty[MOST_WORDS];
    // All groups of words, the dirty ones first, and the rank of each. So the list cannot overflow.
    long model_order[MOST_WORDS], model_ranks[MOST_WORDS]; */

#define GROUPS (model_words / 64 + 1)
#define DIRTY_WORDS(e) (e)->dirty[0 .. GROUPS - 1]
#define DIRTY_LIST(e) (e)->dirty_groups[0 .. \min(GROUPS, MOST_DIRTY_GROUPS) - 1]
#define HAS_DIRTY_ARRAYS(e)                                                                        \
    (\valid(&DIRTY_WORDS(e)) && \separated(&DIRTY_WORDS(e), &FREE_WORDS(e)) &&                     \
     \valid(&DIRTY_LIST(e)) && \separated(&DIRTY_LIST(e), e) && \separated(&DIRTY_LIST(e), &SKIPS(e)))

/*@
predicate is_order{L} =
    (\forall integer i; 0 <= i < GROUPS ==>
        0 <= model_order[i] < GROUPS && model_ranks[model_order[i]] == i) &&
    (\forall integer g; 0 <= g < GROUPS ==>
        0 <= model_ranks[g] < GROUPS && model_order[model_ranks[g]] == g);

predicate lists_groups{L}(uint32_t *groups, integer count) =
    count <= GROUPS && count <= MOST_DIRTY_GROUPS &&
    \forall integer i; 0 <= i < count ==> groups[i] == model_order[i];

// Just the groups of these ranks have dirty bits, but for one that is about to get its first.
predicate dirty_ranks{L}(uint64_t *dirty, integer from, integer end, integer added) =
    \forall integer g; 0 <= g < GROUPS ==>
        (dirty[g] != 0 || g == added <==> from <= model_ranks[g] < end);

predicate dirty_bits_agree{L}(uint64_t *dirty) =
    (\forall integer w; 0 <= w < model_words && model_dirty[w] != 0 ==> bit(dirty[w / 64], w % 64)) &&
    (\forall integer g, k; 0 <= g < GROUPS && k < 64 && bit(dirty[g], k) ==> 64 * g + k < model_words);

predicate none_dirty{L} = \forall integer w; 0 <= w < model_words ==> model_dirty[w] == 0;
*/

#define DIRT_BUT(e, added, CLAUSE)                                                                 \
    CLAUSE order: is_order;                                                                        \
    CLAUSE groups: lists_groups((e)->dirty_groups, (e)->dirty_count);                              \
    CLAUSE ranks: dirty_ranks((e)->dirty, 0, (e)->dirty_count, added);                             \
    CLAUSE dirty: dirty_bits_agree((e)->dirty)
#define DIRT(e, CLAUSE) DIRT_BUT(e, -1, CLAUSE)

/*@ ghost
/@ requires 1 <= model_words <= MOST_WORDS;
   assigns model_dirty[..], model_order[..], model_ranks[..];
   ensures is_order && none_dirty; @/
void model_clear_dirt(void)
{
    /@ loop invariant 0 <= n <= MOST_WORDS;
       loop invariant \forall integer i; 0 <= i < n ==>
           model_dirty[i] == 0 && model_order[i] == i && model_ranks[i] == i;
       loop assigns n, model_dirty[..], model_order[..], model_ranks[..];
       loop variant MOST_WORDS - n; @/
    for (long n = 0; n < MOST_WORDS; n++) {
        model_dirty[n] = 0;
        model_order[n] = model_ranks[n] = n;
    }
}

/@ requires 1 <= model_words <= MOST_WORDS && is_order;
   requires 0 <= group < GROUPS && 0 <= rank <= model_ranks[group];
   assigns model_order[..], model_ranks[..];
   ensures is_order && rank < GROUPS && model_order[rank] == group;
   ensures \forall integer i; 0 <= i < rank ==> model_order[i] == \old(model_order[i]);
   ensures \forall integer g; 0 <= g < GROUPS ==>
       (model_ranks[g] <= rank <==> \old(model_ranks[g]) < rank || g == group); @/
void model_rank(long group, long rank)
{
    const long other = model_order[rank], old_rank = model_ranks[group];

    model_order[old_rank] = other;
    model_ranks[other] = old_rank;
    model_order[rank] = group;
    model_ranks[group] = rank;
}
*/
