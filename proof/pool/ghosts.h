/* The ghost functions that the C calls, to keep the ghost state in step with it. */

/* clang-format off */

/*@ predicate is_passed{L}(integer t) = cursor == NOBODY || ticket_of[cursor] < ticket_of[t]; */

/*@ ghost
/@ requires list_is_sound;
   assigns cursor, before_cursor;
   ensures cursor == first_thread && before_cursor == NOBODY;
   ensures cursor == NOBODY || IS_LISTED(cursor);
   ensures \forall integer t; IS_LISTED(t) ==>
       cursor != NOBODY && (t == cursor || ticket_of[t] < ticket_of[cursor]); @/
void rewind_cursor(void)
{
    before_cursor = NOBODY;
    cursor = first_thread;
}

/@ requires list_is_sound && IS_LISTED(cursor);
   assigns cursor, before_cursor;
   ensures before_cursor == \old(cursor) && cursor == thread_after[before_cursor];
   ensures cursor == NOBODY ? flight_after[before_cursor] == \null :
       IS_LISTED(cursor) && flight_after[before_cursor] == flight_of[cursor] &&
       ticket_of[cursor] < ticket_of[before_cursor];
   ensures \forall integer t;
       IS_LISTED(t) && t != before_cursor && ticket_of[t] <= ticket_of[before_cursor] ==>
       cursor != NOBODY && (t == cursor || ticket_of[t] < ticket_of[cursor]); @/
void advance_cursor(void)
{
    before_cursor = cursor;
    cursor = thread_after[cursor];
}

/@ requires me == ME && IS_THREAD(ME) && list_is_sound && tickets_remain;
   requires flight != \null && flight_of[ME] == \null;
   assigns flight_of[ME], flight_after[ME], thread_after[ME], ticket_of[ME], first_thread;
   ensures list_is_sound && first_thread == ME && flight_of[ME] == flight;
   ensures flight_after[ME] == \old(FIRST_FLIGHT); @/
void enlist(struct flight *flight)
{
    ticket_of[me] = first_thread == NOBODY ? 0 : ticket_of[first_thread] + 1;
    flight_after[me] = first_thread == NOBODY ? NULL : flight_of[first_thread];
    thread_after[me] = first_thread;
    flight_of[me] = flight;
    first_thread = me;
}

/@ requires me == ME && IS_LISTED(ME) && list_is_sound;
   requires before_cursor == NOBODY ? first_thread == ME :
       IS_LISTED(before_cursor) && thread_after[before_cursor] == ME;
   assigns flight_of[ME], flight_after[..], thread_after[..], first_thread;
   ensures list_is_sound && flight_of[ME] == \null;
   ensures FIRST_FLIGHT ==
       \old(before_cursor == NOBODY ? flight_after[ME] :
            FIRST_FLIGHT);
   ensures \forall integer t; IS_THREAD(t) ==>
       flight_after[t] == \old(flight_after[t == before_cursor ? ME : t]); @/
void delist(void)
{
    if (before_cursor == NOBODY) {
        first_thread = thread_after[me];
    } else {
        thread_after[before_cursor] = thread_after[me];
        flight_after[before_cursor] = flight_after[me];
    }
    flight_of[me] = NULL;
}

// The caller of a call that has landed gets what it was promised.
/@ requires me == ME && constants_agree && held_node[ME] == NO_BLOCK;
   HOLD_INVARIANT(requires);
   assigns block_owner[..], promised[ME];
   HOLD_INVARIANT(ensures);
   ensures promised[ME] == NO_BLOCK && blocks_change{Pre, Here}(\old(promised[ME]), NO_BLOCK);
   ensures is_new: \old(promised[ME] == NO_BLOCK ||
       (IS_NODE(promised[ME]) && block_owner[promised[ME]] == NOBODY)); @/
void accept_block(void)
{
    if (promised[me] != NO_BLOCK)
        block_owner[promised[me]] = me;
    promised[me] = NO_BLOCK;
}

/@ requires pool == POOL && IS_SET_UP && may_write;
   requires is_length && units == UNITS && offset < POOL_UNITS;
   assigns \nothing;
   ensures \result == NODE_OF(offset, HEIGHT) && IS_NODE(\result) && \result != NO_BLOCK; @/
uint32_t node_of_block(const quadpool *pool, uint32_t offset, uint32_t units)
{
    const struct buddy *const buddy = pool->space.state;
    uint32_t level = buddy->depth;

    /@ loop invariant DEPTH - HEIGHT <= level <= DEPTH && units == scaled(1, HEIGHT - DEPTH + level);
       loop assigns units, level;
       loop variant level; @/
    for (; units > 1; units /= 4)
        level--;
    shift_finds_ancestor(buddy, offset, level);
    return buddy->first[level + 1] - 1 - (offset >> (2 * (buddy->depth - level)));
}

// These three are inlined where they are called.

void follow_flight(int thread, const struct flight *flight)
{
    held_node[thread] = flight->node;
    held_level[thread] = flight->level;
    held_target[thread] = flight->target;
    if (flight->node != NO_BLOCK)
        node_holder[flight->node] = thread;
}

void begin_taking(const quadpool *pool, uint32_t offset, uint32_t units,
                  const struct flight *flight)
{
    if (offset == NO_BLOCK)
        return;

    const uint32_t node = node_of_block(pool, offset, units);
    promised[me] = node;
    if (flight->node == NO_BLOCK)
        node_holder[node] = me;
    else
        follow_flight(me, flight);
}

void begin_freeing(const quadpool *pool, uint32_t offset, uint32_t units,
                   const struct flight *flight)
{
    const uint32_t node = node_of_block(pool, offset, units);

    block_owner[node] = NOBODY;
    follow_flight(me, flight);
}
*/
