/* Creation establishes the invariant. */

/* clang-format off */

#define REST_IS_ZERO(type)                                                                         \
    (\forall type *p; !APART(p, pool) &&                                                           \
        (char *)pool + sizeof(quadpool) <= (char *)p < (char *)pool + size ==> *p == 0)

/*@
predicate is_unused{L}(quadpool *pool) =
    pool->flights == \null && pool->waiters.queue.length == 0 && pool->waiters.queue.classes == \null &&
    pool->waiters.queue.handed == \null;

// What matters of zeroed bookkeeping: some fields of the pool, and all that follows it.
predicate has_zeroed_fields{L}(quadpool *pool) =
    has_no_extras(pool) && only_alloc_and_free(pool) && !pool->space.unmerged && is_unused(pool);
predicate has_zeroed_rest{L}(quadpool *pool, integer size) =
    REST_IS_ZERO(int8_t) && REST_IS_ZERO(uint64_t);

predicate has_new_pages{L}(quadpool *pool, struct buddy *buddy) =
    \let pages = &pool->space.pages;
    \let words = page_words(pages->capacity, pages->granule_log);
    pages->unit == pool->min_block && pages->granule_log < 64 && 0 < words &&
    \valid(pages->used + (0 .. words - 1)) && !APART(pages->used, pool) &&
    \separated(pool, buddy, pages->used + (0 .. words - 1),
               buddy->list.words + (0 .. buddy->list.word_count - 1));

predicate has_new_addresses{L}(quadpool *pool, struct buddy *buddy) =
    is_a_range(pool->minus_memory, pool->space.pages.capacity) &&
    is_divisor(pool->min_block, pool->shift, pool->odd_inverse) &&
    pool->space.pages.capacity == times(buddy->geometry.units, pool->min_block) &&
    pool->max_block == times(buddy->geometry.root_units, pool->min_block);

predicate has_new_buddy{L}(quadpool *pool, struct buddy *buddy) =
    \valid(pool) && pool->space.state == buddy && pool->space.units == buddy->geometry.units &&
    !APART(buddy, pool) && !APART(buddy->list.words, pool) && !APART(buddy->cells, pool) &&
    READY(buddy) && is_empty(TREE(buddy));

predicate is_new_pool{L}(quadpool *pool, struct buddy *buddy) =
    is_papers_system(pool) && only_alloc_and_free(pool) && is_unused(pool) &&
    has_new_buddy(pool, buddy) && has_new_pages(pool, buddy) && has_new_addresses(pool, buddy);

// The constants are free, so they can be given the new pool's values.
predicate takes_its_names{L} =
    FAIR == POOL->waiters.fair && MIN_BLOCK == POOL->min_block && MAX_BLOCK == POOL->max_block &&
    SHIFT == POOL->shift && ODD_INVERSE == POOL->odd_inverse && MINUS_MEMORY == POOL->minus_memory &&
    PAGE_WORDS == PAGES->used && CAPACITY == PAGES->capacity && GRANULE_LOG == PAGES->granule_log &&
    PAGES_LENGTH == page_words(CAPACITY, GRANULE_LOG) && NODE_CELLS == BUDDY->cells &&
    LIST_WORDS == BUDDY->list.words && LIST_BASE == BUDDY->list.base &&
    LIST_LENGTH == BUDDY->list.word_count && ROOTS == BUDDY->roots && DEPTH == BUDDY->depth &&
    INNERS == INNER(BUDDY) && ROOT_UNITS == BUDDY->geometry.root_units &&
    SERIAL == POOL->serial && USUAL_SERIAL == POOL->usual_serial &&
    \forall integer l; 0 <= l <= DEPTH + 1 ==> BUDDY->first[l] == FIRST(l);

// No other thread knows of the pool yet, so its creator counts as having the mutex.
predicate model_is_new{L} =
    me == ME && IS_THREAD(ME) && has_mutex && first_thread == NOBODY && recorded{L, L} &&
    my_request == \null && my_sleeper == \null && my_block == \null &&
    (\forall integer n; block_owner[n] == NOBODY) &&
    \forall integer t;
        flight_of[t] == \null && held_node[t] == NO_BLOCK && promised[t] == NO_BLOCK && !is_queued[t];
*/

#ifdef CREATION_THEOREMS
#define AT_CREATION(name, claim)                                                                   \
    lemma creation_establishes_##name{L}:                                                          \
        is_new_pool(POOL, BUDDY) && takes_its_names && model_is_new ==> claim

/*@
AT_CREATION(geometry, is_geometry);
AT_CREATION(addresses, addresses_are_sound);
AT_CREATION(settings, IS_SET_UP && may_write);
AT_CREATION(tree, buddy_is_sound);
AT_CREATION(heap, flights_are_copied && my_stack && list_is_sound && flights_are_apart);
AT_CREATION(holds, calls_hold_nodes && blocks_are_allocated && no_orphans && guarantee(ME));
*/
#ifdef PROBES
/*@ check lemma new_pool_probe{L}: probe: !(is_new_pool(POOL, BUDDY) && takes_its_names && model_is_new); */
#endif
#endif

/*@
lemma address_negates: \forall char *memory; 0 < (uintptr_t)memory <= UINT64_MAX ==>
    (uint64_t)-(uintptr_t)memory == LAP - (uintptr_t)memory;
*/

/* That Newton's iteration ends is not proved. */
/*@ terminates 0 == 1;
    assigns \nothing;
    ensures (uint64_t)times(\result, odd) == 1; */
static uintptr_t inverse_of(uintptr_t odd);

/*@ predicate is_name{L}(char *name) = name == \null || \forall integer i;
        0 <= i && (\forall integer j; 0 <= j < i ==> name[j] != 0) ==> \valid_read(name + i); */

/*@ requires \valid(pool) && \valid_read(config) && APART(config, pool) && is_name(config->name);
    requires pool->min_block > 0;
    requires config->name == \null || APART(config->name, pool);
    assigns pool->highest_limit, pool->account.limit, pool->name[0 .. NAME_SIZE - 1]; */
static inline void pool_take_options(quadpool *pool, const struct quadpool_config *config);

/*@ requires \valid(pages) && is_page_size(page) && 0 < capacity <= PTRDIFF_MAX;
    assigns *pages;
    ensures pages->used == bits && pages->capacity == capacity && pages->unit == unit;
    ensures pages->granule_log == granule_log(capacity, PAGE_LOG) && pages->granule_log < 64;
    ensures 0 < page_words_for(capacity); */
void quadpool_pages_init(struct pages *pages, void *bits, size_t capacity, size_t unit, size_t page);

#define TAKES_ADDRESSES(sizes)                                                                     \
    (pool->minus_memory == LAP - (uintptr_t)memory && pool->min_block == (sizes)->min_block &&     \
     pool->max_block == (sizes)->max_block && pool->capacity == (sizes)->capacity)

/*@ requires \valid(pool) && \valid_read(dimensions) && APART(dimensions, pool);
    requires 0 < dimensions->min_block && 0 < (uintptr_t)memory <= UINT64_MAX;
    terminates 0 == 1;
    assigns pool->minus_memory, pool->min_block, pool->max_block, pool->capacity, pool->shift,
        pool->odd_inverse;
    ensures TAKES_ADDRESSES(dimensions);
    ensures is_divisor(pool->min_block, pool->shift, pool->odd_inverse); */
static void set_up_addresses(quadpool *pool, const struct dimensions *dimensions, const char *memory);

#define ITS_BUDDY ((struct buddy *)((char *)pool + \old(layout->placement_at)))
#define HAS_ITS_BOOKKEEPING                                                                        \
    requires \valid_read(layout) && APART(layout, pool) && is_layout(layout);                      \
    requires \valid(pool) && \valid((char *)pool + (0 .. layout->size - 1));                      \
    requires zeroed: has_zeroed_rest(pool, layout->size)

/*@ HAS_ITS_BOOKKEEPING;
    requires pool->capacity == layout->dimensions.capacity;
    assigns pool->space.placement, pool->space.state, pool->space.units, pool->space.free,
        pool->space.least_free, pool->space.pages, pool->direct_units,
        *(struct buddy *)((char *)pool + layout->placement_at);
    ensures pool->space.placement == &quadpool_buddy_placement;
    ensures pool->space.pages.capacity == \old(pool->capacity);
    ensures ITS_BUDDY->geometry.units == \old(layout->geometry.units);
    ensures ITS_BUDDY->geometry.root_units == \old(layout->geometry.root_units);
    ensures buddy: has_new_buddy(pool, ITS_BUDDY);
    ensures pages: has_new_pages(pool, ITS_BUDDY); */
static void set_up_space(quadpool *pool, const struct layout *layout);

/*@ requires \valid_read(config) && APART(config, pool) && is_name(config->name);
    requires config->name == \null || APART(config->name, pool);
    requires (config->flags & QUADPOOL_STEPWISE) != 0 && (config->flags & QUADPOOL_SCRUB) == 0;
    HAS_ITS_BOOKKEEPING;
    requires has_zeroed_fields(pool);
    requires 0 < (uintptr_t)memory <= UINT64_MAX - layout->dimensions.capacity;
    terminates 0 == 1;
    ensures system: is_papers_system(pool);
    ensures unused: only_alloc_and_free(pool) && is_unused(pool);
    ensures buddy: has_new_buddy(pool, ITS_BUDDY);
    ensures pages: has_new_pages(pool, ITS_BUDDY);
    ensures addresses: has_new_addresses(pool, ITS_BUDDY);
    ensures as_asked: pool->minus_memory == LAP - (uintptr_t)memory &&
        pool->space.pages.capacity == \old(layout->dimensions.capacity) &&
        pool->min_block == \old(layout->dimensions.min_block) &&
        pool->max_block == \old(layout->dimensions.max_block);
    ensures fair: pool->waiters.fair != 0 <==> (\old(config->flags) & QUADPOOL_FAIR) != 0; */
static void set_up(quadpool *pool, const struct quadpool_config *config,
                   const struct layout *layout, const char *memory);

/*@ requires \valid_read(dimensions);
    assigns \nothing; */
static size_t memory_alignment(const struct dimensions *dimensions);

#define MEMORY_IS_A_RANGE(memory, capacity)                                                        \
    ((memory) == \null || 0 < (uintptr_t)(memory) <= UINT64_MAX - (capacity))

/*@ requires \valid(pool) && \valid_read(config) && \valid_read(dimensions);
    requires APART(config, pool) && APART(dimensions, pool);
    requires MEMORY_IS_A_RANGE(config->memory, dimensions->capacity);
    assigns pool->mapped_memory;
    ensures MEMORY_IS_A_RANGE(\result, dimensions->capacity);
    ensures config->memory == \null || \result == config->memory; */
static char *obtain_memory(quadpool *pool, const struct quadpool_config *config,
                           const struct dimensions *dimensions);

/*@ requires \valid(pool) && is_papers_config(config) && APART(config, pool);
    requires !pool->checker.watching;
    assigns pool->checker.nested, pool->plain;
    ensures !pool->plain; */
static void attach_checker(quadpool *pool, const struct quadpool_config *config, char *memory,
                           size_t capacity, bool cached);

/*@ requires is_papers_config(config) && is_name(config->name);
    requires config->memory == \null || 0 < (uintptr_t)config->memory;
    terminates 0 == 1;
    ensures is_new: \result != \null ==> is_new_pool((quadpool *)\result, (struct buddy *)\result->space.state);
    ensures as_asked: \result != \null ==> \result->space.pages.capacity == \old(config->capacity) &&
        (\old(config->memory) == \null || \result->minus_memory == LAP - (uintptr_t)\old(config->memory));
    PROBE_WHEN(\result != \null) */
quadpool *quadpool_create(const struct quadpool_config *config);
