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

#define STARTS_BLOCK(b, offset, height)                                                            \
    ((height) <= (b)->depth && (offset) < (b)->geometry.units && is_multiple(offset, height) &&    \
     is_block(STATE_OVER(b, offset, height)))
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

/@ requires height <= BUDDY_MAX_DEPTH;
   assigns \nothing;
   ensures (x << (2 * height)) == scaled(x, height);
   ensures \forall integer k; 0 <= k <= height ==> is_multiple(x << (2 * height), k); @/
void shift_makes_multiples(uint32_t x, uint32_t height)
{
    /@ loop invariant k <= height && (x << (2 * k)) == scaled(x, k);
       loop assigns k;
       loop variant height - k; @/
    for (uint32_t k = 0; k < height; k++)
        two_more_left(x, 2 * k);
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
   ensures ALIGNED(buddy, SHIFTED(buddy, node, level), level);
   ensures \forall integer k; 0 <= k <= buddy->depth - level ==>
       is_multiple(SHIFTED(buddy, node, level), k); @/
void offset_starts_node(const struct buddy *buddy, uint32_t node, uint32_t level)
{
    const uint32_t index = buddy->first[level + 1] - 1 - node;
    const uint32_t height = buddy->depth - level;

    shift_makes_multiples(index, height);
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

/@ requires height <= BUDDY_MAX_DEPTH;
   assigns \nothing;
   ensures 0 <= (x >> (2 * height));
   ensures scaled(x >> (2 * height), height) <= x < scaled((x >> (2 * height)) + 1, height); @/
void shift_divides(uint32_t x, uint32_t height)
{
    /@ loop invariant k <= height && 0 <= (x >> (2 * k));
       loop invariant scaled(x >> (2 * k), k) <= x < scaled((x >> (2 * k)) + 1, k);
       loop assigns k;
       loop variant height - k; @/
    for (uint32_t k = 0; k < height; k++)
        two_more_right(x, 2 * k);
}

/@ requires \valid_read(buddy) && SIZED(buddy) && LEVELS(buddy) && height <= buddy->depth;
   requires is_multiple(start, height) && start <= unit < start + scaled(1, height);
   requires unit < buddy->geometry.units;
   assigns \nothing;
   ensures IN_LEVEL(buddy, NODE_AT(buddy, unit, buddy->depth - height), buddy->depth - height);
   ensures NODE_AT(buddy, unit, buddy->depth - height) ==
       NODE_AT(buddy, start, buddy->depth - height); @/
void node_covers_its_units(const struct buddy *buddy, uint32_t start, uint32_t height, uint32_t unit)
{
    shift_divides(start, height);
    shift_divides(unit, height);
    /@ assert (unit >> (2 * height)) == (start >> (2 * height)); @/
    shift_finds_ancestor(buddy, start, buddy->depth - height);
    shift_finds_ancestor(buddy, unit, buddy->depth - height);
}

// Partition, as ranges of units: two blocks that overlap are one.
/@ requires CONFIG(buddy) && LEVELS(buddy) && shape(TREE(buddy));
   requires STARTS_BLOCK(buddy, a, a_height) && STARTS_BLOCK(buddy, b, b_height);
   assigns \nothing;
   ensures (a == b && a_height == b_height) ||
       a + scaled(1, a_height) <= b || b + scaled(1, b_height) <= a; @/
void blocks_are_disjoint(const struct buddy *buddy, uint32_t a, uint32_t a_height, uint32_t b,
                         uint32_t b_height)
{
    const uint32_t unit = a < b ? b : a;

    shift_makes_multiples(1, a_height);
    shift_makes_multiples(1, b_height);
    if (unit - a >= UINT32_C(1) << (2 * a_height) || unit - b >= UINT32_C(1) << (2 * b_height))
        return;
    node_covers_its_units(buddy, a, a_height, unit);
    node_covers_its_units(buddy, b, b_height, unit);
    ancestors_are_divided(buddy, unit, buddy->depth - a_height);
    ancestors_are_divided(buddy, unit, buddy->depth - b_height);
    /@ assert a_height == b_height; @/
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
