/* The contracts of alloc and free, from the core up to the exported calls. */

/* clang-format off */

/* ---- What a pool of the paper's system passes through ---- */

/*@ requires caches == &POOL->caches && IS_SET_UP;
    assigns \nothing;
    ensures \result == \null; */
static inline struct seat *caches_find_seat(const struct caches *caches, uint64_t thread);

/*@ requires pool == POOL && IS_SET_UP;
    assigns \nothing;
    ensures \result == \null; */
static inline struct cache *pool_usable_cache(quadpool *pool, uint64_t thread);

/*@ requires caches == &POOL->caches && IS_SET_UP;
    assigns \nothing; */
void quadpool_caches_pause(struct caches *caches, bool refused);

/*@ requires caches == &POOL->caches && IS_SET_UP;
    assigns \nothing;
    ensures !\result; */
bool quadpool_caches_take_back(struct caches *caches);

/*@ requires pool == top == POOL && IS_SET_UP;
    assigns \nothing;
    ensures \result == \null; */
quadpool *quadpool_family_next(const quadpool *pool, const quadpool *top, bool warm_only);

/*@ requires top == POOL && IS_SET_UP;
    assigns \nothing;
    ensures !\result; */
bool quadpool_family_take_back(quadpool *top);

/*@ requires pool == POOL && IS_SET_UP;
    assigns \nothing;
    ensures \result == \null; */
static inline quadpool *pool_parent(const quadpool *pool);

/*@ requires pool == POOL && IS_SET_UP;
    assigns \nothing;
    ensures !\result; */
static inline bool pool_may_reclaim(quadpool *pool);

/*@ requires drainers == &POOL->drainers && IS_SET_UP;
    assigns \nothing; */
static void wake_drainers(struct queue *drainers);

/*@ requires pool == POOL && IS_SET_UP;
    assigns \nothing; */
static inline void block_make_live(quadpool *pool, struct span block, uint64_t owner);

/*@ requires pool == POOL && IS_SET_UP;
    assigns \nothing; */
static inline void block_retire(quadpool *pool, struct span block);

/* ---- Counting ---- */

#define COUNTS(...)                                                                                \
    requires pool == POOL;                                                                         \
    HEAP_INVARIANT(requires);                                                                      \
    assigns __VA_ARGS__;                                                                           \
    HEAP_INVARIANT(ensures)

/*@ COUNTS(POOL->counters);
    ensures \result == error; */
int quadpool_core_refuse(quadpool *pool, int error);

/*@ COUNTS(POOL->waiting); */
static void count_waiting(quadpool *pool, uint32_t change);

/*@ COUNTS(POOL->counters); */
static void begin_wait(quadpool *pool);

/*@ requires \valid_read(waiter) && waiter->request.compound == \null;
    COUNTS(POOL->counters); */
void quadpool_core_count_if_fragmented(quadpool *pool, const struct waiter *waiter);

/*@ requires my_sleeper != \null && waiter == &my_sleeper->waiter;
    COUNTS(POOL->counters, POOL->waiting); */
void quadpool_core_end_wait(quadpool *pool, const struct waiter *waiter);

/* ---- The mutex and the queue ---- */

/*@ requires root == POOL && caller == POOL && IS_SET_UP && my_stack && !has_mutex;
    GETS_IT_BACK; */
static inline void root_lock(quadpool *root, quadpool *caller);

#define WAKES(pool)                                                                                \
    requires pool == POOL && held_node[ME] == NO_BLOCK;                                            \
    KEEPS_INVARIANT;                                                                               \
    ensures RELIES

/*@ WAKES(pool); */
void quadpool_core_wake(quadpool *pool);

/*@ WAKES(root); */
static inline void root_changed(quadpool *root);

/* ---- Waiting ---- */

#define MAY_WAIT terminates TIMEOUT <= 0
#define WAITS                                                                                      \
    requires my_sleeper != \null && is_queued[ME];                                                 \
    INVARIANT(requires);                                                                           \
    MAY_WAIT;                                                                                      \
    INVARIANT(ensures);                                                                            \
    ensures STAYS_QUEUED

/*@ requires queue == QUEUE && request == my_request && request != \null && TIMEOUT > 0 && IS_IDLE;
    requires \valid(sleeper) && APART(sleeper, POOL);
    requires APART(sleeper, my_request) && APART(sleeper, my_offset);
    requires IS_NO_FLIGHT(sleeper) && account == &POOL->account;
    HEAP_INVARIANT(requires);
    requires guarantee(ME);
    assigns *QUEUE, *sleeper, POOL->account.waiting_units, is_queued[ME];
    HEAP_INVARIANT(ensures);
    ensures guarantee(ME) && is_queued[ME];
    ensures sleeps: is_the_sleeper(sleeper); */
void quadpool_sleeper_join(struct queue *queue, struct sleeper *sleeper,
                           const struct request *request, struct account *account);

/*@ requires queue == QUEUE && sleeper == my_sleeper && sleeper != \null && is_queued[ME];
    HEAP_INVARIANT(requires);
    requires guarantee(ME);
    assigns QUEUE_LINKS(&sleeper->waiter), sleeper->cond;
    HEAP_INVARIANT(ensures);
    ensures guarantee(ME) && !is_queued[ME]; */
void quadpool_sleeper_leave(struct queue *queue, struct sleeper *sleeper);

/*@ requires sleeper == my_sleeper && sleeper != \null && my_stack;
    assigns \nothing;
    ensures TIMEOUT == QUADPOOL_FOREVER ==> \result != 0; */
int64_t quadpool_sleeper_time_left(const struct sleeper *sleeper);

/*@ requires queue == QUEUE && sleeper == my_sleeper && mutex == &POOL->mutex;
    WAITS;
    ensures TIMEOUT == QUADPOOL_FOREVER ==> \result; */
bool quadpool_sleeper_sleep(struct queue *queue, struct sleeper *sleeper, struct os_mutex *mutex,
                            void (*cancelled)(void *arg), void *arg);

#define ALLOCATES                                                                                  \
    requires pool == POOL && request == my_request && request != \null && offset == my_offset;     \
    requires IS_IDLE;                                                                              \
    INVARIANT(requires);                                                                           \
    MAY_WAIT;                                                                                      \
    INVARIANT(ensures);                                                                            \
    ensures idle: IS_IDLE && SAME_STACK;                                                           \
    ensures takes: \result == 0 ? GAINS_BLOCK(*offset) : SAME_BLOCKS

/* The one way in which each of the three modes can fail. */
#define FAILS_AS_ITS_MODE(error)                                                                   \
    (TIMEOUT != QUADPOOL_FOREVER && (error) == (TIMEOUT == QUADPOOL_NOWAIT ? ENOMEM : ETIMEDOUT))

/*@ requires TIMEOUT > 0 && ticket == \null;
    ALLOCATES;
    ensures modes: \result == 0 || FAILS_AS_ITS_MODE(\result);
    PROBE */
int quadpool_core_wait(quadpool *pool, const struct request *request, struct waiter *ticket,
                       uint32_t *offset);

/*@ ALLOCATES;
    ensures modes: \result == 0 ? TIMEOUT > 0 : FAILS_AS_ITS_MODE(\result);
    ensures TIMEOUT <= 0 && \old(is_full && all_landed) ==> is_full && all_landed; */
static int wait_or_refuse(quadpool *pool, const struct request *request, uint32_t *offset);

/* ---- Allocating ---- */

/*@ GATHERS; */
bool quadpool_core_gather_holder(quadpool *pool, uint64_t units);

/*@ requires request == my_request;
    BEGINS_TO_TAKE;
    ensures \result == NO_BLOCK && \old(all_landed) ==> all_landed; */
static inline uint32_t take_from_placement(quadpool *pool, const struct request *request,
                                           uint64_t owner);

/*@ requires request == my_request && is_full;
    BEGINS_TO_TAKE;
    ensures lands_all: \result == NO_BLOCK ==> all_landed; */
static uint32_t take_gathered(quadpool *pool, const struct request *request, uint64_t owner);

/* It says nothing of a fair pool, where a request may also be behind another. */
#define IS_TRULY_FULL (FAIR != 0 || (is_full && all_landed))

/*@ requires tickets_remain;
    ALLOCATES;
    ensures truthful: \result == 0 || (\result == ENOMEM && IS_TRULY_FULL); */
static inline int try_now(quadpool *pool, const struct request *request, uint64_t thread,
                          uint32_t *offset);

/*@ requires tickets_remain;
    ALLOCATES;
    ensures modes: \result == 0 || FAILS_AS_ITS_MODE(\result);
    ensures truthful: \result == ENOMEM ==> IS_TRULY_FULL;
    PROBE */
int quadpool_core_alloc(quadpool *pool, const struct request *request, uint64_t thread,
                        uint32_t *offset);

/* ---- Freeing ---- */

/*@ requires block.units == UNITS;
    FREES(block.offset); */
void quadpool_core_free(quadpool *pool, struct span block, uint64_t thread);

/*@ requires pool == POOL && is_length && has_block(ME, offset, HEIGHT);
    INVARIANT(requires);
    assigns \nothing;
    ensures \result == UNITS && UNITS > 0; */
static inline uint32_t block_live_units(const quadpool *pool, size_t offset);

/*@ requires lies_at(address, OFFSET) && my_block == \null;
    FREES(OFFSET);
    ensures accepts: \result == 0; */
static int vet_and_free(quadpool *pool, const void *address, uint64_t thread);

/* ---- The exported calls. They start and end without the mutex, so what they say of the ghost state
 * is of this thread alone, and is stable under its rely. ---- */

#define HAS_NO_CACHE_HERE                                                                          \
    (quadpool_this_thread.serial != SERIAL && quadpool_this_thread.serial != USUAL_SERIAL &&       \
     quadpool_this_thread.alloc_serial != SERIAL && quadpool_this_thread.alloc_serial != USUAL_SERIAL)
#define IS_OUTSIDE                                                                                 \
    (IS_SET_UP && !has_mutex && IS_IDLE && my_request == \null && my_block == \null &&             \
     HAS_NO_CACHE_HERE)

#define RETURNS_BLOCK                                                                              \
    (\exists integer offset; lies_at(\result, offset) && GAINS_BLOCK(offset))

/*@ requires pool == POOL && IS_OUTSIDE && is_the_request(request);
    MAY_WAIT;
    ensures outside: IS_OUTSIDE;
    ensures allocates: \result != \null ==> RETURNS_BLOCK;
    ensures refuses: \result == \null ==> SAME_BLOCKS && FAILS_AS_ITS_MODE(__fc_errno); */
static inline void *alloc_locked(quadpool *pool, const struct request *request);

/*@ requires pool == POOL && IS_OUTSIDE;
    ensures IS_OUTSIDE && SAME_BLOCKS && \result == \null && __fc_errno == E2BIG; */
void *quadpool_fail_too_big(quadpool *pool);

#define ALLOC                                                                                      \
    requires pool == POOL && IS_OUTSIDE && timeout_ns == TIMEOUT;                                  \
    requires size <= MAX_BLOCK ==> is_length_for(size);                                            \
    terminates TIMEOUT <= 0 || size > MAX_BLOCK;                                                   \
    ensures outside: IS_OUTSIDE;                                                                   \
    ensures allocates: \result != \null ==> size <= MAX_BLOCK && is_length && RETURNS_BLOCK;       \
    ensures refuses: \result == \null ==> SAME_BLOCKS;                                             \
    ensures modes: \result == \null ==>                                                            \
        (size > MAX_BLOCK ? __fc_errno == E2BIG : FAILS_AS_ITS_MODE(__fc_errno))

/*@ ALLOC; */
static void *alloc_uncached(quadpool *pool, size_t size, int64_t timeout_ns);

/*@ ALLOC;
    PROBE */
void *quadpool_alloc(quadpool *pool, size_t size, int64_t timeout_ns);

#define FREE                                                                                       \
    requires pool == POOL && IS_OUTSIDE;                                                           \
    requires block != \null && lies_at(block, OFFSET);                                             \
    requires is_length && has_block(ME, OFFSET, HEIGHT);                                           \
    ensures outside: IS_OUTSIDE;                                                                   \
    ensures frees: \result == 0 && LOSES_BLOCK(OFFSET)

/*@ FREE; */
static int free_locked(quadpool *pool, void *block);

/*@ FREE;
    PROBE */
int quadpool_free(quadpool *pool, void *block);
