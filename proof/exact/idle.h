/* The bookkeeping that a trim may give back to the system. */

/* clang-format off */

#define FIRST_IDLE(start) ((start) / 64 + 2)
#define END_IDLE(end) (((end) - 1) / 64 - 1)
#define LISTS(part, type, array)                                                                   \
    ((part).start == (void *)&(array)[FIRST_IDLE(range.offset)] && (part).size ==                  \
     (END_IDLE(range.offset + range.units) - FIRST_IDLE(range.offset)) * sizeof(type))

/*@ requires \valid_read(SELF) && \valid(parts + (0 .. 3)) && \separated(SELF, parts + (0 .. 3));
    requires 0 < range.units && range.offset + range.units <= MAX_UNITS;
    assigns parts[0 .. 3];
    ensures count: \result == (FIRST_IDLE(range.offset) >= END_IDLE(range.offset + range.units) ? 0 :
        \old(IS_TAGGED(SELF)) ? 3 : 4);
    ensures free: \result > 0 ==> LISTS(parts[0], uint64_t, \old(SELF->free));
    ensures skips: \result > 0 ==> LISTS(parts[1], uint32_t, \old(SELF->skip));
    ensures leaves: \result > 0 ==> LISTS(parts[2], int32_t, \old(SELF->longest.level[0]));
    ensures starts: \result > 3 ==> LISTS(parts[3], uint64_t, \old(SELF->starts)); */
static size_t exact_idle_parts(const void *self, struct span range, struct part *parts);

/* While the range is free, these are zero whenever the invariant holds. */
/*@ ghost
/@ requires INVARIANT(exact) && 0 <= start < end && ALL_FREE(exact, start, end);
   requires FIRST_IDLE(start) <= word < END_IDLE(end);
   assigns \nothing;
   ensures within: 0 <= word < model_words;
   ensures free: exact->free[word] == 0;
   ensures skip: exact->skip[word] == 0;
   ensures leaf: LEAF_OF(exact, word) == 0;
   ensures starts: !IS_TAGGED(exact) ==> exact->starts[word] == 0; @/
void idle_words_are_zero(const struct exact *exact, long start, long end, long word)
{
    /@ assert IS_FREE(exact, start) && IS_FREE(exact, end - 1) && 0 <= word < model_words; @/
    /@ assert IN_HOLE(start) ==> !IS_FREE(exact, hole_end(start)); @/
    /@ assert exact->tail <= start || end <= hole_end(start); @/
    /@ assert IN_HOLE(start) ==> IS_INNER(word - 1) && IS_INNER(word) && IS_INNER(word + 1); @/
    /@ assert IN_HOLE(start) ==> gap_start(word) < word && word + 1 < gap_end(word); @/
    /@ assert !IN_HOLE(start) ==> !IS_INNER(word); @/
    /@ assert \forall integer u; IN_WORD(u, word) ==>
           !IN_BLOCK(u) && !MARKED(u, word) && hole_length(u) == 0; @/
    /@ assert lead(word) == 0; @/
    same_bits(exact->free[word], 0);
    if (exact->starts != NULL)
        same_bits(exact->starts[word], 0);
}
*/
