/* What the files of the driver share. */
#ifndef TESTS_DRIVER_PARTS_H
#define TESTS_DRIVER_PARTS_H

#include "driver.h"

/* ---- driver_arguments.c ---- */

size_t choose_pool(struct driver *driver);
/* Mostly the pool itself. */
size_t choose_ancestor(struct driver *driver, size_t pool);
/* A pool through which to name an address: mostly one that may, if any does. */
size_t choose_namer(struct driver *driver, const char *address);
/* The live block that a pool knows by this address, or NULL. */
const struct span *block_named(const struct driver *driver, size_t pool, const char *address);
/* A block of a pool or its descendants, or NULL if they have none. */
const struct span *choose_block(struct driver *driver, size_t top);

size_t choose_any_size(struct driver *driver, size_t pool);
/* Mostly a live block; else a freed, interior, neighbouring, foreign or wild address. */
char *choose_address(struct driver *driver);
/* For a request that would add so many bytes to what is used. */
void choose_options(struct driver *driver, struct claim *claim, size_t added);
int64_t choose_timeout(struct driver *driver, enum verdict verdict);

/* The length of a block for this size; 0 if there is none. */
size_t length_for(const struct driver *driver, size_t size);
/* Whether the model can record so many more blocks, and one for each ticket. */
bool can_record(const struct driver *driver, size_t blocks);

/* ---- driver_results.c ---- */

/* The model's verdict, with the line in mind. */
enum verdict verdict_on(const struct driver *driver, const struct claim *claim);
/* Adds to the counters that a pool and its ancestors must show. */
void expect_counts(struct driver *driver, size_t pool, struct quadpool_stats more);
void judge_grant(struct driver *driver, const struct claim *claim, enum verdict verdict,
                 const void *data);
void judge_refusal(struct driver *driver, const struct claim *claim, enum verdict verdict,
                   int error);
void judge_misuse(struct driver *driver, size_t pool, bool failed);
void verify_contents(const struct driver *driver, struct span block);

/* Records and fills a new block. */
void receive(struct driver *driver, size_t pool, char *data, size_t size);
/* The same for what has become of a block, whose place in the model it takes. */
void receive_resized(struct driver *driver, char *data, size_t size, struct span old);

/* ---- driver_answers.c ---- */

void note_wake(struct quadpool_ticket *ticket);
quadpool *pool_of_ticket(const struct driver *driver, const struct driven_ticket *driven);
void collect_block(struct driver *driver, struct driven_ticket *driven);

/* Follows each change to the model: just those tickets whose turn it is have been answered. */
void judge_answers(struct driver *driver);
/* For a state that a call only passed through, so that more answers may follow. Returns whether it
 * has come to the turn of the call itself. For hopeful, see line_next. */
bool judge_first_answers(struct driver *driver, bool hopeful);
/* Follows a call that frees many blocks, in an order that the header leaves open. */
void judge_answers_in_any_order(struct driver *driver);
/* Follows a close, or a change of limit. */
void judge_dismissals(struct driver *driver);

/* ---- driver_waits.c ---- */

/* These two go round a call that asks for memory. The second keeps errno, and gives the verdict
 * after whatever happened while the request stood in line. */
void begin_request(struct driver *driver, enum call_kind kind, const struct claim *claim,
                   enum verdict verdict);
enum verdict end_request(struct driver *driver, bool granted);
/* The call under way has shown that it is in the pool's queue. */
void stand_in_line(struct driver *driver);

/* ---- driver_reclaim.c ---- */

/* Whether the pool or an ancestor has one. */
bool is_under_reclaimer(const struct driver *driver, size_t pool);
/* The call under way has returned unserved: it must have had no reclaimer left to try. */
void judge_giving_up(const struct driver *driver);
void drive_set_reclaimer(struct driver *driver);
void drive_reclaim(struct driver *driver);

/* ---- driver_blocks.c, driver_resize.c ---- */

void drive_alloc(struct driver *driver);
void drive_set(struct driver *driver);
void drive_resize(struct driver *driver);
/* Of a live block. */
void drive_free(struct driver *driver, char *address);
void drive_any_free(struct driver *driver);
void drive_churn(struct driver *driver);
void drive_burst(struct driver *driver);

/* ---- driver_tickets.c ---- */

void drive_submits(struct driver *driver);
/* Collects or withdraws a ticket, open or not. */
void drive_ticket(struct driver *driver);
void withdraw_block(struct driver *driver, const char *data);
void withdraw_all(struct driver *driver);
/* These two are of a pool and its descendants. */
void forget_tickets(struct driver *driver, size_t top);
bool has_open_tickets(const struct driver *driver, size_t top);

/* ---- driver_pools.c ---- */

void drive_create(struct driver *driver);
void drive_destroy(struct driver *driver);
void drive_limit(struct driver *driver);
void drive_close(struct driver *driver, size_t pool);
void drive_reopen(struct driver *driver);
/* Leaves the root alone, open, and with its capacity as its limit. */
void lift_restrictions(struct driver *driver);
/* Leaves the model as it is. */
void destroy_with_descendants(struct driver *driver, size_t top);

/* ---- driver_inspect.c, driver_dump.c ---- */

void inspect_address(struct driver *driver);
void compare_stats(struct driver *driver, size_t top);
void compare_everything(struct driver *driver, size_t top);
void compare_dump(struct driver *driver, size_t top);

/* What a subpool is called. */
struct pool_name {
    char text[32];
};

struct pool_name name_of_pool(size_t pool);

#endif
