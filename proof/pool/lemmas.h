/* Lemmas, all of them proved. */

/* clang-format off */

/* A part of the bookkeeping that alloc and free never write. */
#define IS_FIXED(p)                                                                                \
    (!APART(p, POOL) && \separated(p, &POOL->counters) && \separated(p, QUEUE) &&                  \
     \separated(p, &POOL->flights) && \separated(p, &POOL->lingering) &&                           \
     \separated(p, &POOL->waiting) && \separated(p, &POOL->space.free) &&                          \
     \separated(p, &POOL->space.least_free) && \separated(p, &POOL->space.blocks) &&               \
     \separated(p, &POOL->space.gain) && \separated(p, &PAGES->used_units) &&                      \
     \separated(p, &POOL->account.waiting_units) &&                                                \
     \separated(p, PAGE_WORDS + (0 .. PAGES_LENGTH - 1)) &&                                        \
     \separated(p, LIST_WORDS + (0 .. LIST_LENGTH - 1)))
#define STAYS(type) (\forall type *p; \at(IS_FIXED(p), A) ==> \at(*p, A) == \at(*p, B))

#if LAYER <= LAYER_LIST
/*@
lemma bit_frame{A, B}: \forall uint64_t *words, integer p;
    \at(words[p / 64], A) == \at(words[p / 64], B) ==> (is_set{A}(words, p) <==> is_set{B}(words, p));

lemma state_frame{A, B}: \forall int8_t *cells, integer roots, n;
    \at(cells[n], A) == \at(cells[n], B) ==> state{A}(cells, roots, n) == state{B}(cells, roots, n);
*/
#endif

/* The pool's counters have the type of the free list's words, so its hidden invariants need these. */
/*@
lemma summaries_frame{A, B}: \forall uint64_t *words, integer base, count;
    is_geometry && base == LIST_BASE && count == LIST_LENGTH &&
    (\forall integer i; 0 <= i < count ==> \at(words[i], A) == \at(words[i], B)) &&
    summaries{A}(words, base, count, 0) ==> summaries{B}(words, base, count, 0);

lemma free_list_frame{A, B}: \forall int8_t *cells, uint64_t *words, integer r, inner, base, untouched;
    is_geometry && r == ROOTS && inner == INNERS && base == LIST_BASE &&
    (\forall integer i; 0 <= i < LIST_LENGTH ==> \at(words[i], A) == \at(words[i], B)) &&
    (\forall integer i; \at(cells[i], A) == \at(cells[i], B)) &&
    free_list{A}(cells, r, inner, words, base, untouched) ==>
    free_list{B}(cells, r, inner, words, base, untouched);

lemma nodes_are_not_no_block: constants_agree ==> NODE_COUNT < NO_BLOCK && 0 < ROOT_UNITS <= POOL_UNITS;
*/

#define FIXED_PARTS_STAY                                                                           \
    (constants_agree{A} && STAYS(uint32_t) && STAYS(uint64_t) && STAYS(bool) && STAYS(void *))

#ifdef SEE_SETTINGS
/*@
lemma system_frame{A, B}: FIXED_PARTS_STAY && is_papers_system{A}(POOL) ==> is_papers_system{B}(POOL);
lemma use_frame{A, B}: FIXED_PARTS_STAY && only_alloc_and_free{A}(POOL) ==> only_alloc_and_free{B}(POOL);
lemma pool_frame{A, B}: FIXED_PARTS_STAY && names_the_pool{A} ==> names_the_pool{B};
lemma buddy_frame{A, B}: FIXED_PARTS_STAY && names_the_buddy{A} ==> names_the_buddy{B};
*/
#endif

/*@
// With these two, a goal need not take each setting past each store.
lemma settings_frame{A, B}: FIXED_PARTS_STAY && settings{A} ==> settings{B};

lemma settings_unfold{L}: settings ==>
    is_papers_system(POOL) && only_alloc_and_free(POOL) && names_the_pool;
*/

#if defined SEE_HOLDS || defined SEE_PATHS
/*@
lemma path_ends: \forall integer node, splits, goal;
    leads_to(node, splits, goal) && splits <= 0 ==> node == goal;

// The bounds say that one split has been made. An equation would be substituted, and match nothing.
lemma path_goes_on: \forall integer node, splits, child, fewer, goal;
    leads_to(node, splits, goal) && 0 <= fewer < splits < fewer + 2 &&
    2 < child - children(ROOTS, node) < 4 ==> leads_to(child, fewer, goal);
*/
#endif

#ifdef BUDDY_LEMMAS
/*@
lemma buddy_is_laid_out{L}: constants_agree && settings ==>
    names_the_buddy && levels(BUDDY, ROOTS, DEPTH + 1);

lemma geometry_unfolds: constants_agree ==>
    sizes(ROOTS, DEPTH, POOL_UNITS, ROOT_UNITS) && list_sizes(LIST_BASE, LIST_LENGTH) &&
    (LIST_BASE + ROOTS) % 4 == 0 && LIST_BASE + NODE_COUNT < 64 * LIST_LENGTH <= UINT32_MAX &&
    FIRST(DEPTH) == INNERS && FIRST(DEPTH + 1) == NODE_COUNT &&
    \forall integer l; 0 <= l <= DEPTH + 1 ==> 0 <= FIRST(l) <= NODE_COUNT;

lemma length_unfolds: constants_agree && is_length ==>
    0 <= HEIGHT <= DEPTH && 1 <= UNITS <= ROOT_UNITS && order(UNITS) == HEIGHT &&
    UNITS == scaled(1, HEIGHT);

lemma order_fits: \forall integer units; constants_agree && 1 <= units <= ROOT_UNITS ==>
    0 <= order(units) <= DEPTH && units <= scaled(1, order(units));

lemma length_folds: constants_agree && 0 <= HEIGHT <= DEPTH && UNITS == scaled(1, HEIGHT) ==> is_length;

lemma path_begins: \forall integer leaf, splits, top;
    0 <= HEIGHT <= top && -1 < top - HEIGHT - splits < 1 && aligned(ROOTS, leaf, top) ==>
    leads_to(ancestor(ROOTS, leaf, top), splits, ancestor(ROOTS, leaf, HEIGHT));

lemma multiple_divides: \forall integer x, k; 0 <= k <= BUDDY_MAX_DEPTH && is_multiple(x, k) ==>
    x % scaled(1, k) == 0;

lemma multiples_lie_apart: \forall integer a, b, k; is_multiple(a, k) && is_multiple(b, k) && 0 <= a < b ==>
    a + scaled(1, k) <= b;

lemma pool_is_a_multiple: \forall integer offset, k; constants_agree && is_place(offset, k) ==>
    is_multiple(POOL_UNITS, k);

lemma block_fits: \forall integer offset, height; constants_agree && is_place(offset, height) ==>
    offset + scaled(1, height) <= POOL_UNITS;
*/
#endif
