/* What the tree's answers say about holes. Each contract is a statement, and is proved. */

/* clang-format off */

/*@ ghost
/@ requires SOUND(exact) && offset < exact->tail;
   requires \forall integer u; offset <= u < offset / 64 * 64 + 64 ==> !IN_HOLE(u);
   requires LEAVES_BELOW(&exact->longest, offset / 64 + 1, word == TREE_NONE ? LEAF_COUNT(exact) : word, 1);
   requires word != TREE_NONE ==> offset / 64 < word < LEAF_COUNT(exact) && LEAF_OF(exact, word) > 0;
   assigns \nothing;
   ensures \forall integer u; IN_HOLE(u) && offset <= u ==> 64 * word <= u;
   ensures word != TREE_NONE ==> word < model_words && !IS_INNER(word) && exact->free[word] != 0;
   ensures word != TREE_NONE ==> SHOWS_HOLES(exact, word); @/
void next_leaf_has_next_hole(const struct exact *exact, uint32_t offset, uint32_t word)
{
    /@ assert !IN_HOLE(offset / 64 * 64 + 63); @/
    /@ assert \forall integer u; IN_HOLE(u) ==> hole_length(hole_start(u)) > 0; @/
    /@ assert all_shorter(offset / 64 + 1, word == TREE_NONE ? model_words : word, 1); @/
    /@ assert \forall integer u; IN_HOLE(u) && offset <= u ==> offset / 64 < hole_start(u) / 64; @/
    /@ assert word != TREE_NONE ==> word < model_words && !IS_INNER(word); @/
    /@ assert word != TREE_NONE ==> \exists integer s;
           IN_WORD(s, word) && hole_length(s) > 0 && bit(exact->free[word], s - 64 * word); @/
}

/@ requires SOUND(exact) && offset < exact->tail && !MARKED(offset, offset / 64);
   requires exact->free[offset / 64] == 0 ==>
       LEAVES_ZERO(&exact->longest, word == TREE_NONE ? 0 : word + 1, offset / 64);
   requires word != TREE_NONE ==> word < offset / 64 && LEAF_OF(exact, word) > 0;
   assigns \nothing;
   ensures IN_HOLE(offset) ==> word != TREE_NONE && hole_start(offset) <= 64 * word + 63;
   ensures word != TREE_NONE ==> !IS_INNER(word) &&
       ((exact->free[word] >> 63) != 0 <==> IN_HOLE(64 * word + 63)); @/
void last_leaf_has_last_hole(const struct exact *exact, uint32_t offset, uint32_t word)
{
    /@ assert hole_length(hole_start(offset)) == hole_end(offset) - hole_start(offset); @/
    /@ assert IN_HOLE(offset) ==> LEAF_OF(exact, hole_start(offset) / 64) > 0; @/
    /@ assert IN_HOLE(offset) ==> hole_start(offset) < offset / 64 * 64; @/
    if (word != TREE_NONE)
        top_bit_is_tested(exact->free[word]);
}
*/
