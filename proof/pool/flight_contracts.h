/* The contracts of the way to the buddy: placement/space.h and pool/stepwise.c. */

/* clang-format off */

#define BUDDY_STORE                                                                                \
    NODE_CELLS[0 .. NODE_COUNT - 1], LIST_WORDS[0 .. LIST_LENGTH - 1]
#define PAGES_STORE PAGE_WORDS[0 .. PAGES_LENGTH - 1], PAGES->used_units
#define MAY_TAKE_OFF                                                                               \
    (flight == \null || (\valid(flight) && APART(flight, POOL) && flight->node == NO_BLOCK))

/*@ requires space == &POOL->space && IS_SET_UP;
    assigns \nothing; */
static inline void space_merge(struct space *space);

/*@ requires space == &POOL->space && IS_SET_UP && 1 <= units <= ROOT_UNITS;
    assigns \nothing;
    ensures \result == scaled(1, order(units)); */
static inline uint32_t space_round(const struct space *space, uint32_t units);

/*@ requires space == &POOL->space && MAY_TAKE_OFF;
    requires \valid_read(need) && asks_for_units(need) && APART(need, POOL) && APART(need, flight);
    BUDDY_INVARIANT(requires);
    assigns BUDDY_STORE, BUDDY->list.untouched, FLIGHT_FIELDS, PAGES_STORE,
        space->free, space->least_free, space->blocks;
    BUDDY_INVARIANT(ensures);
    ensures refuses: \result == NO_BLOCK ==>
        is_full && HOLD_MOVED(NO_BLOCK, NO_BLOCK) && (flight == \null || flight->node == NO_BLOCK);
    ensures places: \result != NO_BLOCK ==> is_place(\result, HEIGHT);
    ensures grants: \result != NO_BLOCK && flight == \null ==>
        STATE_OF(NODE_OF(\result, HEIGHT)) == NODE_ALLOCATED &&
        HOLD_MOVED(NO_BLOCK, NODE_OF(\result, HEIGHT));
    ensures flies: \result != NO_BLOCK && flight != \null ==>
        is_in_level(flight->node, flight->level) && flight->level <= flight->target <= DEPTH &&
        STATE_OF(flight->node) == NODE_ALLOCATING && HOLD_MOVED(NO_BLOCK, flight->node);
    ensures heads_there: \result != NO_BLOCK && flight != \null ==>
        leads_to(flight->node, flight->target - flight->level, NODE_OF(\result, HEIGHT)); */
static inline uint32_t space_take(struct space *space, const struct need *need,
                                  struct flight *flight);

#define IS_ALLOCATED(offset)                                                                       \
    (is_length && is_place(offset, HEIGHT) && STATE_OF(NODE_OF(offset, HEIGHT)) == NODE_ALLOCATED)

/*@ requires space == &POOL->space && MAY_TAKE_OFF && IS_ALLOCATED(offset) && units == UNITS;
    BUDDY_INVARIANT(requires);
    assigns BUDDY_STORE, FLIGHT_FIELDS, space->free, space->blocks, space->gain;
    BUDDY_INVARIANT(ensures);
    ensures frees: flight == \null ==> HOLD_MOVED(NODE_OF(offset, HEIGHT), NO_BLOCK);
    ensures flies: flight != \null ==>
        flight->node == NODE_OF(offset, HEIGHT) && STATE_OF(flight->node) == NODE_FREEING &&
        HOLD_MOVED(flight->node, flight->node);
    ensures level: flight != \null ==> is_in_level(flight->node, flight->level); */
static inline void space_release(struct space *space, uint32_t offset, uint32_t units,
                                 struct flight *flight);

/*@ requires space == &POOL->space && IS_ALLOCATED(offset);
    BUDDY_INVARIANT(requires);
    assigns \nothing;
    ensures \result == UNITS && UNITS > 0; */
static inline uint32_t space_length(const struct space *space, uint32_t offset);

/* The flight need not be the caller's. */
/*@ requires pool == POOL && IS_LISTED(cursor) && flight == flight_of[cursor];
    requires in_flight: held_node[cursor] != NO_BLOCK;
    INVARIANT(requires);
    assigns BUDDY_STORE, FLIGHT_FIELDS, held_node[cursor], held_level[cursor], held_target[cursor],
        node_holder[..];
    INVARIANT(ensures);
    ensures advances: RANK(cursor) < \old(RANK(cursor));
    PROBE */
static void step(const quadpool *pool, struct flight *flight);

#define IS_MY_FLIGHT                                                                               \
    (is_flight_of(flight, ME) && flight_of[ME] == \null && !is_queued[ME] &&                       \
     my_sleeper == \null && tickets_remain && IS_NO_FLIGHT(flight))

/*@ requires pool == POOL && IS_MY_FLIGHT;
    KEEPS_INVARIANT;
    ensures lands: flight_of[ME] == \null && held_node[ME] == NO_BLOCK && !is_queued[ME];
    ensures promised[ME] == \old(promised[ME]) && SAME_BLOCKS && SAME_STACK;
    ensures unlisted: IS_NO_FLIGHT(flight);
    PROBE */
static void fly(quadpool *pool, struct flight *flight);

/*@ requires pool == POOL && IS_MY_FLIGHT;
    KEEPS_INVARIANT;
    ensures IS_IDLE && SAME_STACK && blocks_change{Pre, Here}(\old(promised[ME]), NO_BLOCK);
    ensures unlisted: IS_NO_FLIGHT(flight);
    ensures is_new: \old(promised[ME] == NO_BLOCK || block_owner[promised[ME]] != ME);
    ensures keeps_the_mutex: \old(held_node[ME] == NO_BLOCK) ==>
        tickets_remain && (\old(is_full) ==> is_full) && (\old(all_landed) ==> all_landed); */
static void finish(quadpool *pool, struct flight *flight);

#define BEGINS_TO_TAKE                                                                             \
    requires pool == POOL && my_request != \null && IS_IDLE && tickets_remain;                     \
    KEEPS_INVARIANT;                                                                               \
    ensures idle: IS_IDLE && SAME_STACK;                                                           \
    ensures takes: TAKES(\result)

/*@ requires need == &my_request->need;
    BEGINS_TO_TAKE;
    ensures \result == NO_BLOCK && \old(all_landed) ==> all_landed; */
uint32_t quadpool_stepwise_take(quadpool *pool, const struct need *need, uint64_t owner);

#define FREES(offset)                                                                              \
    requires pool == POOL && IS_IDLE && tickets_remain;                                            \
    requires is_length && has_block(ME, offset, HEIGHT);                                           \
    KEEPS_INVARIANT;                                                                               \
    ensures idle: IS_IDLE && SAME_STACK;                                                           \
    ensures frees: LOSES_BLOCK(offset)

/*@ requires units == UNITS;
    FREES(offset); */
void quadpool_stepwise_release(quadpool *pool, uint32_t offset, uint32_t units);

/*@ requires pool == POOL && IS_IDLE;
    INVARIANT(requires);
    assigns cursor, before_cursor;
    ensures \result <==> !all_landed; */
bool quadpool_stepwise_in_flight(const quadpool *pool);

#define GATHERS                                                                                    \
    requires pool == POOL && IS_IDLE;                                                              \
    KEEPS_INVARIANT;                                                                               \
    ensures ONLY_LANDS;                                                                            \
    ensures lands_all: all_landed && (\result <==> !\old(all_landed))

/*@ GATHERS; */
bool quadpool_stepwise_land_all(quadpool *pool);
