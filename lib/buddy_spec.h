/* What the quad buddy promises, in ACSL. Only the prover reads this file. */
#ifndef QUADPOOL_BUDDY_SPEC_H
#define QUADPOOL_BUDDY_SPEC_H

#include "buddy.h"

/*@
logic integer nodes(struct buddy *b) = b->first[b->depth + 1];
logic integer state(struct buddy *b, integer n) = b->cells[n] + (n < b->roots ? 1 : 0);

predicate roots_exist(struct buddy *b) =
    \forall integer n; 0 <= n < b->roots ==> state(b, n) != NODE_NOEXIST;
*/

#endif
