/* What joins the proof of one thread into a proof of them all, and what follows from it. */

/* clang-format off */

#ifdef THEOREMS
/*@
// The side conditions of the rule for parallel composition.
lemma guarantee_holds_at_first{L}: \forall integer u; recorded{L, L} ==> guarantee(u);

lemma guarantee_implies_rely{A, B}: \forall integer t, u; IS_THREAD(t) && t != u &&
    recorded{A, B} && guarantee{B}(u) ==> rely{A, B}(t);

lemma rely_is_reflexive{L}: \forall integer t; rely{L, L}(t);

lemma rely_is_transitive{A, B, C}: \forall integer t;
    rely{A, B}(t) && rely{B, C}(t) ==> rely{A, C}(t);

// Whatever a thread does in one hold of the mutex, every other's blocks stay theirs, and allocated.
lemma blocks_stay_allocated{A, B}: \forall integer t, u, offset, height; IS_THREAD(t) && t != u &&
    recorded{A, B} && guarantee{B}(u) && blocks_are_allocated{B} &&
    has_block{A}(t, offset, height) ==>
    has_block{B}(t, offset, height) && \at(STATE_OF(NODE_OF(offset, height)), B) == NODE_ALLOCATED;

// Each node that is halfway through a split or a merge has exactly one holder.
lemma one_holder{L}: \forall integer n; calls_hold_nodes && blocks_are_allocated && no_orphans &&
    IS_NODE(n) && n != NO_BLOCK && (STATE_OF(n) == NODE_ALLOCATING || STATE_OF(n) == NODE_FREEING) ==>
    \forall integer t; IS_THREAD(t) && held_node[t] == n <==> t == node_holder[n];
*/
#endif

/*@ ghost
// Any two live blocks, of one thread or of two, are one block or lie apart.
/@ requires buddy == BUDDY && IS_THREAD(t) && IS_THREAD(u);
   requires has_block(t, a, a_height) && has_block(u, b, b_height) && blocks_are_allocated;
   BUDDY_INVARIANT(requires);
   assigns \nothing;
   ensures (t == u && a == b && a_height == b_height) ||
       a + scaled(1, a_height) <= b || b + scaled(1, b_height) <= a;
   ensures a + scaled(1, a_height) <= POOL_UNITS; @/
void live_blocks_are_disjoint(const struct buddy *buddy, int t, uint32_t a, uint32_t a_height,
                              int u, uint32_t b, uint32_t b_height)
{
    blocks_are_disjoint(buddy, a, a_height, b, b_height);
}
*/

/* Free accepts what alloc returned, at whichever offset, and a thread may go on to its next call. */
/*@ requires pool == POOL && IS_OUTSIDE && timeout_ns == TIMEOUT;
    requires size <= MAX_BLOCK ==> is_length_for(size);
    requires offset == OFFSET && lies_in_pool(OFFSET, 1);
    terminates TIMEOUT <= 0;
    ensures IS_OUTSIDE && \result == 0; */
int allocate_and_free(quadpool *pool, size_t size, int64_t timeout_ns, size_t offset)
{
    void *const expected = address_of(pool, offset);
    void *const block = quadpool_alloc(pool, size, timeout_ns);

    return block == expected ? quadpool_free(pool, block) : 0;
}

#ifdef ADDRESS_THEOREMS
/*@
// So do their bytes, and those have room for the size that was asked for.
lemma ranges_follow_offsets: \forall void *p, *q, integer a, units, b;
    addresses_are_sound && lies_at(p, a) && lies_at(q, b) && a + units <= b ==>
    (uintptr_t)p + times(units, MIN_BLOCK) <= (uintptr_t)q;

lemma block_has_room: \forall integer size; constants_agree && size <= MAX_BLOCK &&
    is_length_for(size) ==> size <= times(UNITS, MIN_BLOCK);
*/
#endif
