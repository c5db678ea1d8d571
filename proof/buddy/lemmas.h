/* Lemmas, all of them proved. Those that need induction are ghost functions: the contract is the
 * statement, and the loop is the induction. */

/* clang-format off */

/* A lemma slows the goals that have no use for it, so each layer sees only its own. */
#if LAYER == LAYER_BITS
/*@
lemma all_ones: \forall integer k; 0 <= k < 64 ==> (UINT64_MAX & (1 << k)) != 0;
lemma no_bits: \forall integer k; !bit(0, k);
lemma bit_or: \forall integer a, b, k; bit(a | b, k) <==> bit(a, k) || bit(b, k);
lemma bit_and_not: \forall integer a, b, k; k < 64 ==>
    (bit(a & (uint64_t)~b, k) <==> bit(a, k) && !bit(b, k));
lemma bit_shifted: \forall integer a, n, k; 0 <= n && k < 64 ==>
    (bit((uint64_t)(a << n), k) <==> bit(a, k - n));
*/
#endif

#if LAYER == LAYER_LIST || defined ALL_LEMMAS
/*@ lemma set_in_word{L}: \forall uint64_t *words, integer p;
        is_set(words, p) ==> words[p / 64] != 0; */
#endif

#if LAYER == LAYER_CALLS || defined ALL_LEMMAS
/*@ lemma powers: \forall integer k; 0 <= k <= 33 ==> (1 << k) == scaled(1 + k % 2, k / 2);
    lemma wide_powers: \forall integer k; 33 < k < 64 ==> (1 << k) > 0x200000000; */
#endif

#define SHIFTED(b, node, l) (((b)->first[(l) + 1] - 1 - (node)) << (2 * ((b)->depth - (l))))

/*@ ghost
/@ requires x >= 0;
   assigns \nothing;
   ensures (x << (n + 2)) == 4 * (x << n); @/
void two_more_left(uint32_t x, uint32_t n)
{
    /@ assert (x << (n + 1)) == ((x << n) << 1) == 2 * (x << n); @/
    /@ assert (x << (n + 2)) == ((x << (n + 1)) << 1); @/
}

/@ requires (x >> n) >= 0;
   assigns \nothing;
   ensures (x >> (n + 2)) == (x >> n) / 4; @/
void two_more_right(uint32_t x, uint32_t n)
{
    /@ assert (x >> (n + 1)) == ((x >> n) >> 1) == (x >> n) / 2; @/
    /@ assert (x >> (n + 2)) == ((x >> (n + 1)) >> 1) == (x >> (n + 1)) / 2; @/
}

/@ requires \valid_read(buddy) && SIZED(buddy) && LEVELS(buddy);
   requires offset < buddy->geometry.units && level <= buddy->depth;
   assigns \nothing;
   ensures IN_LEVEL(buddy, NODE_AT(buddy, offset, level), level);
   ensures NODE_AT(buddy, offset, level) ==
       buddy->first[level + 1] - 1 - (offset >> (2 * (buddy->depth - level))); @/
void shift_finds_ancestor(const struct buddy *buddy, uint32_t offset, uint32_t level)
{
    /@ loop invariant level <= l && IN_LEVEL(buddy, NODE_AT(buddy, offset, l), l);
       loop invariant NODE_AT(buddy, offset, l) ==
           buddy->first[l + 1] - 1 - (offset >> (2 * (buddy->depth - l)));
       loop assigns l;
       loop variant l; @/
    for (uint32_t l = buddy->depth; l > level; l--) {
        two_more_right(offset, 2 * (buddy->depth - l));
        /@ assert buddy->first[l + 1] == buddy->roots + 4 * buddy->first[l]; @/
        /@ assert NODE_AT(buddy, offset, l - 1) ==
               (NODE_AT(buddy, offset, l) - buddy->roots) / 4; @/
        /@ assert (offset >> (2 * (buddy->depth - l + 1))) ==
               (offset >> (2 * (buddy->depth - l))) / 4; @/
    }
}

/@ requires \valid_read(buddy) && SIZED(buddy) && LEVELS(buddy) && IN_LEVEL(buddy, node, level);
   assigns \nothing;
   ensures STARTS(buddy, SHIFTED(buddy, node, level), node, level);
   ensures ALIGNED(buddy, SHIFTED(buddy, node, level), level); @/
void offset_starts_node(const struct buddy *buddy, uint32_t node, uint32_t level)
{
    const uint32_t index = buddy->first[level + 1] - 1 - node;
    const uint32_t height = buddy->depth - level;

    /@ loop invariant k <= height && IN_LEVEL(buddy, descendant(buddy->roots, node, k), level + k);
       loop invariant \forall integer j; 0 <= j <= k ==> descendant(buddy->roots, node, j) >= 0;
       loop invariant descendant(buddy->roots, node, k) ==
           buddy->first[level + k + 1] - 1 - (index << (2 * k));
       loop assigns k;
       loop variant height - k; @/
    for (uint32_t k = 0; k < height; k++)
        two_more_left(index, 2 * k);

    /@ assert SHIFTED(buddy, node, level) == (index << (2 * height)); @/
    const uint32_t leaf = buddy->first[buddy->depth + 1] - 1 - (index << (2 * height));
    /@ assert INNER(buddy) <= leaf == NODES(buddy) - 1 - SHIFTED(buddy, node, level); @/
    /@ assert leaf == descendant(buddy->roots, node, height) && leaf < NODES(buddy); @/
    /@ assert 0 <= SHIFTED(buddy, node, level) < buddy->geometry.units; @/

    /@ loop invariant k <= height;
       loop invariant \forall integer j; 0 <= j <= k ==>
           ancestor(buddy->roots, leaf, j) == descendant(buddy->roots, node, height - j);
       loop invariant aligned(buddy->roots, leaf, k);
       loop assigns k;
       loop variant height - k; @/
    for (uint32_t k = 0; k < height; k++) {
        /@ assert descendant(buddy->roots, node, height - k) ==
               buddy->roots + 4 * descendant(buddy->roots, node, height - k - 1) + 3; @/
    }
    /@ assert starts(buddy->roots, leaf, node, height); @/
}

/@ requires CONFIG(buddy) && LEVELS(buddy) && shape(TREE(buddy)) && level <= buddy->depth;
   requires IN_LEVEL(buddy, NODE_AT(buddy, offset, level), level);
   requires STATE(buddy, NODE_AT(buddy, offset, level)) != NODE_NOEXIST;
   assigns \nothing;
   ensures \forall integer k; buddy->depth - level < k <= buddy->depth ==>
       STATE_OVER(buddy, offset, k) == NODE_DIVIDED; @/
void ancestors_are_divided(const struct buddy *buddy, uint32_t offset, uint32_t level)
{
    /@ loop invariant l <= level && IN_LEVEL(buddy, NODE_AT(buddy, offset, l), l);
       loop invariant STATE(buddy, NODE_AT(buddy, offset, l)) != NODE_NOEXIST;
       loop invariant \forall integer k; buddy->depth - level < k <= buddy->depth - l ==>
           STATE_OVER(buddy, offset, k) == NODE_DIVIDED;
       loop assigns l;
       loop variant l; @/
    for (uint32_t l = level; l > 0; l--) {
        /@ assert \let four = children(buddy->roots, NODE_AT(buddy, offset, l - 1));
               four <= NODE_AT(buddy, offset, l) < four + 4; @/
        /@ assert STATE(buddy, NODE_AT(buddy, offset, l - 1)) == NODE_DIVIDED; @/
    }
}

/@ requires \valid_read(buddy) && SIZED(buddy) && buddy->list.untouched == buddy->roots;
   requires all_zero(buddy->list.words, buddy->list.word_count, buddy->cells, NODES(buddy));
   assigns \nothing;
   ensures is_empty(TREE(buddy));
   KEEPS_INVARIANTS(buddy); @/
void zeroes_are_sound(const struct buddy *buddy)
{
    /@ assert is_empty(TREE(buddy)); @/
    /@ assert \forall integer p; 0 <= p < 64 * buddy->list.word_count ==>
           !is_set(buddy->list.words, p); @/
}
*/
