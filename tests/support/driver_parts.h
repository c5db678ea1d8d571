/* What the files of the driver share. */
#ifndef TESTS_DRIVER_PARTS_H
#define TESTS_DRIVER_PARTS_H

#include "driver.h"

/* ---- driver_arguments.c ---- */

size_t choose_any_size(struct driver *driver);
/* Mostly a live block; else a freed, interior, neighbouring, foreign or wild address. */
char *choose_address(struct driver *driver);
/* For a request that would add so many bytes to what is used. */
void choose_options(struct driver *driver, struct quadpool_request *request, size_t added);
int64_t choose_timeout(struct driver *driver, enum verdict verdict);

/* The length of a block for this size; 0 if there is none. */
size_t length_for(const struct driver *driver, size_t size);
/* Whether the model can record so many more blocks, and one for each ticket. */
bool can_record(const struct driver *driver, size_t blocks);

/* ---- driver_results.c ---- */

/* The verdict on a request for one new block, with the line in mind. */
enum verdict verdict_on(const struct driver *driver, const struct quadpool_request *request);
void judge_grant(const struct driver *driver, const struct quadpool_request *request,
                 enum verdict verdict, const void *data);
void judge_refusal(struct driver *driver, const struct quadpool_request *request,
                   enum verdict verdict, int error);
void judge_misuse(struct driver *driver, bool failed);
void verify_contents(const struct driver *driver, struct span block);

/* Records and fills a new block. */
void receive(struct driver *driver, char *data, size_t size);
/* The same for what has become of a block, which the model no longer has. */
void receive_resized(struct driver *driver, char *data, size_t size, struct span old);

/* ---- driver_blocks.c ---- */

void drive_alloc(struct driver *driver);
void drive_set(struct driver *driver);
void drive_resize(struct driver *driver);
void drive_free(struct driver *driver, char *address);
void drive_churn(struct driver *driver);
void drive_burst(struct driver *driver);

/* ---- driver_tickets.c ---- */

void drive_submits(struct driver *driver);
/* Collects or withdraws a ticket, open or not. */
void drive_ticket(struct driver *driver);
void withdraw_block(struct driver *driver, const char *data);
void withdraw_all(struct driver *driver);
bool has_open_tickets(const struct driver *driver);

/* Follows each change to the model: just those tickets whose turn it is have been answered. */
void judge_answers(struct driver *driver);
/* For a state that a call only passed through, so that more answers may follow. */
void judge_first_answers(struct driver *driver);
/* Follows a close. */
void judge_dismissals(struct driver *driver);

#endif
