/* The ghost state of all threads, its invariants, and the rely and the guarantee. Nothing here
 * reads the heap but for the buddy's cells, so no other store can disturb it. */
#include "quadpool.h"

/* clang-format off */

/* A part sees only the definitions that it names. Hiding one adds no assumption. */
#define HIDDEN_DEFINITION(definition, ...) reads __VA_ARGS__
#define OPEN_DEFINITION(definition, ...) = definition
#ifdef SEE_GEOMETRY
#define GEOMETRY OPEN_DEFINITION
#else
#define GEOMETRY HIDDEN_DEFINITION
#endif
#ifdef SEE_SETTINGS
#define SETTINGS OPEN_DEFINITION
#else
#define SETTINGS HIDDEN_DEFINITION
#endif
#ifdef SEE_PATHS
#define PATHS OPEN_DEFINITION
#else
#define PATHS HIDDEN_DEFINITION
#endif
#ifdef SEE_HOLDS
#define HOLDS OPEN_DEFINITION
#else
#define HOLDS HIDDEN_DEFINITION
#endif
#ifdef SEE_LIST
#define LINKS OPEN_DEFINITION
#else
#define LINKS HIDDEN_DEFINITION
#endif
#ifdef SEE_PRODUCTS
#define PRODUCTS OPEN_DEFINITION
#else
#define PRODUCTS HIDDEN_DEFINITION
#endif
#ifdef SEE_ADDRESSES
#define ADDRESSES OPEN_DEFINITION
#else
#define ADDRESSES HIDDEN_DEFINITION
#endif

#define THREADS INT32_MAX
#define NOBODY (-1)

#define UNREACHED requires never: 0 == 1; assigns \nothing; ensures 0 == 1

/*@ UNREACHED; */ void __builtin_unreachable(void);

/* The buddy has none. */
/*@ UNREACHED; */ void no_merge(void *self);

struct request;
struct sleeper;

/*@ ghost
    int me; // the thread whose code is being proved
    bool has_mutex;
    const struct request *my_request; // what is on its stack, or NULL
    uint32_t *my_offset;
    struct sleeper *my_sleeper;
    struct span *my_block;
    quadpool **my_pool;

    // By node.
    int block_owner[0x100000000]; // who has been given this block: the paper's mblocks
    int node_holder[0x100000000]; // whose call holds it

    // By thread. The first three copy its flight.
    uint32_t held_node[THREADS], held_level[THREADS], held_target[THREADS];
    uint32_t promised[THREADS]; // the node that its call is to return, or NO_BLOCK
    bool is_queued[THREADS];

    // The list of flights, by thread. Tickets fall along it.
    struct flight *flight_of[THREADS], *flight_after[THREADS];
    int first_thread, thread_after[THREADS];
    uint64_t ticket_of[THREADS];
    int cursor, before_cursor; // where a walk along it has got to

    // As they were when this thread last took the mutex.
    int was_owner[0x100000000];
    struct flight *was_flight[THREADS];
    uint32_t was_promised[THREADS];
    bool was_queued[THREADS];
    int64_t was_rank[THREADS];

    void follow_flight(int thread, const struct flight *flight);
    void begin_taking(const quadpool *pool, uint32_t offset, uint32_t units,
                      const struct flight *flight);
    void begin_freeing(const quadpool *pool, uint32_t offset, uint32_t units,
                       const struct flight *flight);
    void accept_block(void); */

/*@
// Names for what never changes. There are no axioms, so the proof holds for any values.
axiomatic Constants {
    logic integer ME;
    logic quadpool *POOL;
    logic struct buddy *BUDDY;
    logic int8_t *NODE_CELLS;
    logic uint64_t *LIST_WORDS;
    logic uint64_t *PAGE_WORDS;
    logic integer ROOTS;
    logic integer INNERS;
    logic integer DEPTH;
    logic integer FIRST(integer level);
    logic integer ROOT_UNITS;
    logic integer LIST_BASE;
    logic integer LIST_LENGTH;
    logic integer PAGES_LENGTH;
    logic integer PAGE_LOG;
    logic integer GRANULE_LOG;
    logic integer MIN_BLOCK;
    logic integer MAX_BLOCK;
    logic integer CAPACITY;
    logic integer MINUS_MEMORY;
    logic integer ODD_INVERSE;
    logic integer SHIFT;
    logic integer FAIR;
    logic integer SERIAL;
    logic integer USUAL_SERIAL;

    // Of the call that is being proved.
    logic integer UNITS;
    logic integer HEIGHT;
    logic integer TIMEOUT;
    logic integer OFFSET;
}
*/

#define NODE_COUNT (ROOTS + 4 * INNERS)
#define POOL_UNITS (ROOTS + 3 * INNERS)
#define THE_TREE NODE_CELLS, ROOTS, INNERS
#define STATE_OF(node) state(NODE_CELLS, ROOTS, node)
#define NODE_OF(offset, height) ancestor(ROOTS, NODE_COUNT - 1 - (offset), height)
#define HOLD_MOVED(from, to) hold_moves{Pre, Here}(THE_TREE, from, to)
#define APART(p, q) (\base_addr(p) != \base_addr(q))
#define IS_THREAD(t) (0 <= (t) < THREADS)
#define IS_NODE(n) (0 <= (n) < NODE_COUNT)
#define IS_LISTED(t) (IS_THREAD(t) && flight_of[t] != \null)
#define FIRST_FLIGHT (first_thread == NOBODY ? (struct flight *)\null : flight_of[first_thread])

/* No more steps than this remain of a thread's call. */
#define RANK(t)                                                                                    \
    (held_node[t] == NO_BLOCK ? 0 :                                                                \
     1 + \max(0, promised[t] == NO_BLOCK ? held_level[t] : held_target[t] - held_level[t]))

/*@
axiomatic Geometry {
    predicate is_geometry GEOMETRY(
        sizes(ROOTS, DEPTH, POOL_UNITS, ROOT_UNITS) && list_sizes(LIST_BASE, LIST_LENGTH) &&
        (LIST_BASE + ROOTS) % 4 == 0 && LIST_BASE + NODE_COUNT < 64 * LIST_LENGTH <= UINT32_MAX &&
        FIRST(DEPTH) == INNERS && FIRST(DEPTH + 1) == NODE_COUNT && FIRST(0) == 0 &&
        (\forall integer l, m; 0 <= l < m <= DEPTH + 1 ==>
            ROOTS + 4 * FIRST(l) <= FIRST(m) && (m <= l + 1 ==> FIRST(m) == ROOTS + 4 * FIRST(l))),
        \nothing);
}

axiomatic Lengths {
    // The call's block has UNITS units, and so lies HEIGHT levels above the leaves.
    predicate is_length GEOMETRY(0 <= HEIGHT <= DEPTH && UNITS == scaled(1, HEIGHT), \nothing);
}

predicate is_in_level(integer node, integer level) =
    0 <= level <= DEPTH && FIRST(level) <= node < FIRST(level + 1) && IS_NODE(node);

// A block of this height could start at the offset.
predicate is_place(integer offset, integer height) =
    0 <= height <= DEPTH && 0 <= offset < POOL_UNITS && is_multiple(offset, height);

predicate has_block{L}(integer thread, integer offset, integer height) =
    is_place(offset, height) && IS_NODE(NODE_OF(offset, height)) &&
    block_owner[NODE_OF(offset, height)] == thread;

// No FREE node is large enough for the call.
predicate is_full{L} = none_free(NODE_CELLS, ROOTS, 0, FIRST(DEPTH - HEIGHT + 1));

predicate all_landed{L} = \forall integer t; IS_THREAD(t) ==> held_node[t] == NO_BLOCK;

axiomatic Paths {
    // So many more splits of a node end at the goal.
    predicate leads_to(integer node, integer splits, integer goal) PATHS(
        (\exists integer leaf, height, top; 0 <= height <= top && splits == top - height &&
            aligned(ROOTS, leaf, top) && node == ancestor(ROOTS, leaf, top) &&
            goal == ancestor(ROOTS, leaf, height)), \nothing);
}

// The paper's inv_aux_vars, in three parts.

axiomatic Flights {
    // A call holds a node of its own, in the state that goes with what the call is doing.
    predicate calls_hold_nodes{L} HOLDS(\forall integer t; IS_THREAD(t) ==>
        (held_node[t] != NO_BLOCK ==>
            is_in_level(held_node[t], held_level[t]) && node_holder[held_node[t]] == t &&
            STATE_OF(held_node[t]) == (promised[t] == NO_BLOCK ? NODE_FREEING : NODE_ALLOCATING) &&
            (promised[t] != NO_BLOCK ==> held_level[t] <= held_target[t] <= DEPTH &&
                leads_to(held_node[t], held_target[t] - held_level[t], promised[t]))) &&
        (held_node[t] == NO_BLOCK && promised[t] != NO_BLOCK ==>
            IS_NODE(promised[t]) && node_holder[promised[t]] == t &&
            STATE_OF(promised[t]) == NODE_ALLOCATED && block_owner[promised[t]] == NOBODY),
        held_node[..], held_level[..], held_target[..], promised[..], node_holder[..],
        block_owner[..], NODE_CELLS[..]);
}

axiomatic Blocks {
    predicate blocks_are_allocated{L} HOLDS(\forall integer n; IS_NODE(n) ==>
        block_owner[n] == NOBODY || STATE_OF(n) == NODE_ALLOCATED,
        block_owner[..], NODE_CELLS[..]);
}

axiomatic Orphans {
    // Nothing leaks: a node that is neither FREE nor DIVIDED is somebody's block, or a call has it.
    predicate no_orphans{L} HOLDS(\forall integer n;
        IS_NODE(n) && is_held(STATE_OF(n)) && block_owner[n] == NOBODY ==>
        \let t = node_holder[n];
        IS_THREAD(t) && n == (held_node[t] != NO_BLOCK ? held_node[t] : promised[t]),
        held_node[..], promised[..], node_holder[..], block_owner[..], NODE_CELLS[..]);
}

axiomatic Links {
    // The list leads through every thread that has a flight, once.
    predicate list_is_sound{L} LINKS(
        (first_thread == NOBODY || IS_LISTED(first_thread)) &&
        (\forall integer t; IS_LISTED(t) ==>
            first_thread != NOBODY && (t == first_thread || ticket_of[t] < ticket_of[first_thread]) &&
            (thread_after[t] == NOBODY ? flight_after[t] == \null :
                IS_LISTED(thread_after[t]) && flight_after[t] == flight_of[thread_after[t]] &&
                ticket_of[thread_after[t]] < ticket_of[t])) &&
        (\forall integer t; \forall integer u;
            IS_LISTED(t) && IS_LISTED(u) && t != u && ticket_of[u] <= ticket_of[t] ==>
            thread_after[t] != NOBODY &&
            (u == thread_after[t] || ticket_of[u] < ticket_of[thread_after[t]])),
        first_thread, thread_after[..], flight_of[..], flight_after[..], ticket_of[..]);
}

axiomatic Stacks {
    predicate flights_are_apart{L} HOLDS(\forall integer t; \forall integer u;
        IS_LISTED(t) && IS_LISTED(u) && t != u ==>
        \base_addr(flight_of[t]) != \base_addr(flight_of[u]), flight_of[..]);
}

// What a thread counts on while it does not have the mutex. Its blocks stay its own. Others may
// take the steps of its call, and may promise it a block while it is in the queue.
predicate rely{A, B}(integer t) =
    (\forall integer n; IS_NODE(n) ==>
        (\at(block_owner[n], B) == t <==> \at(block_owner[n], A) == t)) &&
    \at(flight_of[t], B) == \at(flight_of[t], A) && \at(is_queued[t], B) == \at(is_queued[t], A) &&
    (\at(promised[t], B) == \at(promised[t], A) ||
        \at(is_queued[t] && promised[t] == NO_BLOCK, A)) &&
    \at(RANK(t), B) <= \at(RANK(t), A);

axiomatic Guarantee {
    // What a thread has done since it took the mutex.
    predicate guarantee{L}(integer u) HOLDS(
        (\forall integer n; IS_NODE(n) && block_owner[n] != was_owner[n] ==>
            (block_owner[n] == u || block_owner[n] == NOBODY) &&
            (was_owner[n] == u || was_owner[n] == NOBODY)) &&
        (\forall integer t; IS_THREAD(t) && t != u ==>
            flight_of[t] == was_flight[t] && is_queued[t] == was_queued[t] &&
            (promised[t] == was_promised[t] || (was_queued[t] && was_promised[t] == NO_BLOCK)) &&
            RANK(t) <= was_rank[t]),
        block_owner[..], flight_of[..], is_queued[..], promised[..], held_node[..], held_level[..],
        held_target[..], was_owner[..], was_flight[..], was_queued[..], was_promised[..],
        was_rank[..]);
}

// The was_ arrays at B record the state at A.
predicate recorded{A, B} =
    (\forall integer n; IS_NODE(n) ==> \at(was_owner[n], B) == \at(block_owner[n], A)) &&
    \forall integer t; IS_THREAD(t) ==>
        \at(was_flight[t], B) == \at(flight_of[t], A) &&
        \at(was_queued[t], B) == \at(is_queued[t], A) &&
        \at(was_promised[t], B) == \at(promised[t], A) && \at(was_rank[t], B) == \at(RANK(t), A);

// This thread has gained one block and lost one, either of which may be NO_BLOCK.
predicate blocks_change{A, B}(integer gained, integer lost) = \forall integer n; IS_NODE(n) ==>
    (\at(block_owner[n], B) == ME <==> n == gained || (n != lost && \at(block_owner[n], A) == ME));

// No call of this thread is under way in the tree.
predicate is_idle_thread{L} =
    flight_of[ME] == \null && held_node[ME] == NO_BLOCK && promised[ME] == NO_BLOCK &&
    !is_queued[ME];

predicate tickets_remain{L} = first_thread == NOBODY || ticket_of[first_thread] < UINT64_MAX;
*/

#define SAME_BLOCKS blocks_change{Pre, Here}(NO_BLOCK, NO_BLOCK)
#define GAINS_BLOCK(offset)                                                                        \
    (has_block(ME, offset, HEIGHT) && blocks_change{Pre, Here}(NODE_OF(offset, HEIGHT), NO_BLOCK) && \
     \let node = NODE_OF(offset, HEIGHT); \at(block_owner[node], Pre) != ME)
#define LOSES_BLOCK(offset) blocks_change{Pre, Here}(NO_BLOCK, NODE_OF(offset, HEIGHT))

/* The loop over a pool and its ancestors, in a pool that has none. */
#define ONE_POOL(each, ...)                                                                        \
    loop invariant each == POOL || each == \null;                                                  \
    loop assigns __VA_ARGS__;                                                                      \
    loop variant each == \null ? 0 : 1
#define ONE_LEVEL(...) ONE_POOL(level, __VA_ARGS__)
#define COUNTING ONE_LEVEL(level, POOL->counters)
#define TAKING_BACK loop invariant !in_use; ONE_POOL(pool, pool, in_use)
#define OVER_WORDS(...) loop assigns __VA_ARGS__; loop variant PAGES_LENGTH - word
#define WIDENING_GRANULES                                                                          \
    loop invariant log < 64 && granule_log(capacity, log) == granule_log(capacity, PAGE_LOG);      \
    loop assigns log; loop variant 64 - log
#define COPYING_NAME                                                                               \
    loop invariant \forall integer j; 0 <= j < i ==> \at(config->name[j], Pre) != 0;               \
    loop assigns i, pool->name[0 .. NAME_SIZE - 1]; loop variant NAME_SIZE - i
#define NO_ROUNDS loop assigns \nothing; loop variant 0
