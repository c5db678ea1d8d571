/* Blocks that one thread of a crowd leaves for another to free. */
#ifndef TESTS_MAIL_H
#define TESTS_MAIL_H

#include <quadpool.h>
#include <stdatomic.h>

typedef _Atomic(char *) mailbox;

/* Swaps a filled block without an owner, or NULL, for the one in a mailbox. Returns whether there
 * was one, which it has then verified and freed through this pool, whose root has these flags. */
bool swap_mail(quadpool *pool, unsigned flags, mailbox *box, void *outgoing);

#endif
