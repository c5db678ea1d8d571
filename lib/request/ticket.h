/* SPDX-License-Identifier: MIT */
/* A request that waits without a thread: the waiter whose wake calls the program. */
#ifndef QUADPOOL_REQUEST_TICKET_H
#define QUADPOOL_REQUEST_TICKET_H

#include "pool/pool.h"

/* Without the mutex. It is no pool's from now on. */
void quadpool_ticket_reset(struct quadpool_ticket *ticket);

/* As quadpool_core_alloc, or EINPROGRESS if it has queued the ticket. */
int quadpool_core_submit(quadpool *pool, const struct request *request, uint64_t thread,
                         struct quadpool_ticket *ticket, uint32_t *offset);
/* E2BIG, ECANCELED, EINPROGRESS or EINVAL. */
int quadpool_core_collect(quadpool *pool, struct quadpool_ticket *ticket, uint64_t thread,
                          uint32_t *offset);
void quadpool_core_withdraw(quadpool *pool, struct quadpool_ticket *ticket, uint64_t thread);

/* For a subpool that is being destroyed: forgets its tickets and its descendants', but leaves their
 * blocks live. */
void quadpool_core_withdraw_all(quadpool *top);

#endif
