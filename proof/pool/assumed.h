/* The contracts that are not proved: those of the system, and of the queue's operations. */

/* clang-format off */

/* For a function with no body, Frama-C would make up a narrow `assigns` clause. This is not read. */
#define ANY_EFFECT { for (;;); }

/* ---- The mutex. A thread that drops it must have kept the invariant and its guarantee. One that
 * takes it finds the invariant, and has lost nothing that it relies on. Neither has an `assigns`
 * clause, so all else that was known of the heap is gone. ---- */

#define MAY_LET_GO                                                                                 \
    INVARIANT(requires);                                                                           \
    requires is_listed: held_node[ME] == NO_BLOCK || flight_of[ME] != \null
#define GETS_IT_BACK                                                                               \
    INVARIANT(ensures);                                                                            \
    ensures RELIES;                                                                                \
    ensures tickets_remain

/*@ requires mutex == &POOL->mutex && IS_SET_UP && my_stack && !has_mutex;
    GETS_IT_BACK; */
bool quadpool_os_lock(struct os_mutex *mutex) ANY_EFFECT

/*@ requires mutex == &POOL->mutex && my_sleeper == \null;
    MAY_LET_GO;
    ensures IS_SET_UP && my_stack && !has_mutex && RELIES; */
void quadpool_os_unlock(struct os_mutex *mutex) ANY_EFFECT

/* This also assumes of the queue that a waiter's answer is a block of the length that it asked for. */
/*@ requires mutex == &POOL->mutex && my_sleeper != \null && cond == &my_sleeper->cond;
    requires may_wait: TIMEOUT > 0 && is_length && is_queued[ME];
    MAY_LET_GO;
    terminates 0 == 1;
    GETS_IT_BACK; */
void quadpool_os_wait(struct os_cond *cond, struct os_mutex *mutex, int64_t deadline,
                      void (*cancelled)(void *arg), void *arg) ANY_EFFECT

/* ---- The rest of the system ---- */

/*@ assigns \nothing;
    ensures \result >= 0; */
int64_t quadpool_os_now(void);

/*@ requires word != 0;
    assigns \nothing;
    ensures 0 <= \result < 64 && word == (word >> \result) << \result;
    ensures (word >> \result) % 2 == 1; */
int __builtin_ctzll(unsigned long long word);

/*@ requires \valid(cond);
    assigns *cond; */
void quadpool_os_cond_init(struct os_cond *cond);

/*@ requires \valid(cond);
    assigns *cond; */
void quadpool_os_cond_destroy(struct os_cond *cond);

/* ---- The queue. Its operations also write to other threads' waiters, which no proved code
 * reads. ---- */

#define QUEUE_LINKS(waiter)                                                                        \
    *QUEUE, (waiter)->node, (waiter)->least_piece, (waiter)->least_total, (waiter)->oldest,        \
    (waiter)->head, POOL->account.waiting_units, is_queued[ME]

static void signal_sleeper(struct waiter *waiter);

/*@ requires queue == QUEUE && has_mutex && \valid(waiter) && is_idle_thread && guarantee(ME);
    requires asks_for_units(&waiter->request.need) && waiter->request.keep_free == 0;
    requires waiter->request.compound == \null && waiter->account == &POOL->account;
    requires waiter->is_thread && waiter->wake == &signal_sleeper;
    assigns QUEUE_LINKS(waiter), waiter->arrival, waiter->since, waiter->handed, waiter->answer,
        waiter->woken, waiter->reclaiming;
    ensures is_queued[ME] && waiter->answer == UNANSWERED && waiter->since >= 0 && guarantee(ME); */
void quadpool_queue_join(struct queue *queue, struct waiter *waiter);

/*@ requires queue == QUEUE && has_mutex && my_sleeper != \null && waiter == &my_sleeper->waiter;
    requires is_queued[ME] && guarantee(ME);
    assigns QUEUE_LINKS(waiter);
    ensures !is_queued[ME] && guarantee(ME); */
void quadpool_queue_leave(struct queue *queue, struct waiter *waiter);

/* A block that has been handed to a waiter is nobody's yet. */
/*@ requires queue == QUEUE && has_mutex && HOLDS_ARE_SOUND;
    assigns \nothing;
    ensures !has_block(ME, \result.offset, HEIGHT); */
struct span quadpool_queue_next_handed(const struct queue *queue, uint32_t from);

/*@ requires list == &POOL->waiters && has_mutex && \valid_read(waiter);
    assigns \nothing; */
bool quadpool_turn_is_behind(const struct waitlist *list, const struct waiter *waiter);

/* A scan may take free nodes, and promise them to threads in the queue. */
#define SCANS                                                                                      \
    requires list == &POOL->waiters && held_node[ME] == NO_BLOCK;                                  \
    KEEPS_INVARIANT;                                                                               \
    ensures RELIES && (\old(tickets_remain) ==> tickets_remain)

/*@ SCANS; */
void quadpool_turn_pass_on(struct waitlist *list) ANY_EFFECT

/*@ requires my_sleeper != \null && waiter == &my_sleeper->waiter && is_queued[ME];
    SCANS; */
void quadpool_turn_claim(struct waitlist *list, const struct waiter *waiter) ANY_EFFECT

/*@ requires request == my_request;
    SCANS;
    ensures \result || FAIR != 0; */
bool quadpool_turn_make_way(struct waitlist *list, struct account *account,
                            const struct request *request) ANY_EFFECT
